package search

import (
	"math"
	"slices"

	"github.com/osasim/osasim/internal/units"
)

// A box is one combination of the choices, with the part of each range that is still in play.
type box struct {
	choices   []string
	low, high []float64
}

// A candidate is a point of a box's grid.
type candidate struct {
	Outcome
	x        []float64
	settings []string
	sides    []side // two for each range
}

// A side is where the next point lies along one range, or would.
type side struct {
	neighbour *candidate // nil at the edge of the box
	x         float64
	open      bool // there are values between
}

func (p *Problem) firstBoxes() []box {
	var whole box
	for _, v := range p.ranges() {
		whole.low, whole.high = append(whole.low, v.Low), append(whole.high, v.High)
	}
	boxes := []box{whole}
	for _, v := range p.Variables {
		if v.Choices == nil {
			continue
		}
		var crossed []box
		for _, b := range boxes {
			for _, choice := range v.Choices {
				crossed = append(crossed, box{slices.Concat(b.choices, choice), b.low, b.high})
			}
		}
		boxes = crossed
	}
	return boxes
}

// gridSize is the points along each range. The first grid is finer, so as not to miss a narrow peak.
func gridSize(ranges, round int) int {
	if round == 0 {
		return [...]int{1, 17, 9, 7, 5}[min(ranges, maxRanges)]
	}
	return [...]int{1, 7, 7, 5, 5}[min(ranges, maxRanges)]
}

// step moves a share of the way from a to b, which may be more than all of it. A wide range goes by ratios.
func (v *Variable) step(a, b, share float64) float64 {
	x := a + float64((b-a)*share)
	if v.Low > 0 && v.High >= 20*v.Low {
		x = a * math.Pow(b/a, share)
	}
	// A design has no more digits than tell it from its neighbours.
	digits := math.Ceil(math.Log10(max(math.Abs(x), 1e-300)/math.Abs(b-a))) + 3
	if x = units.Round(x, int(min(max(digits, 3), 12))); v.Whole {
		x = math.Round(x)
	}
	return min(max(x, v.Low), v.High)
}

func (v *Variable) between(a, b float64) bool {
	if v.Whole {
		return math.Abs(a-b) > 1
	}
	return math.Abs(a-b) > max(2e-5*math.Abs(a), 1e-9*(v.High-v.Low))
}

func (v *Variable) axis(low, high float64, size int) []float64 {
	axis := []float64{low}
	for i := 1; i < size-1 && low < high; i++ {
		axis = append(axis, min(max(v.step(low, high, float64(i)/float64(size-1)), low), high))
	}
	return slices.Compact(append(axis, high))
}

func (p *Problem) grid(b box, round int) []*candidate {
	ranges, count := p.ranges(), 1
	axes := make([][]float64, len(ranges))
	for d, v := range ranges {
		axes[d] = v.axis(b.low[d], b.high[d], gridSize(len(ranges), round))
		count *= len(axes[d])
	}
	grid := make([]*candidate, count)
	for i := range grid {
		grid[i] = &candidate{settings: slices.Clone(b.choices)}
	}
	for i, c := range grid {
		stride := 1
		for d, v := range ranges {
			axis := axes[d]
			at := i / stride % len(axis)
			c.x, c.settings = append(c.x, axis[at]), append(c.settings, v.Setting(axis[at]))
			for _, way := range [...]int{-1, 1} {
				s := side{x: axis[at]}
				if next := at + way; next >= 0 && next < len(axis) {
					s = side{neighbour: grid[i+way*stride], x: axis[next]}
				} else if len(axis) > 1 {
					s.x = v.step(axis[at-way], axis[at], 3) // The box may grow again, as along a ridge.
				}
				s.open = v.between(axis[at], s.x) || s.neighbour == nil && s.x != axis[at]
				c.sides = append(c.sides, s)
			}
			stride *= len(axis)
		}
	}
	return grid
}

// around returns the part of a box that holds some candidates and all that lies next to them.
func (b box) around(kept []*candidate) box {
	next := box{b.choices, slices.Clone(kept[0].x), slices.Clone(kept[0].x)}
	for _, c := range kept {
		for i, s := range c.sides {
			if !s.open {
				s.x = c.x[i/2]
			}
			next.low[i/2], next.high[i/2] = min(next.low[i/2], s.x), max(next.high[i/2], s.x)
		}
	}
	return next
}

// shrinks reports whether the next box is clearly smaller along some range.
func (b box) shrinks(next box) bool {
	for d := range b.low {
		if next.high[d]-next.low[d] < 0.7*(b.high[d]-b.low[d]) {
			return true
		}
	}
	return false
}
