package batchmeans

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/snapshot"
)

// A Cell holds the sums of a stretch of samples, one column per quantity.
// Columns that a cell lacks count as zero.
type Cell []float64

// Add adds another cell's sums to c.
func (c Cell) Add(other Cell) Cell {
	if missing := len(other) - len(c); missing > 0 {
		c = append(c, make([]float64, missing)...)
	}
	floats.Add(c[:len(other)], other)
	return c
}

// A Ratio is a quantity of the form ΣNum/ΣDen. A plain mean has the number of
// samples as Den.
type Ratio struct {
	Num, Den func(Cell) float64
	// Event, if set, is how much one rare event adds to ΣNum, given the sums of the
	// whole run. It gives a quantity that has seen few events, or none, a bound in
	// place of an interval with no width.
	Event func(total Cell) float64
	// Share says that the ratio lies between 0 and 1. Unseen events can then only bring it
	// nearer to a half, and Event widens that side alone.
	Share bool
	// Controls, if any, reduce the variance, once the run is long enough to be trusted
	// without them. Put the strongest first. A plan with fixed Batches ignores them.
	Controls []Control
}

// A Plan says how long to run. All lengths are in samples.
type Plan struct {
	Replicas   int     // independent runs, at least one
	Confidence float64 // such as 0.9

	// Samples, if set, is the number to measure over all replicas. Otherwise the
	// run ends when each of Targets has a half-width of at most Precision times
	// its estimate, or at MaxSamples.
	Samples    int64
	Precision  float64
	MaxSamples int64
	Targets    []Ratio
	// MinSamples is the least that a run to a precision measures, if MaxSamples allows.
	MinSamples int64

	// Warmup is what each replica discards. If it is negative, a pilot run lasts
	// until each of Watch has settled, and is discarded. A run to a precision also
	// goes on until their intervals can be trusted.
	Warmup int64
	// MinWarmup is the least that a pilot lasts, as far as the samples allow.
	MinWarmup int64
	Watch     []Ratio

	// Batches, if set, is their number in all: a multiple of Replicas.
	Batches int
	// Memory is how long the process is known to remember, if at all. A slow
	// component can hide from any test in a run that is too short to show it.
	Memory float64
	// MinCell is the shortest cell worth its cost. Zero means 64. Lower it if a sample is a large piece of work.
	MinCell int64
}

const (
	pilotCells    = 64  // per replica
	measuredCells = 512 // in all, and up to twice that
)

// An Experiment steers a simulation, in rounds. In a round each replica runs the
// cells that Next asks for, and hands each to Add. Then Advance decides what
// follows. Different replicas may call Next and Add concurrently, and the result
// does not depend on their order. Its memory does not grow with the run.
type Experiment struct {
	plan  Plan
	state progress
}

type phase int

const (
	warming phase = iota
	measuring
	finished
)

type progress struct {
	Phase     phase
	Cells     [][]Cell // by replica
	Total     Cell     // of the measured cells, at the end of the last round
	Goal      int      // cells per replica at the end of this round
	Length    int64    // of a cell, unless Samples sets it
	Warmup    int64    // per replica
	Unsettled bool
	Forecast  float64 // of the samples to measure
}

// NewExperiment starts the plan.
func NewExperiment(p Plan) *Experiment {
	p.MinCell = cmp.Or(p.MinCell, 64)
	e := &Experiment{plan: p, state: progress{Cells: make([][]Cell, p.Replicas), Goal: 1, Length: p.Warmup}}
	if p.Warmup < 0 {
		e.state.Length = min(max((p.MinCell+1)/2, int64(min(p.Memory/4, 1e15)), (p.MinWarmup+pilotCells-1)/pilotCells),
			e.pilotLimit()/pilotCells)
		e.state.Goal = pilotCells
		if e.state.Length < (p.MinCell+1)/2 { // Too short for a pilot to learn from.
			e.state.Length, e.state.Goal = e.pilotLimit(), 1
		}
	}
	if e.state.Length == 0 {
		e.startMeasuring()
	}
	return e
}

// The pilot of a replica may last as long as its measurement.
func (e *Experiment) pilotLimit() int64 { return e.limit() / int64(e.plan.Replicas) }

func (e *Experiment) limit() int64 { return cmp.Or(e.plan.Samples, e.plan.MaxSamples) }

// Next returns the length of the replica's next cell, or 0 when it has finished the round.
func (e *Experiment) Next(replica int) int64 {
	s := &e.state
	done := len(s.Cells[replica])
	if s.Phase == finished || done >= s.Goal {
		return 0
	}
	if s.Phase == warming || e.plan.Samples == 0 {
		return s.Length
	}
	// The cells differ by a sample at most, and add up to Samples.
	cells := int64(s.Goal * e.plan.Replicas)
	if int64(done*e.plan.Replicas+replica) < e.plan.Samples%cells {
		return s.Length + 1
	}
	return s.Length
}

