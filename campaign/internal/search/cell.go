package search

import (
	"math"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/units"
)

// A design is a point of the search.
type design struct {
	Design
	choices  []string
	x        []float64 // by range
	tried    bool
	hopeless bool    // its goal is plainly worse than the best
	rejected bool    // by Confirm
	values   []Value // the score, and then the excess of each constraint; nil if it is unusable
}

// A cell is a box of the ranges, for one combination of the choices. Bit d of a corner's number says that it lies
// at the upper end of range d. A range may have no width, and its two corners are then one design.
type cell struct {
	corners []*design
	// bend is, by range and then by value, how far that value may lie from the straight line between two corners.
	bend [][]float64

	known bool // the corners are exact, so that the bounds below stay as they are
	// bound is the best score that a feasible design within could have, and spareBound the same for those
	// that meet their constraints with some to spare.
	bound, spareBound float64
}

// firstHalvings is how often each range is halved for the first grid, by the number of ranges.
var firstHalvings = [maxRanges + 1]int{0, 4, 3, 2, 2}

// start lays out the first grid, and tries nothing.
func (p *Problem) start() *search {
	s := &search{Problem: p, ranges: p.ranges(), index: map[string]*design{}}
	combinations := [][]string{nil}
	for _, v := range p.Variables {
		var crossed [][]string
		for _, earlier := range combinations {
			for _, choice := range v.Choices {
				crossed = append(crossed, slices.Concat(earlier, choice))
			}
		}
		if v.Choices != nil {
			combinations = crossed
		}
	}
	for _, choices := range combinations {
		s.cells = append(s.cells, s.wholeCell(choices))
	}
	for range firstHalvings[len(s.ranges)] {
		for d := range s.ranges {
			for _, c := range s.cells { // Those that this adds are not among them.
				if s.divisible(c, d) {
					s.halve(c, d)
				}
			}
		}
	}
	return s
}

func (s *search) wholeCell(choices []string) *cell {
	c := &cell{bend: make([][]float64, len(s.ranges))}
	for corner := range 1 << len(s.ranges) {
		x := make([]float64, len(s.ranges))
		for d, v := range s.ranges {
			x[d], c.bend[d] = [...]float64{v.Low, v.High}[corner>>d&1], s.unknownBend()
		}
		c.corners = append(c.corners, s.designAt(choices, x))
	}
	return c
}

func (s *search) unknownBend() []float64 {
	return slices.Repeat([]float64{math.Inf(1)}, 1+len(s.Constraints))
}

func (s *search) designAt(choices []string, x []float64) *design {
	settings := slices.Clone(choices)
	for d, v := range s.ranges {
		settings = append(settings, v.Setting(x[d]))
	}
	key := strings.Join(settings, "\n")
	if s.index[key] == nil {
		s.index[key] = &design{Design: Design{Settings: settings}, choices: choices, x: x}
		s.designs = append(s.designs, s.index[key])
	}
	return s.index[key]
}

// moved is a design with another value in one range.
func (s *search) moved(from *design, d int, to float64) *design {
	x := slices.Clone(from.x)
	x[d] = to
	return s.designAt(from.choices, x)
}

func (c *cell) ends(d int) (low, high float64) { return c.corners[0].x[d], c.corners[1<<d].x[d] }

func (s *search) divisible(c *cell, d int) bool {
	low, high := c.ends(d)
	return low < high
}

// middle returns false if there is no value worth trying between the two. A wide range goes by ratios.
func (v *Variable) middle(low, high float64) (float64, bool) {
	x := low + float64((high-low)/2)
	if v.Low > 0 && v.High >= 20*v.Low {
		x = math.Sqrt(low * high)
	}
	if v.Whole {
		return min(max(math.Round(x), low+1), high-1), high-low > 1
	}
	// A design has no more digits than tell it from its neighbours.
	digits := math.Ceil(math.Log10(max(math.Abs(x), 1e-300)/(high-low))) + 3
	return units.Round(x, int(min(max(digits, 3), 12))), high-low > max(2e-5*math.Abs(low), 1e-9*(v.High-v.Low))
}

