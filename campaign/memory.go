package campaign

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/internal/memory"
	"github.com/osasim/osasim/scenarios"
)

// budget is the bytes that running points may hold. The rest is for the plan and for garbage.
func (o *Options) budget() float64 { return heapShare * o.limit().Bytes }

const heapShare = 0.6

func (o *Options) limit() memory.Limit {
	if o.Memory > 0 {
		return memory.Limit{Bytes: o.Memory, Source: "what each task asks for"}
	}
	return memory.Available()
}

// bytesFor is what computing a point takes. Saving its state takes as much again.
func bytesFor(p *point.Point, o *Options) float64 {
	bytes := predict.Bytes(p)
	if o.ModelOnly {
		return bytes
	}
	simulation := estimate.FootprintOf(p).Bytes()
	if o.Dir != "" {
		simulation *= 2
	}
	return bytes + simulation
}

// checkMemory refuses a point that would not fit even alone. Its replicas cannot be made fewer to
// suit the machine, since they decide its digits.
func checkMemory(o *Options, p *point.Point) *scenarios.Conflict {
	need := bytesFor(p, o)
	if need <= o.budget() {
		return nil
	}
	f, keys := estimate.FootprintOf(p), []string{"network.nodes", "network.channels"}
	switch each := need / float64(f.Replicas); {
	case o.ModelOnly || 2*predict.Bytes(p) > need:
		keys = []string{"network.channels"}
	case f.History > max(f.Network, f.Packets):
		keys = []string{"mac.history", "network.channels"}
	case f.Packets > f.Network && f.Packets > f.Cells/float64(f.Replicas) && p.Replicas == scenarios.Auto:
		keys = append([]string{"su.queue", "run.replicas"}, keys...)
	case f.Replicas > 1 && each <= o.budget():
		keys = append([]string{"run.replicas"}, keys...)
	}
	return &scenarios.Conflict{Keys: keys, Reason: fmt.Sprintf(
		"this point may need %s of memory, and osasim can use %s of %v; lower %s, or ask for more memory",
		memory.Size(need), memory.Size(o.budget()), o.limit(), strings.Join(keys[:min(len(keys), 2)], " or "))}
}

// checkPlanMemory refuses a sweep whose list of points would not fit.
func checkPlanMemory(s *scenarios.Scenario, o *Options) error {
	each := 40.0
	if o.Dir != "" {
		each = 150 // The stored plan, and the index of the records.
	}
	if need := each * float64(s.Len()); need > o.budget() {
		return fmt.Errorf("%s: sweep: %d points need %s of memory, and osasim can use %s of %v; use a larger step, "+
			"or split the campaign", s.Path, s.Len(), memory.Size(need), memory.Size(o.budget()), o.limit())
	}
	return nil
}

// room lets as many points run at once as fit into memory.
var room = sync.OnceValue(func() *semaphore.Weighted { return semaphore.NewWeighted(int64(new(Options).budget())) })

// withRoom waits until the points fit, and then does the work.
func withRoom(ctx context.Context, o *Options, points []*point.Point, work func() error) error {
	need := 0.0
	for _, p := range points {
		need += bytesFor(p, o)
	}
	if need > o.budget() {
		return fmt.Errorf("the %d points of a comparison may need %s of memory, and osasim can use %s of %v; "+
			"compare fewer at once",
			len(points), memory.Size(need), memory.Size(o.budget()), o.limit())
	}
	bytes := int64(min(need, new(Options).budget()))
	if room().Acquire(ctx, bytes) != nil {
		return context.Cause(ctx)
	}
	defer room().Release(bytes)
	return work()
}
