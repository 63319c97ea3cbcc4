package campaign

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A design is what the optimiser chose for a point.
type design struct {
	kappa, groups int
	observeTime   float64
	rank          int
}

// apply does nothing for a nil design.
func (d *design) apply(p *scenarios.Params) {
	if d != nil {
		p.Detector, p.Kappa, p.Groups, p.ObserveTime = scenarios.EnergyDetector, d.kappa, d.groups, d.observeTime
	}
}

// designID keeps a design's record, which has more metrics, apart from that of a
// plain run of the same parameters. Their digits are the same.
func designID(id results.PointID, rank int) results.PointID {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s design %d", id, rank))
	return results.PointID(binary.BigEndian.Uint64(sum[:]))
}

// optimize returns an entry for each of a point's best designs.
func (c *Campaign) optimize(ctx context.Context, index int) (entries []entry, err error) {
	p, err := c.scenario.Point(index, (&design{kappa: 1, groups: 1, observeTime: 1}).apply)
	if err != nil {
		return nil, err
	}
	j := &job{Point: p, library: c.library, layout: analytic.Layout{PacketSlots: 1}}
	switch {
	case !j.hasMAC():
		return nil, conflict("the sensing layer alone has no throughput to optimise; use microscopic or macroscopic", "model")
	case j.Queued():
		return nil, conflict("the optimiser needs the model, which covers only saturated nodes; use saturated", "su.arrival_rate")
	}
	if j.pus, err = c.library.pus(p); err != nil {
		return nil, err
	}
	best, err := analytic.Problem{Network: j.network(), Sensing: j.sensing(), Frame: j.frame()}.Optimize(ctx, c.options.Designs)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		return nil, conflict(err.Error() + "; relax that")
	}
	for i, d := range best {
		e := entry{index: index, design: &design{d.Kappa, d.Groups, d.ObserveTime, i + 1}}
		if j, err = c.job(e); err != nil {
			return nil, err
		}
		e.id = designID(j.id, j.rank)
		entries = append(entries, e)
	}
	return entries, nil
}
