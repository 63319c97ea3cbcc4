package estimate

import (
	"cmp"
	"context"
	"runtime"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/sim"
)

// Trace shows slots of a point's first replica to see, after the warm-up that a run would find.
// With pusOnly it shows sensing rounds, and runs no MAC.
func Trace(ctx context.Context, p *point.Point, slots int64, pusOnly bool, see func([]boundary.Use) error) error {
	s, err := NewTrial(p, "", 0, p.Confidence)
	if err != nil {
		return err
	}
	config, warmup := s.members[0].replicaConfig(new(draws)), int64(0)
	if pusOnly {
		config.Internal.Nodes, config.Sensing, config.Interval = nil, nodes.Sensing{}, 1
	} else if p.HasMAC() {
		config.Internal.Nodes.ChannelsAlike = false
	}
	if !pusOnly && p.HasMAC() && !p.Transient() {
		for pool := NewPool(runtime.GOMAXPROCS(0)); s.experiment.Total() == nil && ctx.Err() == nil; {
			if finished, err := s.round(ctx, pool, func() bool { return ctx.Err() != nil }); err != nil {
				return err
			} else if finished && !s.experiment.Advance() {
				break
			}
		}
		warmup, _ = s.experiment.Warmup()
	}
	engine, slot := sim.New(config, p.ID.String()+"/0"), -warmup
	engine.Trace(func(uses []boundary.Use) {
		slot++
		if slot > 0 && slot <= slots && err == nil {
			err = see(uses)
		}
	})
	// Whole stretches keep a short trace the beginning of a longer one.
	broken := breach.Guard(func() {
		for slot < slots && err == nil && ctx.Err() == nil {
			engine.Run(1024)
		}
	})
	return cmp.Or(broken, err, context.Cause(ctx))
}