// Add records the replica's next cell, and keeps it.
func (e *Experiment) Add(replica int, c Cell) {
	e.state.Cells[replica] = append(e.state.Cells[replica], c)
}

// Advance ends a round, and reports whether another follows.
func (e *Experiment) Advance() bool {
	switch e.state.Phase {
	case warming:
		e.advancePilot()
	case measuring:
		e.state.Total = nil
		for _, cells := range e.state.Cells {
			for _, c := range cells {
				e.state.Total = e.state.Total.Add(c)
			}
		}
		if e.plan.Samples > 0 || !e.extend() {
			e.state.Phase = finished
		}
	case finished:
	}
	return e.state.Phase != finished
}

// Measured returns the samples measured by the end of this round, over all replicas.
func (e *Experiment) Measured() int64 {
	if e.state.Phase == warming {
		return 0
	}
	return cmp.Or(e.plan.Samples, e.state.Length*int64(e.state.Goal*e.plan.Replicas))
}

// Forecast is the present guess at the samples that the plan will measure. After
// a run that stopped at MaxSamples it is what the precision would have taken.
func (e *Experiment) Forecast() float64 {
	return max(e.state.Forecast, float64(e.plan.Samples), float64(e.Measured()))
}

// Warmup returns the samples that each replica has discarded, and whether they
// were enough, as far as could be seen.
func (e *Experiment) Warmup() (samples int64, settled bool) {
	return e.state.Warmup, !e.state.Unsettled
}

// Total returns the sums over all measured cells, at the end.
func (e *Experiment) Total() Cell { return e.state.Total }

// Estimate returns the interval for a ratio, at the end. It reports
// false if the denominator is zero.
func (e *Experiment) Estimate(r Ratio) (Interval, bool) {
	v, ok := e.estimate(r)
	if v.Need > 0 && len(r.Controls) > 0 {
		// What the controls leave may be too slow for this run, and yet too small to matter without them.
		r.Controls = nil
		return e.estimate(r)
	}
	return v, ok
}

func (e *Experiment) estimate(r Ratio) (Interval, bool) {
	s := e.series(r)
	total := floats.Sum(s.den)
	if total == 0 {
		return Interval{}, false
	}
	var v Interval
	var shortfall, jump float64
	if r.Event != nil {
		jump = r.Event(e.state.Total) / total
	}
	if length := float64(e.state.Length); e.plan.Batches == 0 {
		minCells := max(1, pieceMemories*e.plan.Memory/length)
		v, shortfall = s.automatic(minCells)
		if shortfall == 0 && len(r.Controls) > 0 && !v.sparse(jump) {
			v, shortfall = e.control(s, v, r.Controls, minCells)
		}
	} else {
		batches := e.plan.Batches / e.plan.Replicas
		v = s.fixedBatches(batches)
		// Chance alone gives a few batches a correlation of about 1/√batches.
		if rho := s.correlation(batches); rho > 0.1+2.5/math.Sqrt(float64(e.plan.Batches)) {
			shortfall = lengthening(rho)
		}
		if want := pieceMemories * e.plan.Memory * float64(e.plan.Batches) / float64(e.Measured()); want > 1 {
			shortfall = max(shortfall, want)
		}
	}
	v.Need = int64(min(math.Ceil(shortfall*float64(e.Measured())), 1e18))
	v.jump = jump
	v.bound(e.plan.Confidence, r.Share)
	return v, true
}

func (e *Experiment) control(s series, plain Interval, controls []Control, minCells float64) (Interval, float64) {
	c := controlled{series: s}
	var names []string
	var floors []float64
	for _, control := range controls {
		if control.Ready != nil && !control.Ready(e.state.Total) {
			continue
		}
		floor := math.Inf(1)
		if control.Variance != nil {
			floor = control.Variance(e.state.Total)
		}
		sums := make([]float64, 0, len(s.num))
		for _, cells := range e.state.Cells {
			for _, cell := range cells {
				sums = append(sums, control.Sum(cell))
			}
		}
		c.controls, names, floors = append(c.controls, sums), append(names, control.Name), append(floors,
			floor)
	}
	if i := c.stray(plain.Batches/s.replicas, floors); i >= 0 {
		plain.Stray = names[i]
		return plain, 0
	}
	return c.reduce(plain, minCells)
}

// A piece lasts at least this many times the known memory.
const pieceMemories = 2

func (e *Experiment) series(r Ratio) series {
	n := e.plan.Replicas * len(e.state.Cells[0])
	sums := make([]float64, 2*n)
	s := series{replicas: e.plan.Replicas, num: sums[:0:n], den: sums[n:n]}
	for _, cells := range e.state.Cells {
		for _, c := range cells {
			s.num, s.den = append(s.num, r.Num(c)), append(s.den, r.Den(c))
		}
	}
	return s
}

// Snapshot saves the experiment, or restores one made from the same plan. It is for package campaign.
func (e *Experiment) Snapshot(c *snapshot.Codec) { c.Sync(&e.state) }
