package campaign

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// withDesign returns the change that gives a point a design, or none for nil.
func withDesign(d *predict.Design) func(*scenarios.Params) {
	return func(p *scenarios.Params) {
		if d != nil {
			p.Detector, p.Kappa, p.Groups, p.ObserveTime = scenarios.EnergyDetector, d.Kappa, d.Groups, d.ObserveTime
		}
	}
}

// designID keeps a design's record, which has more metrics, apart from that of a
// plain run of the same parameters. Their digits are the same.
func designID(id results.PointID, rank int) results.PointID {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s design %d", id, rank))
	return results.PointID(binary.BigEndian.Uint64(sum[:]))
}

// optimize returns a task for each of a point's best designs.
func (c *Campaign) optimize(ctx context.Context, index int) (tasks []task, err error) {
	params, err := c.scenario.Point(index, withDesign(&predict.Design{Kappa: 1, Groups: 1, ObserveTime: 1}))
	if err != nil {
		return nil, err
	}
	p, err := c.resolver.Traffic(params)
	if err != nil {
		return nil, err
	}
	best, err := predict.BestDesigns(ctx, p, c.options.Designs)
	if err != nil {
		return nil, err
	}
	for i := range best {
		t := task{index: index, design: &best[i], rank: i + 1}
		if p, err = c.resolve(t); err != nil {
			return nil, err
		}
		t.id = designID(p.ID, t.rank)
		tasks = append(tasks, t)
	}
	return tasks, nil
}
