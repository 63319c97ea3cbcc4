package report

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

// mapKeys gives the factors of a map's axes, and reports whether to draw one.
func (d *drawing) mapKeys() (x, y int, ok bool) {
	if d.along < 0 || !d.factors[d.along].numeric || d.xMetric != "" || len(d.section.Axes.Sampled) > 0 {
		return 0, 0, false
	}
	x, y = d.along, -1
	for _, f := range slices.Concat(d.series, d.panels) {
		if key := d.factors[f].Key; d.factors[f].numeric && key != "run.seed" && !slices.Contains(d.plot.Panels, key) &&
			(y < 0 || len(d.factors[f].values) > len(d.factors[y].values)) {
			y = f
		}
	}
	// Scattered cases would leave most of a grid blank.
	if y < 0 || len(d.factors[x].values)*len(d.factors[y].values) > 20*len(d.ids) {
		return 0, 0, false
	}
	many := min(len(d.factors[x].values), len(d.factors[y].values)) > chart.MaxSeries && len(d.plot.Series) == 0
	return x, y, *cmp.Or(d.options.Map, &many)
}

// A plane places points on the two axes of a map.
type plane struct {
	*drawing
	x, y        int
	xs, ys      []float64
	column, row []int // by level
}

func (f *factor) sorted() (values []float64, place []int) {
	for _, text := range f.values {
		v, _ := strconv.ParseFloat(text, 64) // The factor is numeric.
		values = append(values, v)
	}
	order := slices.Compact(slices.Sorted(slices.Values(values)))
	for _, v := range values {
		i, _ := slices.BinarySearch(order, v)
		place = append(place, i)
	}
	return order, place
}

// blank gives a figure with an empty map for each group of some factors, and the way to a point's cell.
// That is nil if the point's panel is left out.
func (p *plane) blank(factors []int, like chart.Map) (*chart.Figure, func(point int) *float64) {
	panelOf, panels, titles := p.pick(factors, maxPanels, "panels")
	f := new(chart.Figure)
	f.X, _ = p.keyAxis(p.x, p.options.LogX)
	f.Y, _ = p.keyAxis(p.y, nil)
	f.X.Label, f.X.Log = cmp.Or(p.plot.XLabel, f.X.Label), (f.X.Log || p.plot.LogX) && p.xs[0] > 0
	for _, title := range titles {
		m := like
		m.X, m.Y = p.xs, p.ys
		for range p.ys {
			m.Values = append(m.Values, slices.Repeat([]float64{math.NaN()}, len(p.xs)))
		}
		f.Panels = append(f.Panels, chart.Panel{Title: title, Map: &m})
	}
	return f, func(point int) *float64 {
		if i := slices.Index(panels, panelOf[point]); i >= 0 {
			return &f.Panels[i].Map.Values[p.row[p.level(point, p.y)]][p.column[p.level(point, p.x)]]
		}
		return nil
	}
}

// A layer is one metric at every point.
type layer struct {
	axis    chart.Axis
	metrics []results.Metric
	csv     bytes.Buffer
}

func (d *drawing) mapFigures(names []results.MetricName, x, y int, first *results.Record) error {
	p := &plane{drawing: d, x: x, y: y}
	p.xs, p.column = d.factors[x].sorted()
	p.ys, p.row = d.factors[y].sorted()
	layers, writers := make([]layer, len(names)), make([]results.Writer, len(names))
	for i, name := range names {
		layers[i].axis, writers[i] = d.metricAxis(name), results.NewCSV(&layers[i].csv, d.section.Columns)
	}
	for _, id := range d.ids {
		r, err := d.get(id)
		if err != nil {
			return err
		}
		for i, name := range names {
			m := d.metric(r, name, &layers[i].axis)
			layers[i].metrics = append(layers[i].metrics, m)
			if m.Name != "" {
				_ = writers[i].Write(only(r, m)) // A buffer takes any write.
			}
		}
	}
	others := slices.DeleteFunc(slices.Concat(d.series, d.panels), func(f int) bool { return f == y })
	for i, name := range names {
		_ = writers[i].Close()
		if d.question == results.Compare {
			d.addFigure(string(name)+"-winner", p.winners(name, &layers[i], others, first.Internal.Asked))
		}
		d.addFigure(string(name), p.values(name, &layers[i], others))
	}
	return nil
}

