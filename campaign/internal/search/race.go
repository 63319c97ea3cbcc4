package search

import (
	"math"
	"slices"
)

const (
	maxRounds  = 60
	longRounds = 20 // the most that are simulated, among which the chance of error is shared
	firstSlots = 30_000
)

// Solve returns the best design. The error is an *Infeasible if there is none.
func (p *Problem) Solve() (Result, error) {
	boxes, slots, simulated := p.firstBoxes(), int64(firstSlots), 0
	var history []*candidate
	for round := 0; ; round++ {
		grids := make([][]*candidate, len(boxes))
		for i, b := range boxes {
			grids[i] = p.grid(b, round)
		}
		all := slices.Concat(grids...)
		if err := p.try(all, round, slots); err != nil {
			return Result{}, err
		}
		history = append(history, all...)
		if slices.ContainsFunc(all, func(c *candidate) bool { return c.Slots > 0 }) {
			simulated++
		}
		r := p.judge(all)
		if r.best == nil {
			return Result{}, &Infeasible{"no design in the search is feasible; the first: " + all[0].Unusable}
		}
		var next []box
		shrinks := false
		for i, grid := range grids {
			if kept := slices.DeleteFunc(grid, func(c *candidate) bool { return !r.keeps(c) }); len(kept) > 0 {
				next = append(next, boxes[i].around(kept))
				shrinks = shrinks || boxes[i].shrinks(next[len(next)-1])
			}
		}
		allowed := 0.0
		if r.best.Slots > 0 || r.noise > 0 {
			allowed = p.Precision * math.Abs(r.best.Goal.Mid)
		}
		// No quantity is below 0, however wide its interval.
		certain := r.feasible && (r.gap <= allowed || p.Minimize && r.best.Goal.Mid == 0)
		noisy := r.noisiest != nil && (r.noise > max(r.gap-r.noise, 0.8*allowed) || !shrinks || !r.feasible)
		stuck := (!noisy || r.noisiest.Capped) && !shrinks && (r.noisiest != nil || !r.feasible)
		if certain || stuck || simulated == longRounds || round == maxRounds {
			return p.conclude(r, history, certain, simulated > 0)
		}
		if boxes = next; noisy {
			factor := math.Pow(r.noise/max(0.8*allowed, 1e-300), 2)
			if !r.feasible || r.unsettled {
				factor = r.settling
			}
			slots = int64(float64(max(slots, r.noisiest.Slots/4)) * min(max(factor, 1.5), 4))
		}
	}
}

func (p *Problem) try(all []*candidate, round int, slots int64) error {
	// Only one end of each interval can mislead.
	risk := 2 * (1 - p.Confidence) / float64(longRounds*len(all)*(1+len(p.Constraints)))
	trials := make([]Trial, len(all))
	for i, c := range all {
		trials[i] = Trial{c.settings, round, slots, 1 - risk}
	}
	outcomes, err := p.Try(trials)
	for i, o := range outcomes {
		all[i].Outcome = o
	}
	return err
}

// score is the goal, turned so that more is better.
func (p *Problem) score(c *candidate) Value {
	if p.Minimize {
		return Value{-c.Goal.Mid, -c.Goal.High, -c.Goal.Low}
	}
	return c.Goal
}

type standing int

const (
	meets standing = iota
	inDoubt
	fails
)

// standing says whether a candidate meets the constraints, and by what share of its bound it misses the worst.
// Where it is in doubt, settling is how many times longer a run would decide.
func (p *Problem) standing(c *candidate) (s standing, miss, settling float64) {
	if c.Unusable != "" {
		return fails, math.Inf(1), 0
	}
	for i, limit := range p.Constraints {
		v, size := c.Limited[i], max(math.Abs(limit.Bound), 1e-300)
		over := Value{v.Mid - limit.Bound, v.Low - limit.Bound, v.High - limit.Bound}
		if !limit.AtMost {
			over = Value{-over.Mid, -over.High, -over.Low}
		}
		miss = max(miss, over.Mid/size)
		switch width := (v.High - v.Low) / 2 / size / p.Tolerance(); {
		case over.Low <= 0 && over.High > 0 && width > 1 && !c.Capped:
			s, settling = max(s, inDoubt), max(settling, 1.2*width*width)
		case over.Mid > 0:
			s = fails
		}
	}
	return s, miss, settling
}

// A ruling is what a round has shown.
type ruling struct {
	*Problem
	best     *candidate // that meets the constraints, or else comes nearest
	feasible bool
	floor    float64 // the best is at least this good
	// gap is how much better than the floor of the best any design could be, and noise the part of that which
	// longer runs would remove.
	gap, noise float64
	noisiest   *candidate // of those kept; nil if all are exact
	unsettled  bool
	settling   float64
}

func (p *Problem) judge(all []*candidate) (r ruling) {
	r = ruling{Problem: p, floor: math.Inf(-1)}
	least := math.Inf(1)
	for _, c := range all {
		switch s, miss, _ := p.standing(c); {
		case s == meets:
			if r.floor = max(r.floor, p.score(c).Low); !r.feasible || p.score(c).Mid > p.score(r.best).Mid {
				r.best, r.feasible = c, true
			}
		case !r.feasible && c.Unusable == "" && (r.best == nil || miss < least):
			r.best, least = c, miss
		}
	}
	for _, c := range all {
		if r.best == nil || !r.keeps(c) {
			continue
		}
		over := p.score(c).High - p.score(r.best).Low
		r.gap, r.noise = max(r.gap, over+p.slack(c)), max(r.noise, over)
		s, _, settling := p.standing(c)
		r.unsettled, r.settling = r.unsettled || s == inDoubt, max(r.settling, settling)
		if c.Slots > 0 && (r.noisiest == nil || r.noisiest.Capped) {
			r.noisiest = c
		}
	}
	return r
}

// keeps reports whether a candidate, or a design next to it, could still be the best.
func (r *ruling) keeps(c *candidate) bool {
	s, _, _ := r.standing(c)
	return c == r.best || s != fails && r.score(c).High+r.slack(c) >= r.floor
}

// slack is how much better than a candidate a design between it and its neighbours could be. A smooth
// peak rises above the nearest point by at most an eighth of the fall to the next, and this allows a quarter.
// Toward a constraint or the edge of the box, the goal may rise as steeply as it does anywhere near.
func (p *Problem) slack(c *candidate) (slack float64) {
	for i, s := range c.sides {
		if !s.open {
			continue
		}
		if s.neighbour != nil && s.neighbour.Unusable == "" {
			rise := p.score(s.neighbour).Mid - p.score(c).Mid
			if standing, _, _ := p.standing(s.neighbour); standing == fails {
				slack = max(slack, rise)
			}
			slack = max(slack, -rise/4)
		} else if other := c.sides[i^1].neighbour; other != nil && other.Unusable == "" {
			slack = max(slack, p.score(c).Mid-p.score(other).Mid)
		} else {
			return math.Inf(1)
		}
	}
	return slack
}
