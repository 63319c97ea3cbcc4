package campaign

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/internal/random"
)

// A Forecast says what Run would do.
type Forecast struct {
	Points  int // in this shard
	Skipped int // as infeasible, in the whole scenario
	Stored  int // of Points, already in the folder
	Time    time.Duration
}

const forecastPoints, forecastSlice = 60, 40 * time.Millisecond

// Forecast times a sample of the missing points for a moment each, and stores nothing.
func (c *Campaign) Forecast(ctx context.Context) (Forecast, error) {
	stored, err := c.openStore()
	if err != nil {
		return Forecast{}, err
	}
	tasks := c.shard()
	missing := missingFrom(stored, tasks)
	f := Forecast{Points: len(tasks), Skipped: c.skipped, Stored: len(tasks) - len(missing)}

	// One point at random from each stretch, since a fixed stride can fall in step with the sweep.
	stream, samples := random.New("", "forecast"), min(len(missing), forecastPoints)
	var seconds float64
	for i := range samples {
		from, to := i*len(missing)/samples, (i+1)*len(missing)/samples
		took, err := c.timePoint(ctx, missing[from+stream.Below(to-from)])
		if err != nil {
			return f, err
		}
		seconds += took * float64(to-from)
	}
	f.Time = time.Duration(min(seconds/float64(c.options.Workers), 9e9) * float64(time.Second))
	return f, nil
}

// timePoint returns the seconds that a point would take on one worker.
func (c *Campaign) timePoint(ctx context.Context, t task) (float64, error) {
	start := time.Now()
	p, err := c.resolve(t)
	if err != nil {
		return 0, err
	}
	predict.Solve(p)
	fixed := time.Since(start).Seconds()
	if c.options.ModelOnly {
		return fixed, nil
	}
	s, err := estimate.New(p)
	if err != nil {
		return 0, err
	}
	slice, cancel := context.WithTimeout(ctx, forecastSlice)
	defer cancel()
	start = time.Now()
	if err = s.Run(slice, estimate.NewPool(1), nil); errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		done, expected := s.Progress()
		return fixed + time.Since(start).Seconds()*max(float64(expected)/float64(max(done, 1)), 1.2), nil
	}
	return fixed + time.Since(start).Seconds(), err
}

// UnfinishedShards lists the shards that still have points to compute, if the
// campaign is split into that many.
func (c *Campaign) UnfinishedShards(shards int) (unfinished []int, err error) {
	stored, err := c.openStore()
	for i, t := range c.tasks {
		if stored == nil || !stored.Has(t.id) {
			unfinished = append(unfinished, i%shards)
		}
	}
	slices.Sort(unfinished)
	return slices.Compact(unfinished), err
}
