package point

import (
	"fmt"
	"slices"

	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// registered is a band that a program has brought. Nothing is known of it.
var registered = source{
	applies: func(p *scenarios.Point) bool { return p.Process != "" },
	resolve: func(_ *Resolver, p *scenarios.Point) (PUs, error) {
		var band traffic.BandModel
		var refusal error
		if err := breach.Guard(func() {
			band, refusal = traffic.LookupBand(p.Process)(traffic.BandSettings{
				Activity: slices.Clone(p.Activity), MeanBusy: slices.Clone(p.MeanBusy), Round: p.Slot * float64(p.Interval()),
			})
		}); err != nil {
			return PUs{}, err
		} else if refusal != nil {
			return PUs{}, Conflict(fmt.Sprintf("%s refuses this point: %v", p.Process, refusal), "pu.process", "pu.activity",
				"pu.mean_busy")
		}
		models := slices.Repeat([]traffic.Model{traffic.Together(band)}, p.Channels)
		return PUs{Models: given(models), Activity: p.Activity, MeanBusy: p.MeanBusy, Identity: p.Process}, nil
	},
}
