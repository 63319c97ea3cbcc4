package search

import "math"

const (
	// A simulated value that is this many times too large is plainly so, and gets no longer run.
	plainly = 2
	// A goal this many times the least so far has exploded, as delay does in overload.
	exploded = 20
)

// setValues gives each design its score and its excesses. One whose goal has exploded gets none, as if it were
// unusable. Else the cliff before it would count as a bend, and hold its neighbours open for ever.
func (s *search) setValues() {
	least := math.Inf(1)
	for _, d := range s.designs {
		if s.Minimize && !d.rejected && s.Meets(&d.Outcome) && d.Goal.Mid > 0 {
			least = min(least, d.Goal.High)
		}
	}
	for _, d := range s.designs {
		d.values, d.hopeless = nil, d.Slots > 0 && d.Goal.skewedLow() > plainly*least
		if d.Unusable != "" || d.hopeless && d.Goal.skewedLow() > exploded*least {
			continue
		}
		d.values = []Value{s.score(&d.Outcome)}
		if d.hopeless {
			d.values[0].High = -d.Goal.skewedLow()
		}
		for k, limit := range s.Constraints {
			v := d.Limited[k]
			if limit.AtMost && limit.Bound > 0 && v.skewedLow() > plainly*limit.Bound {
				v.Low = v.skewedLow()
			}
			d.values = append(d.values, limit.excess(v))
		}
	}
}

// skewedLow is the lower end of the interval on a scale of ratios. A few long queues make a symmetric interval reach
// down to 0, though they show that the mean is large.
func (v Value) skewedLow() float64 {
	if v.Mid <= 0 {
		return v.Low
	}
	return max(v.Low, v.Mid*(v.Mid/v.High))
}

// Exploded reports whether a goal that should be small came out vastly larger than it was seen to be.
func (p *Problem) Exploded(seen, again Value) bool {
	return p.Minimize && seen.Mid > 0 && again.skewedLow() > exploded*seen.High
}
