package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/snapshot"
)

// A Simulation is the replicas of a point, or of several that run in step, and the experiment that steers them.
type Simulation struct {
	members    []*member
	plan       batchmeans.Plan
	experiment experiment
	cells      []batchmeans.Cell // by replica: the part of its current cell that it has run
	foreseen   atomic.Bool       // the forecast of the run's length has settled
	chunk      int64             // slots between chances to pause

	fixedColumns, histograms int // in a cell

	// For the progress bar: slots run, and slots expected.
	done, expected atomic.Int64
}

// New sets up the simulation of a point.
func New(p *point.Point) (*Simulation, error) { return NewAtLeast(p, 0) }

// NewAtLeast is New for a run that goes on to that many slots, as far as its cap allows.
func NewAtLeast(p *point.Point, slots int64) (*Simulation, error) {
	return newLone(p, "", forAResult, func(plan *batchmeans.Plan) { plan.MinSamples = max(plan.MinSamples, slots) })
}

// NewTrial sets up a run of at least that many slots, whatever precision they give. Each salt has its own draws.
func NewTrial(p *point.Point, salt string, slots int64, confidence float64) (*Simulation, error) {
	return newLone(p, salt, forATrial, func(plan *batchmeans.Plan) {
		limit := cmp.Or(plan.Samples, plan.MaxSamples)
		plan.Samples, plan.Precision, plan.Confidence = 0, math.Inf(1), confidence
		plan.MinSamples = min(max(plan.MinSamples, slots), limit)
		// A design near overload would run to its cap before it could be trusted, and is seldom worth that.
		plan.MaxSamples = int64(min(float64(limit),
			max(8*float64(slots), 2*float64(plan.MinSamples), 4096*plan.Memory, 128**cmp.Or(p.Horizon, new(0.0)))))
	})
}

func newLone(p *point.Point, salt string, care loadCare, adjust func(*batchmeans.Plan)) (*Simulation, error) {
	return newSimulation([]*point.Point{p}, care, func(s *Simulation) {
		s.plan = s.members[0].runPlan()
		adjust(&s.plan)
		if care == forATrial && s.members[0].overloaded() { // Its queues would never settle.
			s.plan.MaxSamples = min(s.plan.MaxSamples, 2*s.plan.MinSamples)
		}
		s.start(salt, func(*member) boundary.Seeds { return boundary.Seeds{} })
	})
}

func newSimulation(points []*point.Point, care loadCare, start func(*Simulation)) (s *Simulation, err error) {
	s = new(Simulation)
	broken := breach.Guard(func() {
		for _, p := range points {
			if err = s.addMember(p, care); err != nil {
				return
			}
		}
		start(s)
	})
	return s, cmp.Or(broken, err)
}

func (s *Simulation) start(salt string, shared func(*member) boundary.Seeds) {
	s.experiment, s.cells = s.newExperiment(), make([]batchmeans.Cell, s.plan.Replicas)
	cost := 0.0
	for _, m := range s.members {
		m.start(s.plan.Replicas, salt, shared(m))
		cost += m.cost()
	}
	s.chunk = 64 * max(1, int64(5e6/cost/64))
}

func (s *Simulation) limit() int64 { return cmp.Or(s.plan.Samples, s.plan.MaxSamples) }

// A Pool is the workers. Whoever computes holds one of its tokens.
type Pool chan struct{}

// NewPool returns a pool of that many workers.
func NewPool(workers int) Pool { return make(Pool, workers) }

func (p Pool) do(work func()) {
	p <- struct{}{}
	defer func() { <-p }()
	work()
}

// A Checkpoint saves the state of a simulation at intervals, and when it is interrupted.
type Checkpoint struct {
	Every time.Duration
	Save  func(state []byte) error
}

