package report

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
)

const (
	maxPanels       = 8
	maxFigurePoints = 1500
	maxCurvePoints  = 100
	maxCategories   = 20
	maxTableRows    = 100
)

// A drawing is what the figures of a section share.
type drawing struct {
	*grid
	layout
	section        *section
	get            func(results.PointID) (*results.Record, error)
	options        Options
	budget         int // of points to draw
	plot           store.Plot
	question       results.Question
	curves         []*curve
	titles, legend []string
}

// fill reads every point once for the verdict, and again those that it draws.
func (s *section) fill(
	ids []results.PointID, get func(results.PointID) (*results.Record, error), o Options, budget int,
) (err error) {
	s.Done = len(ids)
	if s.Done == 0 {
		return nil
	}
	// What a search chose is an outcome, and cannot be an axis.
	d := drawing{section: s, get: get, options: o, budget: budget, grid: newGrid(slices.DeleteFunc(slices.Clone(s.Columns),
		func(c results.Column) bool { return slices.Contains(s.Varied, c.Key) }))}
	var first []*results.Record
	var metrics []results.MetricName
	for _, id := range ids {
		r, err := get(id)
		if err != nil {
			return err
		}
		d.add(r)
		if len(first) < maxTableRows {
			first = append(first, r)
		}
		if note := noteOn(r); note != "" && len(s.Notes) < 5 && !slices.Contains(s.Notes, note) {
			s.Notes = append(s.Notes, note)
		}
		for _, name := range append(results.MainMetrics([]*results.Record{r}), distributionsOf(r)...) {
			if !slices.Contains(metrics, name) {
				metrics = append(metrics, name)
			}
		}
	}
	if s.Done <= maxTableRows {
		s.Table = string(printed(first, func(w *bytes.Buffer) results.Writer { return results.NewTable(w, s.Columns) }))
	}
	if d.plot, err = merge(s.Plot, o, s.Columns, s.Varied, first[0]); err != nil {
		return err
	}
	drawn := d.plot.Y
	if len(drawn) > 0 {
		metrics = nil
	} else if s.Done > 1 {
		drawn = s.Varied
	}
	for _, name := range drawn {
		metrics = append(metrics, results.MetricName(name))
	}
	d.question = first[0].Question
	if len(s.Points) == 1 {
		s.Answer = s.answer(first[0])
	}
	return d.draw(metrics, first[0])
}

// draw chooses the kind of figure.
func (d *drawing) draw(metrics []results.MetricName, first *results.Record) (err error) {
	plain := slices.DeleteFunc(slices.Clone(metrics), isWholeDistribution)
	d.layout = d.layOut(d.plot, d.section.Axes.Linked)
	x, y, mapped := d.mapKeys()
	switch {
	case len(plain) == 0:
	case d.question == results.Sensitivity:
		err = d.indexFigures(plain)
	case mapped:
		err = d.mapFigures(plain, x, y, first)
	case d.options.Map != nil && *d.options.Map && len(d.ids) > 1:
		err = fmt.Errorf("%w: --map needs two swept keys whose values are numbers", ErrLayout)
	case len(d.section.Axes.Sampled) > 0 && d.xMetric == "":
		err = d.sampleFigures(plain)
	default:
		err = d.curveFigures(plain)
	}
	if err != nil || len(plain) == len(metrics) {
		return err
	}
	return d.distributionFigures(slices.DeleteFunc(metrics, func(n results.MetricName) bool { return !isWholeDistribution(n) }))
}

// addFigure takes nil for one that has nothing to draw.
func (d *drawing) addFigure(name string, f *figure) {
	if f == nil {
		d.leaveOut("%s, which no point has against this x axis", name)
		return
	}
	f.File, f.chart.Width, f.chart.FontSize = d.section.Anchor+"-"+fileName(name), d.plot.Width, d.plot.FontSize
	d.section.Figures = append(d.section.Figures, f)
}

func (d *drawing) leaveOut(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(d.section.LeftOut, text) {
		d.section.LeftOut = append(d.section.LeftOut, text)
	}
}