func (p *plane) values(name results.MetricName, l *layer, panels []int) *figure {
	f, cell := p.blank(panels,
		chart.Map{Label: l.axis.Label, Log: l.axis.Log, Classes: l.axis.Names, Contours: l.axis.Names == nil})
	low, high, byModel := math.Inf(1), math.Inf(-1), 0
	for point, m := range l.metrics {
		if v, at := cmp.Or(m.Estimate, m.Model), cell(point); v != nil && at != nil {
			*at, low, high = *v, min(low, *v), max(high, *v)
			if m.Estimate == nil {
				byModel++
			}
		}
	}
	if low > high {
		return nil
	}
	for _, panel := range f.Panels {
		panel.Map.Spans = []float64{low, high}
	}
	text := p.title(name) +
		". Colours are the simulation's estimates, and the CSV has their intervals. Blank cells have no value."
	if slices.Contains(p.section.Varied, string(name)) {
		text = p.title(name) + ". Colours are the values that the searches chose. Blank cells have none."
	} else if byModel > 0 {
		text += fmt.Sprintf(" %d cells have only the model's value.", byModel)
	}
	return &figure{Caption: text, chart: f, csv: l.csv.Bytes()}
}

var higherIsBetter = []results.MetricName{
	results.Throughput, results.ActiveChannels, results.Connections, results.Detection, results.Fairness,
}

// winners shows which value of the compared key is best in each cell.
func (p *plane) winners(name results.MetricName, l *layer, others []int, asked remark.Question) *figure {
	key, base := asked.By, asked.Baseline
	by, sign, best := p.find(key), -1.0, "lowest"
	if slices.Contains(higherIsBetter, name.Base()) {
		sign, best = 1, "highest"
	}
	names := []string{prettyValue(base)}
	for _, v := range p.factors[by].values {
		names = append(names, prettyValue(v))
	}
	names = append(names, string(results.Equal))
	f, cell := p.blank(slices.DeleteFunc(slices.Clone(others), func(f int) bool { return p.follows(f, by) }),
		chart.Map{Classes: names, Hatched: "undecided"})
	rivals := map[*float64][]rival{}
	for point, m := range l.metrics {
		if at := cell(point); at != nil && m.Change != nil {
			r := rival{class: 1 + p.level(point, by), low: math.Inf(-1), high: math.Inf(1)}
			if m.Low != nil && m.High != nil {
				r.low, r.high = min(sign**m.Low, sign**m.High), max(sign**m.Low, sign**m.High)
			}
			if m.Change.Outcome == results.Equal { // It ties with the baseline.
				r.low, r.high, r.equal = min(r.low, 0), max(r.high, 0), true
			}
			rivals[at] = append(rivals[at], r)
		}
	}
	if len(rivals) == 0 {
		return nil
	}
	for at, list := range rivals {
		*at = float64(winner(append(list, rival{equal: true}), len(names)-1, len(names)))
	}
	return &figure{chart: f, csv: l.csv.Bytes(), Caption: fmt.Sprintf("%s: which value of %s has the %s. A winner's interval "+
		"is clear of all the others, cell by cell. Elsewhere the best are equal to within the precision, or undecided.",
		name.Label(), key, best)}
}

// A rival has an interval for its lead over the baseline.
type rival struct {
	class     int
	low, high float64
	equal     bool // to the baseline, within the precision
}

// winner gives the class of the rival that is clear of the others, or else one of the two given.
func winner(rivals []rival, equal, undecided int) int {
	lead := slices.MaxFunc(rivals, func(a, b rival) int { return cmp.Compare(a.low, b.low) })
	rivals = slices.DeleteFunc(rivals, func(r rival) bool { return r.high < lead.low })
	switch {
	case len(rivals) == 1:
		return lead.class
	case slices.ContainsFunc(rivals, func(r rival) bool { return !r.equal }):
		return undecided
	}
	return equal
}
