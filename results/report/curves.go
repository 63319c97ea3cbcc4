package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/results"
)

// A curve is the records of one series in one panel.
type curve struct {
	panel, series int
	points        []int
	records       []*results.Record
}

// curveFigures draws each metric against the x axis.
func (d *drawing) curveFigures(metrics []results.MetricName) error {
	d.choose(min(maxFigurePoints, d.budget/max(1, len(metrics))))
	for _, c := range d.curves {
		for _, point := range c.points {
			r, err := d.get(d.ids[point])
			if err != nil {
				return err
			}
			c.records = append(c.records, r)
		}
	}
	d.addFigures(metrics, "", d.figure)
	return nil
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

// pick numbers the groups that some factors make, and keeps and names at most so many of them.
func (d *drawing) pick(factors []int, most int, what string) (of, kept []int, names []string) {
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
		d.leaveOut("%d of %d %s", len(first)-len(kept), len(first), what)
	}
	return of, kept, names
}

// choose picks the panels, series and points to draw.
func (d *drawing) choose(budget int) {
	panelOf, panels, titles := d.pick(d.panels, maxPanels, "panels")
	seriesOf, series, legend := d.pick(d.series, chart.MaxSeries, "series")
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
		d.leaveOutPoints(drawn)
	}
}

func orNaN(v *float64) float64 { return *cmp.Or(v, new(math.NaN())) }

// figure returns nil if there is nothing to draw.
func (d *drawing) figure(y results.MetricName) *figure {
	f := d.emptyChart(y)
	var drawn []*results.Record
	seen := caption{lines: "the model"}
	if d.question == results.Against {
		seen.lines = "your curve"
	}
	searched := slices.Contains(d.section.Varied, string(y))
	for _, c := range d.curves {
		s := chart.Series{Style: c.series, Guide: true}
		for i, r := range c.records {
			m, x := d.metric(r, y, &f.Y), results.Metric{Estimate: new(0.0)}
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
			row.Metrics = []results.Metric{m}
			if d.xMetric != "" && d.xMetric != y {
				row.Metrics = []results.Metric{x, m}
			}
			if searched { // The value has a column of its own.
				row.Metrics = r.Metrics[:1]
			}
			drawn = append(drawn, &row)
		}
		seen.guides = seen.guides || len(s.Line) == 0 && len(s.Points) > 1 && !d.categorical()
		f.Panels[c.panel].Series = append(f.Panels[c.panel].Series, s)
	}
	if len(drawn) == 0 {
		return nil
	}
	text := seen.String()
	if searched {
		text = "Each point is the value that a search chose."
	}
	return &figure{Caption: d.title(y) + ". " + text + d.followers(), chart: f, csv: d.csv(drawn)}
}

func (d *drawing) emptyChart(y results.MetricName) *chart.Figure {
	f := &chart.Figure{Y: d.metricAxis(y), Legend: d.legend}
	switch {
	case d.xMetric != "":
		f.X.Label = axisLabel(d.xMetric.Label(), d.xMetric.Unit())
	case d.along < 0:
		f.Categories = []string{" "}
	default:
		f.X, f.Categories = d.keyAxis(d.along, d.options.LogX)
	}
	f.X.Label, f.X.Log = cmp.Or(d.plot.XLabel, f.X.Label), (f.X.Log || d.plot.LogX) && f.Categories == nil
	for _, title := range d.titles {
		f.Panels = append(f.Panels, chart.Panel{Title: title})
	}
	return f
}

// followers says which keys move with the x axis.
func (d *drawing) followers() (text string) {
	for _, i := range d.following {
		c := d.curves[0].points
		text += fmt.Sprintf(" Along the x axis, %s goes from %s to %s too.", d.factors[i].Key,
			prettyValue(d.factors[i].values[d.level(c[0], i)]), prettyValue(d.factors[i].values[d.level(c[len(c)-1], i)]))
	}
	return text
}