func (d *drawing) leaveOutPoints(drawn int) {
	d.leaveOut("%d of %d points in all, thinned evenly; the verdict covers every point, and osasim export gives them",
		len(d.ids)-drawn, len(d.ids))
}

func (d *drawing) csv(records []*results.Record) []byte {
	return printed(records, func(w *bytes.Buffer) results.Writer { return results.NewCSV(w, d.section.Columns) })
}

// only is the record with one metric.
func only(r *results.Record, m results.Metric) *results.Record {
	row := *r
	row.Metrics = []results.Metric{m}
	return &row
}

// metric takes the value that a search chose for a key as one. A value that is no number gets a name on the axis.
func (d *drawing) metric(r *results.Record, name results.MetricName, axis *chart.Axis) results.Metric {
	if !slices.Contains(d.section.Varied, string(name)) || len(r.Metrics) == 0 {
		return r.Metric(name)
	}
	p := r.Param(string(name))
	v, err := strconv.ParseFloat(p.Text, 64)
	if text := prettyValue(p.Text); err != nil {
		if !slices.Contains(axis.Names, text) {
			axis.Names = append(axis.Names, text)
		}
		v, axis.Log = float64(slices.Index(axis.Names, text)), false
	}
	return results.Metric{Name: name, Estimate: &v}
}

// answer says what a single search found.
func (s *section) answer(r *results.Record) string {
	if len(r.Metrics) == 0 || r.Question != results.Optimize && r.Rank == 0 {
		return ""
	}
	var design, values []string
	keys := s.Varied
	if r.Rank > 0 {
		keys = []string{"sensing.kappa", "sensing.groups", "sensing.observe_time"}
	}
	for _, key := range keys {
		p, unit := r.Param(key), store.ColumnOf(key).Unit
		if !p.Numeric {
			unit = ""
		}
		design = append(design, key+" = "+p.Text+unit)
	}
	for _, name := range results.MainMetrics([]*results.Record{r}) {
		m := r.Metric(name)
		if v := cmp.Or(m.Estimate, m.Model); v != nil && (r.Rank == 0 || name == results.Throughput) {
			text := fmt.Sprintf("%s %.4g", name, *v)
			if m.Low != nil && m.High != nil {
				text += fmt.Sprintf(" [%.4g, %.4g]", *m.Low, *m.High)
			}
			values = append(values, strings.TrimSpace(text+" "+prettyUnit(name.Unit())))
		}
	}
	return "The search chose " + strings.Join(design, ", ") + ". That gives " + strings.Join(values, ", ") + "."
}

// Heading is the scenario's description, unless the command made more of the scenario than that may say.
func (s *section) Heading() string {
	var labels []string
	for _, c := range s.Columns {
		if !strings.Contains(s.Name, c.Key) && c.Key != results.BaselineColumn && c.Key != results.AtColumn &&
			c.Key != results.KeyColumn &&
			c.Key != results.IndexColumn {
			labels = append(labels, c.Key)
		}
	}
	switch changed := regexp.MustCompile(` '?--(sweep|vary|against)`).MatchString(s.Command); {
	case !changed:
		return cmp.Or(s.Description, s.Name)
	case len(labels) == 0 || len(labels) > 4:
		return s.Name
	}
	return s.Name + ", over " + strings.Join(labels, ", ")
}

func noteOn(r *results.Record) string {
	switch {
	case r.Question == results.Compare:
		return "Values are differences from " + r.About
	case r.Question == results.Optimize && r.About != "":
		return "osasim " + r.About
	case r.Question == results.Sensitivity && r.About != "":
		return "T" + r.About[1:]
	}
	return ""
}

func printed(records []*results.Record, writer func(*bytes.Buffer) results.Writer) []byte {
	var text bytes.Buffer
	w := writer(&text)
	for _, r := range records {
		_ = w.Write(r) // A buffer takes any write.
	}
	_ = w.Close()
	return text.Bytes()
}

// isWholeDistribution is false for one of its shares, such as that of a deadline.
func isWholeDistribution(n results.MetricName) bool {
	return store.IsDistribution(n) && n == store.WithoutValue(n)
}
