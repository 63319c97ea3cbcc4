package campaign

import (
	"context"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/sim"
)

// A simulation is the replicas of one point, and the experiment that steers them.
type simulation struct {
	*job
	measures   []measure
	plan       batchmeans.Plan
	experiment *batchmeans.Experiment
	replicas   []replica
	chunk      int64 // slots between chances to pause

	// For the progress bar: slots run, and slots expected.
	done, expected atomic.Int64
}

type replica struct {
	engine *sim.Engine
	cell   batchmeans.Cell // the part of its current cell that it has run
	marks  marks
}

func newSimulation(j *job) (*simulation, error) {
	config, err := j.engineConfig()
	if err != nil {
		return nil, err
	}
	s := &simulation{job: j, measures: j.measures(), chunk: 64 * max(1, int64(5e6/j.cost()/64))}
	s.plan = j.runPlan(s.measures)
	s.experiment = batchmeans.NewExperiment(s.plan)
	s.replicas = make([]replica, s.plan.Replicas)
	for i := range s.replicas {
		s.replicas[i].engine = sim.New(config, j.id.String()+"/"+strconv.Itoa(i))
	}
	return s, nil
}

// A pool is the workers. Whoever computes holds one of its tokens.
type pool chan struct{}

func newPool(workers int) pool { return make(pool, workers) }

func (p pool) do(work func()) {
	p <- struct{}{}
	defer func() { <-p }()
	work()
}

// A checkpoint saves the state of a simulation at intervals, and when it is interrupted.
type checkpoint struct {
	every time.Duration
	save  func(state []byte) error
}

// run simulates to the end of the plan. Where it pauses, and which worker runs
// which replica, has no effect on the digits.
func (s *simulation) run(ctx context.Context, workers pool, c *checkpoint) error {
	saved := time.Now()
	pause := func() bool { return ctx.Err() != nil || c != nil && time.Since(saved) >= c.every }
	for more := true; more; {
		s.expected.Store(int64(min(s.experiment.Forecast(), float64(max(s.plan.Samples, s.plan.MaxSamples)))))
		if s.round(ctx, workers, pause) {
			more = s.experiment.Advance()
			continue
		}
		if c != nil && s.done.Load() > 0 {
			state, err := snapshot.Save(s.snapshot)
			if err == nil {
				err = c.save(state)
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
func (s *simulation) round(ctx context.Context, workers pool, pause func() bool) bool {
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

func (s *simulation) runReplica(i int, pause func() bool) bool {
	r, sinceCheck := &s.replicas[i], int64(0)
	defer func() { s.done.Add(sinceCheck) }()
	for left := s.experiment.Next(i); left > 0; left = s.experiment.Next(i) {
		if r.cell != nil {
			left -= int64(r.cell[colSlots])
		}
		counts := r.engine.Run(min(left, s.chunk))
		if r.cell == nil {
			r.cell = cellOf(&counts)
		} else {
			r.cell = r.cell.Add(cellOf(&counts))
		}
		r.marks.advance(counts.Slots, r.engine)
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

func (s *simulation) snapshot(c *snapshot.Codec) {
	s.experiment.Snapshot(c)
	done := s.done.Load()
	c.Sync(&done)
	s.done.Store(done)
	for i := range s.replicas {
		r := &s.replicas[i]
		r.engine.Snapshot(c)
		if c.Sync(&r.marks, &r.cell); len(r.cell) == 0 {
			r.cell = nil
		}
	}
}

// progress is the share of the point that is done, as far as can be told.
func (s *simulation) progress() float64 {
	if s.expected.Load() == 0 {
		return 0
	}
	return min(0.99, float64(s.done.Load())/float64(s.expected.Load()))
}
