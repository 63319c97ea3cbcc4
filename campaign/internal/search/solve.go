package search

import (
	"cmp"
	"math"
	"slices"
)

const (
	firstSlots = 30_000
	// The chance of error is shared among this many rounds with simulation.
	simulatedRounds = 48
	// A search by exact values gives up after this many rounds, or this many designs beyond its first grid.
	maxRounds, maxDesigns = 400, 50_000
	// A search by simulation stops with its best when its trials have cost as much as this many of the longest runs.
	budget = 12
	// Exact values are searched to this share of the precision, and then closer around the winner alone.
	exactShare = 0.1
)

// A search is a problem under way. It forgets no design and no cell, so the winner is the best ever tried.
type search struct {
	*Problem
	ranges  []*Variable
	designs []*design // in the order in which they were made
	index   map[string]*design
	cells   []*cell
	cuts    []cut

	round, simulated int
	spent            float64 // of the budget
	best             *design // of those that are known to be feasible; nil if none is
	// The best is at least as good as floor, and a cell is open while it may beat that by more than allowed.
	floor, allowed float64
}

// Solve returns the best design. The error is an *Infeasible if there is none.
func (p *Problem) Solve() (Result, error) {
	s := p.start()
	runs, mostDesigns, width := map[*design]int64{}, len(s.designs)+maxDesigns, max(16, len(s.cells))
	for {
		if err := s.try(runs); err != nil {
			return Result{}, err
		}
		s.rank()
		runs = nil
		if s.simulated < simulatedRounds && s.round < maxRounds && len(s.designs) < mostDesigns && s.spent < budget {
			runs = s.plan(width)
		}
		if runs != nil {
			continue
		}
		if s.best == nil {
			return Result{}, s.infeasible()
		}
		winner := s.best
		if err := s.probe(); err != nil {
			return Result{}, err
		}
		s.rank()
		if s.best != winner {
			continue
		}
		if confirmed, err := s.Confirm(winner.Design); err != nil {
			return Result{}, err
		} else if confirmed {
			return s.conclude(), nil
		}
		winner.rejected = true
	}
}

// try judges the new designs, and gives the others in runs that many slots.
func (s *search) try(runs map[*design]int64) error {
	due := slices.DeleteFunc(slices.Clone(s.designs), func(d *design) bool { return d.tried && runs[d] == 0 })
	// Only one end of each interval can mislead.
	risk := 2 * (1 - s.Confidence) / float64(simulatedRounds*len(due)*(1+len(s.Constraints)))
	trials := make([]Trial, len(due))
	for i, d := range due {
		trials[i] = Trial{d.Settings, s.round, max(runs[d], firstSlots), 1 - risk}
	}
	outcomes, err := s.Try(trials)
	if err != nil {
		return err
	}
	for i, d := range due {
		d.Outcome, d.tried = outcomes[i], true
		s.spent += d.Cost
	}
	s.setValues()
	s.round++
	if slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.Slots > 0 }) {
		s.simulated++
	}
	for _, c := range s.cuts {
		c.measureBend()
	}
	s.cuts = nil
	return nil
}

// rank finds the best design, and the bound of each cell. Going by the lower end keeps a short lucky run from leading.
func (s *search) rank() {
	s.best, s.floor, s.allowed = nil, math.Inf(-1), 0
	lead := math.Inf(-1)
	for _, d := range s.designs {
		if d.rejected || d.values == nil || !s.Meets(&d.Outcome) {
			continue
		}
		standing := d.values[0].Low
		if d.Doubtful { // It must be clearly better than one that is sure to carry its load.
			standing -= s.Precision * math.Abs(d.Goal.Mid) / 2
		}
		if standing > lead {
			s.best, s.floor, lead = d, d.values[0].Low, standing
		}
	}
	if s.best != nil {
		s.allowed = s.Precision * math.Abs(s.best.Goal.Mid)
		s.Lead(s.best.Design)
	}
	for _, c := range s.cells {
		s.updateBounds(c)
	}
}

// isOpen reports whether a cell is worth more work.
func (s *search) isOpen(c *cell) bool {
	switch {
	case s.unbeatable():
		return false
	case !c.known || s.best != nil && s.best.Slots > 0:
		return c.spareBound > s.floor+s.allowed
	case slices.Contains(c.corners, s.best):
		return c.bound > s.floor+1e-7*s.allowed
	}
	return c.bound > s.floor+exactShare*s.allowed
}

// unbeatable holds for a least value of 0, since no metric is below that, however wide its interval.
func (s *search) unbeatable() bool {
	return s.best != nil && s.Minimize && s.best.Goal.Mid == 0 && s.best.Goal.Low < s.best.Goal.High
}

// plan halves the most hopeful of the open cells, or asks for longer runs at their corners.
// It returns the slots for each design, or nil if nothing is left to do.
func (s *search) plan(width int) map[*design]int64 {
	open := slices.DeleteFunc(slices.Clone(s.cells), func(c *cell) bool { return !s.isOpen(c) })
	slices.SortStableFunc(open, func(a, b *cell) int { return cmp.Compare(b.spareBound, a.spareBound) })
	if s.simulated == 0 {
		width = max(width, len(open)/4)
	}
	runs, busy := map[*design]int64{}, 0
	lengthen := func(d *design) { runs[d] = int64(float64(d.Slots) * s.lengthening(d)) }
	for _, c := range open {
		if busy >= width && !slices.Contains(c.corners, s.best) {
			continue
		}
		along, size := s.bestCut(c)
		noise, corners := s.noisyCorners(c)
		switch {
		case len(corners) > 0 && (noise > size || along < 0):
			for _, d := range corners {
				lengthen(d)
			}
		case along >= 0 && (c.known || size > max(noise, s.allowed)/8):
			s.halveAlike(c, along, runs)
		default:
			continue
		}
		busy++
	}
	if len(open) > 0 && s.best != nil && s.best.Goal.High-s.best.Goal.Low > s.allowed && s.lengthening(s.best) > 1 {
		lengthen(s.best)
	}
	if busy == 0 && len(runs) == 0 {
		return nil
	}
	return runs
}

// halveAlike gives the new designs runs as long as the shortest at the cell's corners.
func (s *search) halveAlike(c *cell, along int, runs map[*design]int64) {
	slots := int64(0)
	for _, d := range c.corners {
		if d.Slots > 0 && (slots == 0 || d.Slots < slots) {
			slots = d.Slots
		}
	}
	s.halve(c, along)
	for _, d := range c.corners {
		if !d.tried {
			runs[d] = slots
		}
	}
}

// lengthening is how many times longer a design's next run should be, or 1 if a longer one is of no use.
func (s *search) lengthening(d *design) float64 {
	if d.Slots == 0 || d.Capped || d.hopeless || d.values == nil {
		return 1
	}
	// An interval is narrow enough when two of them fit into what is allowed.
	wide := (d.Goal.High - d.Goal.Low) / max(s.Precision*math.Abs(d.Goal.Mid), s.allowed, 1e-300)
	for _, excess := range d.values[1:] {
		if spare := s.fullView().spare; excess.Low < spare && excess.High > -2*spare {
			wide = max(wide, (excess.High-excess.Low)/spare)
		}
	}
	if wide < 0.5 {
		return 1
	}
	return min(max(1.3*wide*wide, 1.5), 4)
}
