package campaign

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/campaign/internal/sobol"
	"github.com/osasim/osasim/internal/random"
)

// A Forecast says what Run would do.
type Forecast struct {
	Points  int // in this shard
	Skipped int // as infeasible, in the whole scenario
	Stored  int // of Points, already in the folder
	Time    time.Duration
	// Most is Time, unless some of the points that were tried ran too briefly to show how long
	// they need. Then it is the time if those run to their cap.
	Most time.Duration
	// Unknown says that a search did not end while it was tried. Time is then only a least value, and so is Most.
	Unknown bool
}

// A point is tried for a slice, and for more of them while its length is unclear and time is left.
const (
	forecastPoints = 60
	forecastSlice  = 40 * time.Millisecond
	forecastSlices = 10
	forecastTime   = 4 * time.Second
)

// Forecast times a sample of the missing points for a moment each, and stores nothing.
func (c *Campaign) Forecast(ctx context.Context) (Forecast, error) {
	stored, err := c.openStore()
	if err != nil {
		return Forecast{}, err
	}
	tasks := c.shard()
	missing := c.missingFrom(stored, tasks)
	f := Forecast{Points: len(tasks), Skipped: c.skipped, Stored: len(tasks) - len(missing)}

	// One point at random from each stretch, since a fixed stride can fall in step with the sweep.
	stream, samples := random.New("", "forecast"), min(len(missing), forecastPoints)
	var likely, most float64
	deadline, parallel := time.Now().Add(forecastTime), 1
	for i := range samples {
		from, to := i*len(missing)/samples, (i+1)*len(missing)/samples
		cost, err := c.timePoint(ctx, missing[from+stream.Below(to-from)], deadline)
		if err != nil {
			return f, err
		}
		likely, most = likely+cost.likely*float64(to-from), most+cost.most*float64(to-from)
		f.Unknown, parallel = f.Unknown || cost.unknown, max(parallel, cost.replicas*len(missing))
	}
	duration := func(seconds float64) time.Duration {
		return time.Duration(min(seconds/float64(min(c.options.Workers, parallel)), 9e9) * float64(time.Second))
	}
	f.Time, f.Most = duration(likely), duration(most)
	return f, nil
}

// A pointCost is in seconds of one worker.
type pointCost struct {
	likely, most float64
	replicas     int
	unknown      bool
}

func (c *Campaign) timePoint(ctx context.Context, t task, deadline time.Time) (pointCost, error) {
	start := time.Now()
	points, err := c.questionOf(t).points(c, t)
	if err != nil {
		return pointCost{}, err
	}
	replicas := c.options.Workers
	for _, p := range points {
		predict.Solve(p)
		if c.options.ModelOnly {
			replicas = 1
		} else {
			replicas = estimate.FootprintOf(p).Replicas
		}
	}
	s, err := c.questionOf(t).start(c, t, points)
	if err != nil {
		return pointCost{}, err
	}
	if indices, ok := s.(*sensitivityJob); ok {
		return indices.cost(ctx)
	}
	fixed := time.Since(start)
	for tries := 1; ; tries++ {
		slice, cancel := context.WithTimeout(ctx, forecastSlice)
		err = s.Run(slice, estimate.NewPool(1), nil)
		cancel()
		cost := pointCost{likely: time.Since(start).Seconds(), most: time.Since(start).Seconds(), replicas: replicas}
		if !errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil {
			return cost, err
		}
		done, expected := s.Progress()
		cost.unknown = s.MostSlots() == math.MaxInt64
		if cost.unknown {
			return cost, nil
		}
		if most := s.MostSlots(); most == expected || tries == forecastSlices || time.Now().After(deadline) {
			perSlot := (time.Since(start) - fixed).Seconds() / float64(max(done, 1))
			cost.likely += perSlot * max(float64(expected-done), 0.2*float64(done))
			cost.most = max(cost.likely, cost.most+perSlot*float64(most-done))
			return cost, nil
		}
	}
}

// UnfinishedShards lists the shards that still have points to compute, if the
// campaign is split into that many.
func (c *Campaign) UnfinishedShards(shards int) (unfinished []int, err error) {
	stored, err := c.openStore()
	for i, t := range c.tasks {
		if !c.isStored(stored, t) {
			unfinished = append(unfinished, i%shards)
		}
	}
	slices.Sort(unfinished)
	return slices.Compact(unfinished), err
}

// cost times a few designs. The indices take the first sample at least, and then as many more as their precision needs.
func (j *sensitivityJob) cost(ctx context.Context) (pointCost, error) {
	keys := len(j.campaign.scenario.Search.Vary)
	start, tried, most := time.Now(), 0, mostSolvedRows
	j.workers = estimate.NewPool(1)
	for _, d := range sobol.Designs("forecast", keys, 0, 1) {
		e, err := j.evaluate(ctx, d)
		if _, undefined := errors.AsType[undefinedError](err); undefined {
			return pointCost{replicas: 1}, nil // The run will end as soon, and say why.
		} else if err != nil {
			return pointCost{}, err
		}
		if e.Slots > 0 {
			most = mostSimulatedRows
		}
		tried++
		if time.Since(start) > forecastSlices*forecastSlice {
			break
		}
	}
	perRow := time.Since(start).Seconds() / float64(tried) * float64(sobol.Scrambles*(keys+2))
	return pointCost{
		likely:   perRow * float64(cmp.Or(j.fixedRows(), firstRows)),
		most:     perRow * float64(cmp.Or(j.fixedRows(), most)),
		replicas: j.campaign.options.Workers,
	}, nil
}
