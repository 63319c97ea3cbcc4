package fitting

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/traffic/capture"
)

// mostRows is how many channels a map shows. Of more, it shows an even selection.
const mostRows = 600

// readingPanels show what was read, so that a misread is plain at a glance.
func (a *Analysis) readingPanels() []chart.Panel {
	c, shown := a.capture, min(a.capture.Samples, 400)
	start := fmt.Sprintf("the first %d samples", shown)
	if shown == c.Samples {
		start = "all samples"
	}
	time, channel := &chart.Axis{Label: "Sample"}, &chart.Axis{Label: "Channel"}
	var panels []chart.Panel
	if len(c.Internal.Sorted) > 0 {
		panels = append(panels, chart.Panel{Title: "Levels in " + start, X: time, Y: channel, Map: a.levelMap(shown)},
			a.histogram())
	}
	states := a.busyMap(shown, shown)
	states.Classes = []string{"idle", "busy"}
	panels = append(panels,
		chart.Panel{Title: "Busy stretches in " + start + "; unknown is white", X: time, Y: channel, Map: states})
	whole := a.busyMap(c.Samples, min(1+c.Samples/10, 200))
	whole.Label = "Share busy"
	return append(panels, chart.Panel{Title: "The whole capture", X: time, Y: channel, Map: whole})
}

// newMap lays out a row for each channel that is shown, and that many columns over the first samples.
func (a *Analysis) newMap(samples, columns int64, fill func(channel int, row []float64)) *chart.Map {
	m := new(chart.Map)
	for i := range columns {
		m.X = append(m.X, (float64(i)+0.5)*float64(samples)/float64(columns)-0.5)
	}
	for channel := 0; channel < len(a.channels); channel += 1 + len(a.channels)/mostRows {
		row := slices.Repeat([]float64{math.NaN()}, int(columns))
		fill(channel, row)
		m.Y, m.Values = append(m.Y, float64(channel)), append(m.Values, row)
	}
	return m
}

func (a *Analysis) levelMap(samples int64) *chart.Map {
	m := a.newMap(samples, samples, func(channel int, row []float64) {
		for i, v := range a.capture.Internal.Levels[channel] {
			row[i] = float64(v)
		}
	})
	m.Label, m.Log = "Level", a.capture.Internal.Linear
	return m
}

func (a *Analysis) busyMap(samples, columns int64) *chart.Map {
	return a.newMap(samples, columns, func(channel int, row []float64) {
		busy, known, at := make([]float64, columns), make([]float64, columns), int64(0)
		for state, length := range a.capture.Runs(channel) {
			for end := min(at+length, samples); at < end; {
				column := at * columns / samples
				part := min(end, ((column+1)*samples+columns-1)/columns) - at
				at += part
				if state != capture.Unknown {
					known[column] += float64(part)
				}
				if state == capture.Busy {
					busy[column] += float64(part)
				}
			}
			if at == samples {
				break
			}
		}
		floats.DivTo(row, busy, known)
	})
}

func (a *Analysis) histogram() chart.Panel {
	levels, axis := a.capture.Internal.Sorted, chart.Axis{Label: "Level", Log: a.capture.Internal.Linear}
	to, from := func(v float64) float64 { return v }, func(v float64) float64 { return v }
	if axis.Log {
		levels, to, from = levels[sort.SearchFloat64s(levels, math.SmallestNonzeroFloat64):], math.Log, math.Exp
	}
	p := chart.Panel{
		Title: fmt.Sprintf("Levels, and the threshold of %g", a.capture.Threshold), Mark: &a.capture.Threshold,
		X: &axis, Y: &chart.Axis{Label: "Share of levels", Log: true},
	}
	if len(levels) == 0 {
		return p
	}
	const bars = 60
	low := to(levels[0])
	width := cmp.Or((to(levels[len(levels)-1])-low)/bars, 0.1)
	// Levels in whole dB would give a comb, unless each bar holds as many steps.
	if !axis.Log && width > 0.1 && !slices.ContainsFunc(levels, func(v float64) bool { return v != math.Trunc(v) }) {
		low, width = low-0.5, math.Ceil(width)
	}
	for i := range bars + 1 {
		left, right := from(low+float64(i)*width), from(low+float64(i+1)*width)
		if n := sort.SearchFloat64s(levels, right) - sort.SearchFloat64s(levels, left); n > 0 {
			p.Bars = append(p.Bars, chart.Point{X: left, Low: left, High: right, Y: float64(n) / float64(len(levels))})
		}
	}
	return p
}
