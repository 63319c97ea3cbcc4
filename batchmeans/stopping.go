package batchmeans

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// advancePilot doubles the pilot until it has settled. The pilot is then thrown
// away whole, so the choice of the cut cannot bias what is measured.
func (e *Experiment) advancePilot() {
	s := &e.state
	s.Warmup = s.Length * int64(s.Goal)
	if s.Goal == pilotCells && !e.settled() {
		if 2*s.Warmup <= e.pilotLimit() {
			e.joinPairs()
			return
		}
		s.Unsettled = true
	}
	e.startMeasuring()
}

// settled asks that any transient ends in the first half of the pilot, and that
// the pilot is long for the correlation of its second half.
func (e *Experiment) settled() bool {
	for _, r := range e.plan.Watch {
		s := e.series(r)
		late := series{replicas: s.replicas}
		for end := pilotCells; end <= len(s.num); end += pilotCells {
			late.num = append(late.num, s.num[end-pilotCells/2:end]...)
			late.den = append(late.den, s.den[end-pilotCells/2:end]...)
		}
		if floats.Sum(late.den) > 0 && (s.transient() > pilotCells/2 || late.correlation(pilotCells/2) > 0.7) {
			return false
		}
	}
	return true
}

// joinPairs halves the number of cells, and doubles their length.
func (e *Experiment) joinPairs() {
	for r, cells := range e.state.Cells {
		half := len(cells) / 2
		for i := range half {
			cells[i] = cells[2*i].Add(cells[2*i+1])
		}
		clear(cells[half:])
		e.state.Cells[r] = cells[:half]
	}
	e.state.Length *= 2
}

// stride is the step in which a replica's number of cells grows. It has between
// 8 and 16 strides, so fixed batches always hold equal numbers of cells.
func (e *Experiment) stride() int {
	if e.plan.Batches > 0 {
		return e.plan.Batches / e.plan.Replicas
	}
	return max(2, measuredCells/8/e.plan.Replicas)
}

func (e *Experiment) startMeasuring() {
	s, p := &e.state, &e.plan
	pilotLength := int64(0)
	if s.Goal == pilotCells {
		pilotLength = s.Length
	}
	s.Phase, s.Cells, s.Goal = measuring, make([][]Cell, p.Replicas), 8*e.stride()
	each := max(1, e.pilotLimit())
	switch {
	case p.Batches > 0 && (p.Samples > 0 || each < int64(s.Goal)):
		s.Goal = e.stride()
	case p.Batches == 0:
		s.Goal = int(min(int64(s.Goal), max(each/p.MinCell, min(each, 4))))
	}
	s.Length = max(1, each/int64(s.Goal))
	if p.Samples == 0 {
		s.Length = min(s.Length, max(p.MinCell, 2*pilotLength, int64(min(pieceMemories*p.Memory+1, 1e15))))
	}
}

// Once a cell is this many times the shortest, another look costs little beside a run that goes on for too long.
const longCell = 64

// extend plans another round if a target needs it and MaxSamples allows.
func (e *Experiment) extend() bool {
	s := &e.state
	now, need := float64(e.Measured()), e.need()
	s.Forecast = need * now
	if need <= 1 {
		return false
	}
	// Aim a little beyond the forecast, since each further look at the interval is
	// a chance to stop on one that is narrow by luck. A forecast from little data
	// is not followed far.
	leap := 16.0
	if s.Length >= longCell*e.plan.MinCell {
		leap = 4
	}
	goal := min(need*1.1, leap) * now
	stride, grew := e.stride(), false
	for float64(e.Measured()) < goal {
		next := e.Measured() + s.Length*int64(stride*e.plan.Replicas)
		if s.Goal == 16*stride {
			next += s.Length * int64(stride*e.plan.Replicas)
		}
		if next > e.plan.MaxSamples {
			break
		}
		if s.Goal == 16*stride {
			if len(s.Cells[0])%2 != 0 {
				break // Finish this round first: a lone cell has no partner.
			}
			e.joinPairs()
			s.Goal /= 2
		}
		s.Goal, grew = s.Goal+stride, true
	}
	return grew
}

// need is how many times longer the run must be, or at most 1 if it may stop.
func (e *Experiment) need() (factor float64) {
	if short := float64(e.plan.MinSamples) / float64(e.Measured()); short > 1 {
		return short // A forecast of the precision would rest on too little.
	}
	for _, r := range e.plan.Watch {
		r.Controls = nil
		v, _ := e.estimate(r)
		factor = max(factor, float64(v.Need)/float64(e.Measured()))
	}
	for _, r := range e.plan.Targets {
		v, ok := e.estimate(r)
		if !ok || v.Batches < 2 {
			return math.Inf(1)
		}
		factor = max(factor, float64(v.Need)/float64(e.Measured()))
		half := max(v.High-v.Estimate, v.Estimate-v.Low, v.fine*quantile(v.Batches-1, e.plan.Confidence))
		if half > 0 && (v.Need == 0 || len(r.Controls) == 0) { // Controls may yet do the rest.
			excess := half / (e.plan.Precision * v.Estimate)
			factor = max(factor, excess*excess)
		}
	}
	return factor
}
