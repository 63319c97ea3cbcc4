package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
)

func distributionsOf(r *results.Record) (names []results.MetricName) {
	for _, m := range r.Metrics {
		if store.IsDistribution(m.Name) {
			names = append(names, store.WithoutValue(m.Name))
		}
	}
	return slices.Compact(names)
}

// distributionFigures gives each point a curve.
func (d *drawing) distributionFigures(names []results.MetricName) error {
	factors := slices.Concat(d.panels, d.series)
	if d.along >= 0 {
		factors = append(factors, d.along)
	}
	groupOf, groups, legend := d.pick(factors, chart.MaxSeries, "distributions")
	var records []*results.Record
	for _, group := range groups {
		r, err := d.get(d.ids[slices.Index(groupOf, group)])
		if err != nil {
			return err
		}
		records = append(records, r)
	}
	d.addFigures(names, "", func(name results.MetricName) *figure { return d.distribution(name, records, legend, false) })
	if d.question != results.Compare {
		delays := slices.DeleteFunc(names, func(name results.MetricName) bool { return name.Base() != results.DelayCDF })
		d.addFigures(delays, "-tail", func(name results.MetricName) *figure {
			return d.distribution(name, records, legend, true)
		})
	}
	return nil
}

// distribution draws the shares at or below each value, or for the tail those above.
func (d *drawing) distribution(name results.MetricName, records []*results.Record, legend []string, tail bool) *figure {
	_, of := name.Value()
	of = of.Of(name.Class())
	quantity := strings.Replace(of.Label(), "Mean delay", "Delay", 1)
	f := &chart.Figure{
		X: chart.Axis{Label: axisLabel(quantity, of.Unit()), Log: *cmp.Or(d.options.LogX, new(of.Base() == results.Delay))},
		Y: d.metricAxis(name.Base()), Legend: legend, Panels: make([]chart.Panel, 1),
	}
	share, title := orNaN, "its distribution"
	if tail {
		f.Y, title = chart.Axis{Label: "Share of packets above", Log: true}, "its tail"
		share = func(v *float64) float64 { return 1 - orNaN(v) }
	}
	seen := caption{lines: "the model"}
	var drawn []*results.Record
	for style, r := range records {
		s := chart.Series{Style: style, Guide: true}
		for _, m := range r.Metrics {
			if store.WithoutValue(m.Name) != name {
				continue
			}
			at, _ := m.Name.Value()
			if m.Model != nil { // Only counts have a model, and their shares rise in steps.
				s.Line = append(s.Line, chart.Point{X: at, Y: share(m.Model)}, chart.Point{X: at + 1, Y: share(m.Model)})
			}
			if low, high := share(m.Low), share(m.High); m.Estimate != nil {
				s.Points = append(s.Points, chart.Point{X: at, Y: share(m.Estimate), Low: min(low, high), High: max(low, high)})
			}
			seen.add(r, m, f.Y.Log && share(m.Estimate) <= 0)
			drawn = append(drawn, only(r, m))
		}
		seen.guides = seen.guides || s.Line == nil
		f.Panels[0].Series = append(f.Panels[0].Series, s)
	}
	if drawn == nil {
		return nil
	}
	return &figure{chart: f, csv: d.csv(drawn), Caption: quantity + ": " + title + ". " + seen.String()}
}
