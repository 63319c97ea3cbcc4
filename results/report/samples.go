package report

import (
	"slices"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/results"
)

// sampleFigures draws each metric against each sampled key, or against the one that was asked for.
func (d *drawing) sampleFigures(metrics []results.MetricName) error {
	var keys, others []int
	for i, f := range d.factors {
		switch sampled := slices.Contains(d.section.Axes.Sampled, f.Key); {
		case f.Key == d.plot.X || sampled && d.find(d.plot.X) < 0:
			keys = append(keys, i)
		case !sampled && len(f.values) > 1 && !slices.Contains(d.section.Axes.Linked, f.Key):
			others = append(others, i)
		}
	}
	if named := d.find("case"); named >= 0 {
		others = slices.DeleteFunc(others, func(f int) bool { return f != named && d.follows(f, named) })
	}
	// The first points of a sample fill its space evenly, so each series keeps those.
	seriesOf, series, legend := d.pick(others, chart.MaxSeries, "series")
	most := max(3, min(2*maxFigurePoints, d.budget/len(metrics))/len(keys)/len(series))
	curves, drawn := make([]curve, len(series)), 0
	for point, id := range d.ids {
		if s := slices.Index(series, seriesOf[point]); s >= 0 && len(curves[s].points) < most {
			r, err := d.get(id)
			if err != nil {
				return err
			}
			curves[s].points, curves[s].records, drawn = append(curves[s].points, point), append(curves[s].records, r), drawn+1
		}
	}
	if drawn < len(d.ids) {
		d.leaveOutPoints(drawn)
	}
	for _, y := range metrics {
		d.addFigure(string(y), d.scatter(y, keys, curves, legend))
	}
	return nil
}

func (d *drawing) scatter(y results.MetricName, keys []int, curves []curve, legend []string) *figure {
	f := &chart.Figure{Y: d.metricAxis(y), Legend: legend, Panels: make([]chart.Panel, len(keys))}
	var drawn []*results.Record
	for k, key := range keys {
		x, categories := d.keyAxis(key, d.options.LogX)
		f.Panels[k] = chart.Panel{X: &x, Categories: categories}
		for style, c := range curves {
			s := chart.Series{Style: style}
			for i, r := range c.records {
				m := d.metric(r, y, &f.Y)
				if m.Estimate == nil {
					continue
				} else if k == 0 {
					drawn = append(drawn, only(r, m))
				}
				s.Points = append(s.Points, chart.Point{X: d.number(c.points[i], key), Y: *m.Estimate})
			}
			f.Panels[k].Series = append(f.Panels[k].Series, s)
		}
	}
	if drawn == nil {
		return nil
	}
	return &figure{chart: f, csv: d.csv(drawn), Caption: d.title(y) + ". Each panel shows the same simulated points against " +
		"one key, and their spread is due to the other keys. The CSV has their intervals."}
}
