package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A view says what a bound allows for.
type view struct {
	noise    bool    // the intervals, and not just the estimates
	straight int     // a range whose bend is left out, or allBends or noBends
	spare    float64 // the excess that a simulated constraint must have to spare
	steady   *design // a corner whose noise is left out
}

const (
	allBends = -1
	noBends  = -2
)

// hope is the best that a value could be at a corner, and between it and the others.
func (v view) hope(c *cell, corner *design, k int) float64 {
	value, bend := corner.values[k], 0.0
	for d := range c.bend {
		if v.straight != d && v.straight != noBends {
			bend += c.bend[d][k]
		}
	}
	if !v.noise || corner == v.steady {
		value.Low, value.High = value.Mid, value.Mid
	}
	if k == 0 {
		return value.High + bend
	}
	if corner.values[k].Low < corner.values[k].High {
		value.Low += v.spare
	}
	return value.Low - bend
}

// bound is the best score that a feasible design in the cell could have. But for their bend, the values within are
// weighted means of those at the corners. So under one constraint the best lies at a feasible corner, or where the
// line from one to an infeasible corner meets the limit. Of several constraints, the tightest counts.
func (v view) bound(c *cell) float64 {
	var scores, excesses [1 << maxRanges]float64
	usable := slices.DeleteFunc(slices.Clone(c.corners), func(d *design) bool { return d.values == nil })
	bound := math.Inf(-1)
	for i, corner := range usable {
		scores[i] = min(v.hope(c, corner, 0), math.MaxFloat64)
		bound = max(bound, scores[i])
	}
	for k := 1; len(usable) > 0 && k < len(usable[0].values); k++ {
		for i, corner := range usable {
			excesses[i] = v.hope(c, corner, k)
		}
		best := math.Inf(-1)
		for i := range usable {
			if excesses[i] > 0 {
				continue
			}
			best = max(best, scores[i])
			for j := range usable {
				if excesses[j] > 0 && scores[j] > scores[i] {
					best = max(best, scores[i]+float64((scores[j]-scores[i])*(excesses[i]/(excesses[i]-excesses[j]))))
				}
			}
		}
		bound = min(bound, best)
	}
	return bound
}

// fullView allows for everything. Near a limit, the excess is half the share by which it is passed.
func (s *search) fullView() view { return view{noise: true, straight: allBends, spare: s.spare() / 2} }

func (s *search) updateBounds(c *cell) {
	if c.known {
		return
	}
	c.known = !slices.ContainsFunc(c.corners, func(d *design) bool { return d.Slots > 0 })
	c.bound = view{noise: true, straight: allBends}.bound(c)
	c.spareBound = c.bound
	if !c.known {
		c.spareBound = s.fullView().bound(c)
	}
}

// gain is how far a cell's bound would fall under another view. It is the largest number if the cell would close.
func (s *search) gain(c *cell, v view) float64 {
	return min(c.spareBound-max(v.bound(c), s.floor), math.MaxFloat64/8)
}

// bestCut returns the range to halve, and how much of the cell's bound is due to its size. That is the bend, and
// the stretch from the best feasible corner to the limit.
func (s *search) bestCut(c *cell) (along int, due float64) {
	v := s.fullView()
	v.noise, v.straight = false, noBends
	corner := math.Inf(-1)
	for _, d := range c.corners {
		corner = max(corner, v.bound(&cell{corners: []*design{d}}))
	}
	stretch := 0.0
	if !math.IsInf(corner, -1) {
		stretch = v.bound(c) - corner
	}
	changes := make([]float64, len(s.ranges))
	for d := range changes {
		changes[d] = c.constraintChange(d)
	}
	along, most := -1, 0.0
	for d := range s.ranges {
		if !s.divisible(c, d) {
			continue
		}
		v := s.fullView()
		v.straight = d
		// The last term decides among ranges of which none alone would lower the bound.
		share := s.gain(c, v) + stretch*changes[d]/max(floats.Sum(changes), 1e-300) +
			1e-9*min(floats.Sum(c.bend[d]), 1e300)
		if along < 0 || share > most {
			along, most = d, share
		}
	}
	v = s.fullView()
	v.straight = noBends
	return along, s.gain(c, v) + stretch
}

// constraintChange is the most that an excess changes along a range.
func (c *cell) constraintChange(d int) (change float64) {
	for i, low := range c.corners {
		high := c.corners[i|1<<d]
		for k := 1; k < min(len(low.values), len(high.values)); k++ {
			change = max(change, math.Abs(high.values[k].Mid-low.values[k].Mid))
		}
	}
	return change
}

// noisyCorners returns how much of a cell's bound is due to noise, and the corners whose longer runs would help.
func (s *search) noisyCorners(c *cell) (due float64, corners []*design) {
	v := s.fullView()
	v.noise = false
	due = s.gain(c, v)
	for _, d := range c.corners {
		v := s.fullView()
		v.steady = d
		alone := s.fullView().bound(&cell{corners: []*design{d}})
		if s.lengthening(d) > 1 && (alone > s.floor+s.allowed || s.gain(c, v) > due/4) {
			corners = append(corners, d)
		}
	}
	return due, corners
}