// Run simulates to the end of the plan. Where it pauses, and which worker runs
// which replica, has no effect on the digits.
func (s *Simulation) Run(ctx context.Context, workers Pool, c *Checkpoint) error {
	saved := time.Now()
	pause := func() bool { return ctx.Err() != nil || c != nil && time.Since(saved) >= c.Every }
	for more := true; more; {
		warmup, _ := s.experiment.Warmup()
		measured := min(max(s.experiment.Forecast(), float64(s.plan.MinSamples), 1024*s.plan.Memory),
			float64(s.limit()))
		s.expected.Store(int64(measured) + warmup*int64(len(s.cells)))
		if finished, err := s.round(ctx, workers, pause); err != nil {
			return err
		} else if finished {
			before := s.experiment.Forecast()
			more = s.experiment.Advance()
			// A forecast that has stopped leaping is near the end.
			s.foreseen.Store(before > 0 && s.experiment.Total() != nil && s.experiment.Forecast() < 2*before)
			continue
		}
		if c != nil && s.done.Load() > 0 {
			state, err := snapshot.Save(s.snapshot)
			if err == nil {
				err = c.Save(state)
			} else if _, own := errors.AsType[snapshot.StateError](err); own || errors.Is(err, snapshot.ErrUnsupported) {
				// The point then starts again if it is interrupted.
				c, err = nil, nil
			}
			if err != nil {
				return err
			}
		}
		saved = time.Now()
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

// round reports whether all replicas finished the round before a pause.
func (s *Simulation) round(ctx context.Context, workers Pool, pause func() bool) (bool, error) {
	var paused atomic.Bool
	breaches := make([]error, len(s.cells))
	run := func(i int) {
		workers.do(func() {
			breaches[i] = breach.Guard(func() {
				if ctx.Err() != nil || !s.runReplica(i, pause) {
					paused.Store(true)
				}
			})
		})
	}
	var others sync.WaitGroup
	for i := 1; i < len(s.cells); i++ {
		others.Go(func() { run(i) })
	}
	run(0)
	others.Wait()
	return !paused.Load(), cmp.Or(breaches...)
}

func (s *Simulation) runReplica(i int, pause func() bool) bool {
	cell, sinceCheck := s.cells[i], int64(0)
	defer func() {
		s.cells[i] = cell
		s.done.Add(sinceCheck)
	}()
	for left := s.experiment.Next(i); left > 0; left = s.experiment.Next(i) {
		if cell != nil {
			left -= int64(cell[colSlots])
		}
		slots := min(left, s.chunk)
		for _, m := range s.members {
			cell = m.run(i, slots, cell)
		}
		if slots == left {
			s.experiment.Add(i, cell)
			cell = nil
		}
		sinceCheck += slots
		if sinceCheck >= s.chunk {
			s.done.Add(sinceCheck)
			sinceCheck = 0
			if pause() {
				return false
			}
		}
	}
	return true
}

func (s *Simulation) snapshot(c *snapshot.Codec) {
	c.Layout(fmt.Sprint(metrics.Meanings, s.fixedColumns, s.histograms))
	s.experiment.Snapshot(c)
	done := s.done.Load()
	c.Sync(&done)
	s.done.Store(done)
	for i := range s.cells {
		c.Sync(&s.cells[i])
		if len(s.cells[i]) == 0 {
			s.cells[i] = nil
		}
		for _, m := range s.members {
			m.replicas[i].engine.Snapshot(c)
			c.Sync(&m.replicas[i].history, &m.replicas[i].measured)
		}
	}
}

// Restore takes up a state that a Checkpoint saved. After an error the simulation is of no use.
func (s *Simulation) Restore(state []byte) error { return snapshot.Restore(state, s.snapshot) }

// Progress returns the slots run, and those expected as far as can be told. It may be
// called while Run runs.
func (s *Simulation) Progress() (done, expected int64) { return s.done.Load(), s.expected.Load() }

// MostSlots is the slots that Progress expects, once the run has shown what it needs. Until then it is the cap.
func (s *Simulation) MostSlots() int64 {
	if s.plan.Samples > 0 || s.foreseen.Load() {
		return s.expected.Load()
	}
	return max(s.expected.Load(), s.limit())
}
