package campaign

import (
	"cmp"
	"context"
	"maps"
	"math"
	"sync/atomic"
	"time"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/snapshot"
)

// A journal keeps the outcomes of a job that runs many short trials. The job depends on nothing else, so it resumes
// by going through them again.
type journal[T any] struct {
	campaign *Campaign
	slotsOf  func(T) int64 // 0 for an outcome of the model, which is not worth keeping
	entries  map[string]T

	workers    estimate.Pool
	checkpoint *estimate.Checkpoint
	saved      time.Time
	slots      atomic.Int64
}

func newJournal[T any](c *Campaign, slotsOf func(T) int64) *journal[T] {
	return &journal[T]{campaign: c, slotsOf: slotsOf, entries: map[string]T{}}
}

func (j *journal[T]) Restore(state []byte) error {
	err := snapshot.Restore(state, j.snapshot)
	for _, o := range j.entries {
		j.slots.Add(j.slotsOf(o))
	}
	return err
}

// Progress expects nothing, since the trials so far decide how many follow.
func (j *journal[T]) Progress() (done, expected int64) { return j.slots.Load(), 0 }

func (j *journal[T]) MostSlots() int64 { return math.MaxInt64 }

// during runs the job, and saves the journal if it is interrupted.
func (j *journal[T]) during(ctx context.Context, workers estimate.Pool, c *estimate.Checkpoint, run func() error) error {
	j.workers, j.checkpoint, j.saved = workers, c, time.Now()
	err := run()
	if ctx.Err() != nil {
		return cmp.Or(j.save(), err)
	}
	return err
}

func (j *journal[T]) save() error {
	if j.checkpoint == nil || len(j.entries) == 0 {
		return nil
	}
	state, err := snapshot.Save(j.snapshot)
	if err != nil {
		return err
	}
	j.saved = time.Now()
	return j.checkpoint.Save(state)
}

// each gives the outcomes of count trials, and computes those that the journal lacks.
func (j *journal[T]) each(
	ctx context.Context, count int, name func(i int) string, compute func(ctx context.Context, i int) (T, error),
) ([]T, error) {
	outcomes, known := make([]T, count), maps.Clone(j.entries)
	err := inOrder(ctx, cap(j.workers), count,
		func(ctx context.Context, i int) (T, error) {
			if o, ok := known[name(i)]; ok {
				return o, nil
			}
			return compute(ctx, i)
		},
		func(i int, o T) error {
			outcomes[i] = o
			if j.slotsOf(o) > 0 {
				j.entries[name(i)] = o
			}
			if j.checkpoint != nil && time.Since(j.saved) >= j.checkpoint.Every {
				return j.save()
			}
			return nil
		})
	return outcomes, err
}

func (j *journal[T]) simulate(
	ctx context.Context, p *point.Point, start func() (*estimate.Simulation, error),
) (found estimate.Result, err error) {
	err = withRoom(ctx, &j.campaign.options, []*point.Point{p}, func() error {
		s, err := start()
		if err != nil {
			return err
		}
		if err = s.Run(ctx, j.workers, nil); err == nil {
			found = s.Result()
		}
		done, _ := s.Progress()
		j.slots.Add(done)
		return err
	})
	return found, err
}

func (j *journal[T]) snapshot(c *snapshot.Codec) { c.Sync(&j.entries) }
