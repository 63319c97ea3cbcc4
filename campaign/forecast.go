package campaign

import (
	"context"
	"errors"
	"slices"
	"time"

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
	entries := c.shard()
	missing := missingFrom(stored, entries)
	f := Forecast{Points: len(entries), Skipped: c.skipped, Stored: len(entries) - len(missing)}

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
func (c *Campaign) timePoint(ctx context.Context, e entry) (float64, error) {
	start := time.Now()
	j, err := c.job(e)
	if err != nil {
		return 0, err
	}
	j.solve()
	fixed := time.Since(start).Seconds()
	if c.options.ModelOnly {
		return fixed, nil
	}
	s, err := newSimulation(j)
	if err != nil {
		return 0, err
	}
	slice, cancel := context.WithTimeout(ctx, forecastSlice)
	defer cancel()
	start = time.Now()
	if err = s.run(slice, newPool(1), nil); errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		slots := float64(max(s.done.Load(), 1))
		return fixed + time.Since(start).Seconds()*max(float64(s.expected.Load())/slots, 1.2), nil
	}
	return fixed + time.Since(start).Seconds(), err
}

// UnfinishedShards lists the shards that still have points to compute, if the
// campaign is split into that many.
func (c *Campaign) UnfinishedShards(shards int) (unfinished []int, err error) {
	stored, err := c.openStore()
	for i, e := range c.entries {
		if stored == nil || !stored.Has(e.id) {
			unfinished = append(unfinished, i%shards)
		}
	}
	slices.Sort(unfinished)
	return slices.Compact(unfinished), err
}
