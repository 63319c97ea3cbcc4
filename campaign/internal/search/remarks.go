package search

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

func (p *Problem) conclude(r ruling, history []*candidate, certain, simulated bool) (Result, error) {
	best := r.best
	if !r.feasible {
		var values []string
		for i, limit := range p.Constraints {
			values = append(values, fmt.Sprintf("%.4g for %s", best.Limited[i].Mid, limit.Text))
		}
		return Result{}, &Infeasible{fmt.Sprintf("no design meets the constraints; the nearest, %s, gives %s; "+
			"relax them, or widen --vary",
			strings.Join(best.settings, " and "), strings.Join(values, " and "))}
	}
	result := Result{
		Settings: best.settings, Outcome: best.Outcome, Simulated: simulated,
		Certain: certain || !simulated,
	}
	remark := func(format string, args ...any) {
		result.Remarks = append(result.Remarks, fmt.Sprintf(format, args...))
	}
	if !result.Certain {
		remark("the search could not tell the best designs apart to within %.2g%%, and another may be up to %.2g%% "+
			"better; raise run.max_slots or run.precision",
			100*p.Precision, 100*min(r.gap/math.Abs(best.Goal.Mid), 9.99))
	}
	// A design is as good if it is known to be within twice the precision.
	reach := 2 * p.Precision * math.Abs(best.Goal.Mid)
	near := slices.DeleteFunc(history, func(c *candidate) bool {
		s, _, _ := p.standing(c)
		return s != meets || p.score(best).Mid-p.score(c).Mid > reach || c.Goal.High-c.Goal.Low > 4*reach
	})
	for d, v := range p.ranges() {
		low, high := best.x[d], best.x[d]
		for _, c := range near {
			low, high = min(low, c.x[d]), max(high, c.x[d])
		}
		if high-low > 0.25*min(math.Abs(best.x[d]), v.High-v.Low) {
			remark("the optimum is flat: %s is within %.2g%% of its best from %s to %s, "+
				"so take the value chosen as one of many",
				p.Goal, 200*p.Precision, v.Setting(low), v.Setting(high))
		}
		if x := best.x[d]; x == v.Low || x == v.High {
			remark("the optimum lies on a bound of its range, at %s; widen the range if it can go further",
				v.Setting(x))
		}
	}
	choices := func(c *candidate) []string { return c.settings[:len(c.settings)-len(c.x)] }
	if i := slices.IndexFunc(near,
		func(c *candidate) bool { return !slices.Equal(choices(c), choices(best)) }); i >= 0 {
		remark("the optimum is flat: %s is within %.2g%% of its best with %s too", p.Goal, 200*p.Precision,
			strings.Join(choices(near[i]), " and "))
	}
	return result, nil
}

// Margins says which constraints the winner only just meets, or misses, given its values on fresh draws.
func (p *Problem) Margins(limited []Value) (remarks []string) {
	for i, limit := range p.Constraints {
		v, reach := limited[i], p.Tolerance()*math.Abs(limit.Bound)
		switch {
		case limit.AtMost && v.Low > limit.Bound+reach || !limit.AtMost && v.High < limit.Bound-reach:
			remarks = append(remarks, fmt.Sprintf("on fresh draws the design misses %s, with %.4g; tighten the "+
				"constraint, or try another run.seed", limit.Text, v.Mid))
		case v.Low-reach < limit.Bound && limit.Bound < v.High+reach:
			remarks = append(remarks, fmt.Sprintf("the design only just meets %s, with %.4g, and has no margin; "+
				"tighten the constraint for one", limit.Text, v.Mid))
		}
	}
	return remarks
}
