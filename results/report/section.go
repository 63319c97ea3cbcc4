package report

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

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

// A curve is the records of one series in one panel.
type curve struct {
	panel, series int
	points        []int
	records       []*results.Record
}

// A drawing is what the figures of a section share.
type drawing struct {
	*grid
	layout
	plot           store.Plot
	question       results.Question
	curves         []*curve
	titles, legend []string
}

// fill reads every point once for the verdict, and keeps only those that it draws.
func (s *section) fill(
	ids []results.PointID, get func(results.PointID) (*results.Record, error), o Options, budget int,
) (err error) {
	if s.Done = len(ids); s.Done == 0 {
		return nil
	}
	// What a search chose is an outcome, and cannot be an axis.
	d := drawing{grid: newGrid(slices.DeleteFunc(slices.Clone(s.Columns), func(c results.Column) bool {
		return slices.Contains(s.Varied, c.Key)
	}))}
	var first []*results.Record
	var main []results.MetricName
	for _, id := range ids {
		r, err := get(id)
		if err != nil {
			return err
		}
		if d.add(r); len(first) < maxTableRows {
			first = append(first, r)
		}
		if note := noteOn(r); note != "" && len(s.Notes) < 5 && !slices.Contains(s.Notes, note) {
			s.Notes = append(s.Notes, note)
		}
		for _, name := range results.MainMetrics([]*results.Record{r}) {
			if !slices.Contains(main, name) {
				main = append(main, name)
			}
		}
	}
	if s.Done <= maxTableRows {
		s.Table = string(printed(first, func(w *bytes.Buffer) results.Writer { return results.NewTable(w, s.Columns) }))
	}
	if d.plot, err = merge(s.Plot, o, s.Columns, first[0]); err != nil {
		return err
	}
	if len(d.plot.Y) > 0 {
		main = nil
		for _, name := range d.plot.Y {
			main = append(main, results.MetricName(name))
		}
	}
	d.layout, d.question = d.layOut(d.plot), first[0].Question
	s.LeftOut = d.choose(min(maxFigurePoints, budget/max(1, len(main))))
	for _, c := range d.curves {
		for _, point := range c.points {
			r, err := get(d.ids[point])
			if err != nil {
				return err
			}
			c.records = append(c.records, r)
		}
	}
	for _, y := range main {
		if f := d.figure(y, s.Columns); f != nil {
			f.File = s.Anchor + "-" + string(y)
			s.Figures = append(s.Figures, f)
		} else {
			s.LeftOut = append(s.LeftOut, fmt.Sprintf("%s, which no point has against this x axis", y))
		}
	}
	return nil
}

