package capture

import (
	"math"
	"slices"
)

// A behaviour is what the first values of a column do. It can suggest a layout, or raise a doubt, but only an
// exact counter or clock is left out for it.
type behaviour struct {
	known, distinct     int
	least, median, most float64
	binary, whole       bool
	rises               bool // it never falls, and mostly moves
	counts              bool // it moves by one same step, and may wrap
}

// fewRows is the least number of values from which a pattern, such as a rise or a constant, counts as evidence.
const fewRows = 8

func behaviourOf(values []float64) behaviour {
	b := behaviour{known: len(values)}
	if b.known == 0 {
		return b
	}
	sorted := slices.Sorted(slices.Values(values))
	b.least, b.median, b.most = sorted[0], sorted[b.known/2], sorted[b.known-1]
	b.whole = !slices.ContainsFunc(sorted, func(v float64) bool { return v != math.Trunc(v) })
	b.binary = b.whole && b.least >= 0 && b.most <= 1
	b.distinct = len(slices.Compact(sorted))
	b.rises = !b.binary && slices.IsSorted(values) && (b.distinct >= fewRows || b.distinct == b.known && b.known > 1)
	b.counts = !b.binary && b.known >= fewRows && counts(values)
	return b
}

// counts reports whether values rise by one step, but for going back to the least of them.
func counts(values []float64) bool {
	least, step, steps := slices.Min(values), 0.0, 0
	for i, v := range values[1:] {
		rise := v - values[i]
		switch {
		case rise < 0 && v == least:
		case rise > 0 && (steps == 0 || math.Abs(rise-step) <= 1e-6*step):
			step, steps = rise, steps+1
		default:
			return false
		}
	}
	return least >= 0 && 2*steps > len(values)
}

func (b behaviour) constant() bool { return b.distinct == 1 && b.known >= fewRows }

// A scale is the kind of values that a column has. All channels of a file share a threshold, and so a scale.
type scale int

const (
	otherScale scale = iota
	binaryScale
	dBmScale
)

func (b behaviour) scale() scale {
	switch {
	case b.binary:
		return binaryScale
	case b.median < -30 && b.least > -300:
		return dBmScale
	}
	return otherScale
}

// goesRound reports whether different values follow each other in one order, again and again.
func goesRound(values []float64) bool {
	next, kept := map[float64]float64{}, 0
	for i := 1; i < len(values); i++ {
		if old, seen := next[values[i-1]]; seen && old == values[i] && values[i] != values[i-1] {
			kept++
		}
		next[values[i-1]] = values[i]
	}
	return len(next) > 1 && kept >= len(next) && kept >= 4 && 10*kept >= 9*(len(values)-1-len(next))
}
