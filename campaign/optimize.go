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

// apply does nothing for a nil design.
func (d *rankedDesign) apply(p *scenarios.Params) {
	if d != nil {
		p.Detector, p.Kappa, p.Groups, p.ObserveTime = scenarios.EnergyDetector, d.Kappa, d.Groups, d.ObserveTime
	}
}

// designID keeps a design's record, which has more metrics, apart from that of a
// plain run of the same parameters. Their digits are the same.
func designID(id results.PointID, rank int) results.PointID {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s design %d", id, rank))
	return results.PointID(binary.BigEndian.Uint64(sum[:]))
}

// bestDesigns returns those of a point, best first.
func (c *Campaign) bestDesigns(ctx context.Context, index int) (designs []*rankedDesign, err error) {
	params, err := c.scenario.Point(index,
		(&rankedDesign{Design: predict.Design{Kappa: 1, Groups: 1, ObserveTime: 1}}).apply)
	if err != nil {
		return nil, err
	}
	p, err := c.resolver.Traffic(params)
	if err != nil {
		return nil, err
	}
	best, err := predict.BestDesigns(ctx, p, c.options.Designs)
	for i, d := range best {
		designs = append(designs, &rankedDesign{d, i + 1})
	}
	return designs, err
}