func noteOn(r *results.Record) string {
	switch {
	case r.Question == results.Compare:
		return "Values are differences from " + r.About
	case r.Question == results.Optimize && r.About != "":
		return "osasim " + r.About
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

// spaced picks at most k of 0 to n−1, evenly, with both ends.
func spaced(n, k int) (picks []int) {
	k = min(n, k)
	for i := range k {
		picks = append(picks, i*(n-1)/max(k-1, 1))
	}
	return picks
}

func (d *drawing) categorical() bool {
	return d.xMetric == "" && (d.along < 0 || !d.factors[d.along].numeric)
}

// choose picks the panels, series and points to draw, and says what it leaves out.
func (d *drawing) choose(budget int) (leftOut []string) {
	pick := func(factors []int, most int, what string) (of, kept []int, names []string) {
		of, first := d.group(factors)
		kept = spaced(len(first), most)
		slices.SortStableFunc(kept, func(a, b int) (order int) {
			for _, f := range factors {
				order = cmp.Or(order, d.level(first[a], f)-d.level(first[b], f))
			}
			return order
		})
		for _, group := range kept {
			names = append(names, d.describe(first[group], factors))
		}
		if len(kept) < len(first) {
			leftOut = append(leftOut, fmt.Sprintf("%d of %d %s", len(first)-len(kept), len(first), what))
		}
		return of, kept, names
	}
	panelOf, panels, titles := pick(d.panels, maxPanels, "panels")
	seriesOf, series, legend := pick(d.series, chart.MaxSeries, "series")
	d.titles, d.legend = titles, legend
	// Many series at a few values of x would hide each other, so they stand side by side.
	if d.along >= 0 && len(d.factors[d.along].values) <= 4 && len(series) > 4 && !d.plot.LogX {
		d.factors[d.along].numeric = false
	}

	curves := make([]*curve, len(panels)*len(series))
	for point := range d.ids {
		p, s := slices.Index(panels, panelOf[point]), slices.Index(series, seriesOf[point])
		if p < 0 || s < 0 || d.categorical() && d.along >= 0 && d.level(point, d.along) >= maxCategories {
			continue
		}
		c := &curves[p*len(series)+s]
		if *c == nil {
			*c = &curve{panel: p, series: s}
		}
		(*c).points = append((*c).points, point)
	}
	d.curves = slices.DeleteFunc(curves, func(c *curve) bool { return c == nil })
	drawn := 0
	for _, c := range d.curves {
		if d.along >= 0 {
			slices.SortStableFunc(c.points, func(a, b int) int {
				return cmp.Compare(d.number(a, d.along), d.number(b, d.along))
			})
		}
		picks := spaced(len(c.points), min(max(budget/len(d.curves), 3), maxCurvePoints))
		for i, at := range picks {
			c.points[i] = c.points[at]
		}
		c.points, drawn = c.points[:len(picks)], drawn+len(picks)
	}
	if drawn < len(d.ids) {
		leftOut = append(leftOut, fmt.Sprintf("%d of %d points in all, thinned evenly; "+
			"the verdict covers every point, and osasim export gives them",
			len(d.ids)-drawn, len(d.ids)))
	}
	return leftOut
}

func orNaN(v *float64) float64 { return *cmp.Or(v, new(math.NaN())) }

// figure returns nil if there is nothing to draw.
func (d *drawing) figure(y results.MetricName, columns []results.Column) *figure {
	f := d.emptyChart(y)
	var drawn []*results.Record
	seen := caption{lines: "the model"}
	if d.question == results.Against {
		seen.lines = "your curve"
	}
	for _, c := range d.curves {
		s := chart.Series{Style: c.series, Guide: true}
		for i, r := range c.records {
			m, x := r.Metric(y), results.Metric{Estimate: new(0.0)}
			if d.xMetric != "" {
				x = r.Metric(d.xMetric)
			} else if d.along >= 0 {
				x.Estimate = new(d.number(c.points[i], d.along))
			}
			if x.Name == "" && d.xMetric != "" || m.Name == "" {
				continue
			}
			if m.Model != nil {
				s.Line = append(s.Line, chart.Point{X: *cmp.Or(x.Model, x.Estimate), Y: *m.Model})
			}
			if m.Estimate != nil {
				s.Points = append(s.Points, chart.Point{
					X: *cmp.Or(x.Estimate, x.Model), Y: *m.Estimate, Low: orNaN(m.Low), High: orNaN(m.High),
				})
			} else if d.categorical() { // A bare line would not say which series it is.
				s.Points = append(s.Points, s.Line[len(s.Line)-1])
			}
			seen.add(r, m, f.Y.Log && orNaN(m.Estimate) <= 0 || f.X.Log && *cmp.Or(x.Estimate, x.Model) <= 0)
			row := *r
			if row.Metrics = []results.Metric{m}; d.xMetric != "" && d.xMetric != y {
				row.Metrics = []results.Metric{x, m}
			}
			drawn = append(drawn, &row)
		}
		seen.guides = seen.guides || len(s.Line) == 0 && len(s.Points) > 1 && !d.categorical()
		f.Panels[c.panel].Series = append(f.Panels[c.panel].Series, s)
	}
	if len(drawn) == 0 {
		return nil
	}
	csv := printed(drawn, func(w *bytes.Buffer) results.Writer { return results.NewCSV(w, columns) })
	return &figure{Caption: y.Label() + ". " + seen.String(), chart: f, csv: csv}
}

func (d *drawing) emptyChart(y results.MetricName) *chart.Figure {
	f := &chart.Figure{
		Y: chart.Axis{Label: axisLabel(y.Label(), y.Unit()), Log: d.plot.LogY}, Legend: d.legend,
		Width: d.plot.Width, FontSize: d.plot.FontSize,
	}
	if d.question == results.Compare { // A difference may be negative.
		f.Y = chart.Axis{Label: "Δ " + f.Y.Label}
	}
	switch {
	case d.xMetric != "":
		f.X.Label = axisLabel(d.xMetric.Label(), d.xMetric.Unit())
	case d.along < 0:
		f.Categories = []string{" "}
	default:
		along := d.factors[d.along]
		f.X.Label = axisLabel(along.Label, along.Unit)
		for i := 0; !along.numeric && i < min(len(along.values), maxCategories); i++ {
			f.Categories = append(f.Categories, prettyValue(along.values[i]))
		}
	}
	f.X.Label, f.Y.Label = cmp.Or(d.plot.XLabel, f.X.Label), cmp.Or(d.plot.YLabel, f.Y.Label)
	f.X.Log = d.plot.LogX && f.Categories == nil
	for _, title := range d.titles {
		f.Panels = append(f.Panels, chart.Panel{Title: title})
	}
	return f
}
