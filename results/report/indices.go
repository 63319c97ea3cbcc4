package report

import (
	"cmp"
	"slices"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
)

// indexFigures draws a bar for each Sobol index.
func (d *drawing) indexFigures(metrics []results.MetricName) error {
	key, index := d.find(results.KeyColumn), d.find(results.IndexColumn)
	var swept []int
	for i, f := range d.factors {
		if i != key && i != index && len(f.values) > 1 {
			swept = append(swept, i)
		}
	}
	panelOf, panels, titles := d.pick(swept, maxPanels, "panels")
	for _, y := range metrics {
		f := &chart.Figure{
			Y: chart.Axis{
				Label: cmp.Or(d.plot.YLabel, "Share of the variance of "+string(y)),
			}, Legend: []string{"first order", "total"},
		}
		for _, name := range d.factors[key].values {
			f.Categories = append(f.Categories, store.ColumnOf(name).Label)
		}
		for _, title := range titles {
			f.Panels = append(f.Panels, chart.Panel{Title: title, Series: []chart.Series{{Bars: true}, {Style: 1, Bars: true}}})
		}
		var drawn []*results.Record
		for point, id := range d.ids {
			r, err := d.get(id)
			if err != nil {
				return err
			}
			if p, m := slices.Index(panels, panelOf[point]), r.Metric(y); p >= 0 && m.Estimate != nil {
				s := &f.Panels[p].Series[slices.Index([]string{"first", "total"}, r.Param(results.IndexColumn).Text)]
				s.Points = append(s.Points, chart.Point{X: d.number(point, key), Y: *m.Estimate, Low: *m.Low, High: *m.High})
				drawn = append(drawn, only(r, m))
			}
		}
		if drawn == nil {
			d.addFigure(string(y), nil)
			continue
		}
		d.addFigure(string(y), &figure{chart: f, csv: d.csv(drawn), Caption: y.Label() + ": its Sobol indices, with their " +
			"intervals. The first order is what a key explains alone. The total adds what it does together with the others."})
	}
	return nil
}