// halve makes a cell its own lower half, and adds the upper. With no value between its ends, the halves are its faces.
func (s *search) halve(c *cell, d int) {
	x, between := s.ranges[d].middle(c.ends(d))
	lower, upper := slices.Clone(c.corners), slices.Clone(c.corners)
	for i, corner := range c.corners {
		switch j := i | 1<<d; {
		case j == i:
		case between:
			lower[j] = s.moved(corner, d, x)
			upper[i] = lower[j]
		default:
			lower[j], upper[i] = corner, c.corners[j]
		}
	}
	other := &cell{corners: upper, bend: slices.Clone(c.bend)}
	c.corners, c.known, s.cells = lower, false, append(s.cells, other)
	// The halves of later cuts share these slices, and so learn what measureBend writes into them.
	c.bend = slices.Clone(c.bend)
	whole := c.bend[d]
	c.bend[d], other.bend[d] = make([]float64, len(whole)), make([]float64, len(whole))
	if between {
		s.cuts = append(s.cuts, cut{lower, upper, d, s.ranges[d].High / nearestToZero, whole, [2][]float64{c.bend[d],
			other.bend[d]}})
	}
}

const nearestToZero = 1024

// A cut is a halving whose middle has not been tried yet.
type cut struct {
	lower, upper []*design // the corners of the halves
	along        int
	nearZero     float64      // how close to 0 an exact search goes, if 0 itself is unusable
	whole        []float64    // the bend before it
	halves       [2][]float64 // and after
}

// measureBend compares the middles with the straight lines between the ends. On a parabola each half bends by a
// quarter of that gap, and on a kink by up to half, which is what this allows. A gap can be small by chance, at a
// point of inflection, so a bend falls no faster than twice a parabola's does.
func (c *cut) measureBend() {
	for k, whole := range c.whole {
		for i := range c.lower {
			if j := i | 1<<c.along; j != i {
				gaps := c.gaps(c.lower[i], c.lower[j], c.upper[j], k)
				c.halves[0][k], c.halves[1][k] = max(c.halves[0][k], gaps[0]), max(c.halves[1][k], gaps[1])
			}
		}
		if !math.IsInf(whole, 1) {
			c.halves[0][k], c.halves[1][k] = max(c.halves[0][k], whole/8), max(c.halves[1][k], whole/8)
		}
	}
}

// gaps is the bend of value k on each half of one edge. Toward a design that is unusable, a value may go on as it
// went before, and twice as steeply.
func (c *cut) gaps(low, middle, high *design, k int) [2]float64 {
	at := func(d *design) float64 { return d.values[k].Mid }
	switch hasLow, hasMiddle, hasHigh := low.values != nil, middle.values != nil, high.values != nil; {
	case hasLow && hasMiddle && hasHigh:
		gap := math.Abs(at(middle)-(at(low)+at(high))/2) / 2
		return [2]float64{gap, gap}
	case hasLow && hasMiddle:
		rise := math.Abs(at(middle) - at(low))
		return [2]float64{rise / 2, 2 * rise}
	case hasMiddle && hasHigh && middle.Slots == 0 && low.x[c.along] == 0 && middle.x[c.along] > c.nearZero:
		// A metric that vanishes at 0 may do anything on the way there.
		return [2]float64{math.Inf(1), math.Abs(at(middle)-at(high)) / 2}
	case hasMiddle && hasHigh:
		rise := math.Abs(at(middle) - at(high))
		return [2]float64{2 * rise, rise / 2}
	case hasLow || hasMiddle || hasHigh:
		return [2]float64{c.whole[k] * 0.7, c.whole[k] * 0.7}
	}
	return [2]float64{}
}
