package predict

import (
	"context"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A Design is a choice of the sensing keys that the optimiser searches.
type Design struct {
	Kappa, Groups int
	ObserveTime   float64
}

// DescribesTraffic reports whether the optimiser can go by the model alone. The user who asks
// for the paper's analysis wants just that.
func DescribesTraffic(p *point.Point) bool {
	return chainIsExact(p) || p.Analysis == scenarios.Paper && !p.Transient()
}

// BestDesigns returns up to count designs, best first. The point needs only its PUs resolved. Where the model does
// not describe the traffic they are only a start, so they come from the quickest chain.
func BestDesigns(ctx context.Context, p *point.Point, count int) (designs []Design, err error) {
	switch {
	case !p.HasMAC():
		return nil, point.Conflict(
			"the sensing layer alone has no throughput to optimise; use microscopic or macroscopic", "model")
	case !HasChain(p) || p.Protocol.Chain == registry.SplitPhase:
		return nil, point.Conflict("the search for a sensing design has no model of this MAC; "+
			"give --vary, such as --vary sensing.observe_time=10us:200us", "model", "mac.access", "mac.control")
	case p.PUs.Periods == nil && !p.PUs.ByLaws:
		return nil, point.Conflict("the search for a sensing design knows nothing of these PUs; give --vary", "pu.process")
	case p.Queued():
		return nil, point.Conflict("with queues, throughput is the load whatever the design; "+
			"give --vary, and a goal such as --minimize delay", "su.arrival_rate")
	}
	problem := analytic.Problem{Network: Network(p), Sensing: point.Sensing(p), Frame: point.Frame(p)}
	if !DescribesTraffic(p) {
		problem.Network.MeanBusy = 0
	}
	best, err := problem.Optimize(ctx, count)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		return nil, point.Conflict(err.Error()+"; relax that", "sensing.max_delay", "sensing.detection",
			"sensing.report_error", "su.packet_size", "network.slot", "network.channels", "network.nodes")
	}
	for _, d := range best {
		designs = append(designs, Design{d.Kappa, d.Groups, d.ObserveTime})
	}
	return designs, nil
}

// AddDesign adds the point's sensing design, as further metrics.
func (r *Result) AddDesign(p *point.Point) {
	r.add(results.Kappa, float64(p.Kappa), true)
	r.add(results.Groups, float64(p.Groups), true)
	r.add(results.ObserveTime, p.ObserveTime, true)
	r.add(results.DetectionTime, p.Quality.DetectionTime, true)
	r.add(results.WorstDetectionTime, p.Quality.WorstDetectionTime, true)
}
