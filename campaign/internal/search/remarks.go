package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/units"
)

func (s *search) infeasible() error {
	nearest := slices.MinFunc(s.designs, func(a, b *design) int {
		return cmp.Compare(s.worstExcess(&a.Outcome).Mid, s.worstExcess(&b.Outcome).Mid)
	})
	if nearest.values == nil {
		return &Infeasible{"no design in the search is feasible; the first: " + nearest.Unusable}
	}
	var values []string
	for i, limit := range s.Constraints {
		values = append(values, fmt.Sprintf("%.4g for %s", nearest.Limited[i].Mid, limit.Text))
	}
	finding, remedy := "no design meets the constraints", "relax them, or widen --vary"
	if slices.ContainsFunc(s.cells, func(c *cell) bool { return !math.IsInf(c.bound, -1) }) {
		finding, remedy = "no design could be shown to meet the constraints", "relax them, or raise run.max_slots"
	}
	return &Infeasible{fmt.Sprintf("%s; the nearest, %s, gives %s; %s", finding,
		strings.Join(nearest.Settings, " and "), strings.Join(values, " and "), remedy)}
}

// extent is the size by which a stretch of a range counts as long or short.
func (s *search) extent(d int) float64 {
	width := s.ranges[d].High - s.ranges[d].Low
	return cmp.Or(min(math.Abs(s.best.x[d]), width), width)
}

// probe tries an exact winner's neighbours along each range, as evidence for the remarks.
func (s *search) probe() error {
	const steps = 16 // to each side, which covers half of the extent
	for d, v := range s.ranges {
		for k := -steps; k <= steps && s.best.Slots == 0; k++ {
			x := units.Round(s.best.x[d]+float64(float64(k)/(2*steps)*s.extent(d)), 4)
			if v.Whole {
				x = math.Round(x)
			}
			if k != 0 && x >= v.Low && x <= v.High {
				s.moved(s.best, d, x)
			}
		}
	}
	return s.try(nil)
}

// line lists the designs that differ from the winner in one range alone, in order, and gives the winner's place.
func (s *search) line(d int) (line []*design, at int) {
	line = slices.DeleteFunc(slices.Clone(s.designs), func(other *design) bool {
		return !slices.Equal(other.choices, s.best.choices) || !slices.Equal(other.x[:d], s.best.x[:d]) ||
			!slices.Equal(other.x[d+1:], s.best.x[d+1:])
	})
	slices.SortFunc(line, func(a, b *design) int { return cmp.Compare(a.x[d], b.x[d]) })
	return line, slices.Index(line, s.best)
}

// gap is the share by which a design could beat the winner, under one of the cells' bounds.
func (s *search) gap(bound func(*cell) float64) float64 {
	most := s.floor
	for _, c := range s.cells {
		most = max(most, bound(c))
	}
	if most == s.floor || s.unbeatable() {
		return 0
	}
	return min((most-s.floor)/math.Abs(s.best.Goal.Mid), 9.99)
}

func (s *search) conclude() Result {
	r := Result{Design: s.best.Design, Simulated: s.simulated > 0, Certain: true}
	say := func(format string, values ...any) {
		r.Remarks = append(r.Remarks, remark.New(remark.Search, format, values...))
	}
	switch gap := s.gap(func(c *cell) float64 { return c.bound }); {
	case gap <= s.Precision:
	case s.gap(func(c *cell) float64 { return c.spareBound }) <= s.Precision:
		r.Spare = s.spare()
		say("designs within %.2g%% of a limit could not all be told from it, and one of those may be up to %.3g%% "+
			"better; lower run.precision to come closer", 100*r.Spare, units.Round(100*gap, 2))
	default:
		remedy := "narrow the ranges, or raise run.precision"
		r.Certain = false
		if r.Simulated {
			remedy = "raise run.max_slots or run.precision"
		}
		if s.spent >= budget {
			say("the search stopped at its budget, of %d runs of the longest kind, with the best design so far, and another "+
				"may be up to %.3g%% better; %s", budget, units.Round(100*gap, 2), remedy)
			break
		}
		say("the search could not tell the best designs apart to within %.2g%%, and another may be up to %.3g%% "+
			"better; %s", 100*s.Precision, units.Round(100*gap, 2), remedy)
	}
	if !r.Certain {
		return r // What is not known to be the optimum has no shape to speak of.
	}
	for d, v := range s.ranges {
		line, at := s.line(d)
		low, high := at, at
		for low > 0 && s.asGood(line[low-1]) {
			low--
		}
		for high+1 < len(line) && s.asGood(line[high+1]) {
			high++
		}
		if line[high].x[d]-line[low].x[d] > s.extent(d)/4 {
			but := ""
			if len(s.Constraints) > 0 { // A limit may cut a narrow gap between two designs that meet it.
				but = ", wherever it meets the constraints"
			}
			say("the optimum is flat: %s is within %.2g%% of its best from %s to %s%s, so take the value chosen as "+
				"one of many", s.Goal, 200*s.Precision, value(v.Setting(line[low].x[d])), value(v.Setting(line[high].x[d])), but)
		}
		if x := s.best.x[d]; (x == v.Low || x == v.High) && s.fallsAway(line, at) {
			say("the optimum lies on a bound of its range, at %s; widen the range if it can go further", v.Setting(x))
		}
	}
	if i := slices.IndexFunc(s.designs, func(d *design) bool {
		return !slices.Equal(d.choices, s.best.choices) && s.asGood(d)
	}); i >= 0 {
		say("the optimum is flat: %s is within %.2g%% of its best with %s too", s.Goal, 200*s.Precision,
			value(strings.Join(s.designs[i].Settings, " and ")))
	}
	return r
}

// asGood reports whether a design is known to be feasible, and within twice the precision of the best. A little is
// kept back for the designs between those tried, and for the winner's own distance from the best.
func (s *search) asGood(d *design) bool {
	return d.values != nil && s.Meets(&d.Outcome) && s.best.values[0].High-d.values[0].Low <= 1.8*s.allowed
}

// fallsAway reports whether the designs get worse from the winner's end of a line, before any gets better. A key
// that the goal does not depend on has its best value at a bound too, but only by a tie.
func (s *search) fallsAway(line []*design, at int) bool {
	if at > 0 {
		line = slices.Clone(line)
		slices.Reverse(line)
	}
	for _, d := range line[1:] {
		switch {
		case d.values == nil || d.values[0].High < s.floor-1e-6*s.allowed:
			return true
		case d.values[0].Low > s.best.values[0].High:
			return false
		}
	}
	return false
}

// Margins says which constraints the winner only just meets, given its values on fresh draws.
func (p *Problem) Margins(limited []Value) (remarks []remark.Remark) {
	const justMet = 0.025 // the most that is left of a limit, as a share
	for i, limit := range p.Constraints {
		if math.Abs(limited[i].Mid-limit.Bound) < min(justMet, p.spare())*limit.size(limit.Bound) {
			remarks = append(remarks, remark.New(remark.Search, "the design only just meets %s, with %.4g, and has no margin; "+
				"tighten the constraint for one", limit.Text, limited[i].Mid))
		}
	}
	return remarks
}

// value keeps a setting from being taken for what a remark is about.
func value(setting string) []byte { return []byte(setting) }
