// Package estimate simulates one point: it sets up the engines, plans the run, and
// gives each metric an interval, with warnings where that cannot be trusted.
//
// It knows nothing of the analytical model.
package estimate

import (
	"context"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/sim"
)

// A Simulation is the replicas of one point, and the experiment that steers them.
type Simulation struct {
	*subject
	measures   []measure
	plan       batchmeans.Plan
	experiment *batchmeans.Experiment
	replicas   []replica
	foreseen   bool  // the forecast of the run's length has settled
	chunk      int64 // slots between chances to pause

	// For the progress bar: slots run, and slots expected.
	done, expected atomic.Int64
}

type replica struct {
	engine  *sim.Engine
	cell    batchmeans.Cell // the part of its current cell that it has run
	history sentHistory
	draws   draws // since the last call of the engine
}

// New sets up the simulation of a point.
func New(resolved *point.Point) (*Simulation, error) {
	p, err := newSubject(resolved)
	if err != nil {
		return nil, err
	}
	if p.Queued() {
		p.load = p.tryLoad()
	}
	s := &Simulation{subject: p, chunk: 64 * max(1, int64(5e6/p.cost()/64))}
	s.measures = s.listMeasures()
	s.plan = p.runPlan(s.measures)
	s.experiment = batchmeans.NewExperiment(s.plan)
	s.replicas = make([]replica, s.plan.Replicas)
	for i := range s.replicas {
		r := &s.replicas[i]
		r.engine = sim.New(p.replicaConfig(&r.draws), p.ID.String()+"/"+strconv.Itoa(i))
	}
	return s, nil
}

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
		s.expected.Store(int64(measured) + warmup*int64(len(s.replicas)))
		if s.round(ctx, workers, pause) {
			before := s.experiment.Forecast()
			more = s.experiment.Advance()
			// A forecast that has stopped leaping is near the end.
			s.foreseen = before > 0 && s.experiment.Total() != nil && s.experiment.Forecast() < 2*before
			continue
		}
		if c != nil && s.done.Load() > 0 {
			state, err := snapshot.Save(s.snapshot)
			if err == nil {
				err = c.Save(state)
			}
			if err != nil {
				return err
			}
		}
		if saved = time.Now(); ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

// round reports whether all replicas finished the round before a pause.
func (s *Simulation) round(ctx context.Context, workers Pool, pause func() bool) bool {
	var paused atomic.Bool
	run := func(i int) {
		workers.do(func() {
			if ctx.Err() != nil || !s.runReplica(i, pause) {
				paused.Store(true)
			}
		})
	}
	var others sync.WaitGroup
	for i := 1; i < len(s.replicas); i++ {
		others.Go(func() { run(i) })
	}
	run(0)
	others.Wait()
	return !paused.Load()
}

func (s *Simulation) runReplica(i int, pause func() bool) bool {
	r, sinceCheck := &s.replicas[i], int64(0)
	defer func() { s.done.Add(sinceCheck) }()
	for left := s.experiment.Next(i); left > 0; left = s.experiment.Next(i) {
		if r.cell != nil {
			left -= int64(r.cell[colSlots])
		}
		counts := r.engine.Run(min(left, s.chunk))
		if r.cell == nil {
			r.cell = cellOf(&counts, &r.draws)
		} else {
			r.cell = r.cell.Add(cellOf(&counts, &r.draws))
		}
		r.draws = draws{}
		r.history.advance(counts.Slots, r.engine)
		if counts.Slots == left {
			s.experiment.Add(i, r.cell)
			r.cell = nil
		}
		if sinceCheck += counts.Slots; sinceCheck >= s.chunk {
			s.done.Add(sinceCheck)
			if sinceCheck = 0; pause() {
				return false
			}
		}
	}
	return true
}

func (s *Simulation) snapshot(c *snapshot.Codec) {
	s.experiment.Snapshot(c)
	done := s.done.Load()
	c.Sync(&done)
	s.done.Store(done)
	for i := range s.replicas {
		r := &s.replicas[i]
		r.engine.Snapshot(c)
		if c.Sync(&r.history, &r.cell); len(r.cell) == 0 {
			r.cell = nil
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
	if s.plan.Samples > 0 || s.foreseen {
		return s.expected.Load()
	}
	return max(s.expected.Load(), s.limit())
}
