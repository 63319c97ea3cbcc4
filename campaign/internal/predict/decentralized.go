package predict

import (
	"math"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/results"
)

var decentralizedSolver = solver{
	keys: point.KeysOf(point.SensingKeys, point.RunKeys, point.PUKeys,
		"pu.width pu.regimes pu.arrival_rate pu.start run.horizon mac.access_probability mac.channel_choice mac.feedback"),
	isExact: decentralizedIsExact, solve: (*Result).solveDecentralized,
}

// decentralizedIsExact holds for random under any law, and for one myopic node that senses Markov channels perfectly.
func decentralizedIsExact(p *point.Point) bool {
	if !p.ChannelsSenseAlike() {
		return false
	}
	return p.ChannelChoice == "random" && p.PUs.KnownActivity ||
		p.ChannelChoice == "myopic" && p.Nodes == 1 && p.PUs.Geometric && p.PUs.Alike() &&
			p.Width == 1 && p.Quality.Miss == 0 && p.Quality.FalseAlarm == 0 && !p.Transient()
}

func (r *Result) solveDecentralized(p *point.Point) {
	if !decentralizedIsExact(p) {
		r.Lacks = "mac.channel_choice: " + string(p.ChannelChoice) + " here"
		return
	}
	rate := p.Layout.Share * p.Capacity
	if p.ChannelChoice == "myopic" {
		if idle, err := analytic.Myopic(p.Channels, p.PUs.Activity[0], p.PUs.MeanBusy[0]); err != nil {
			r.lacksValue(err)
		} else {
			r.add(results.Throughput, rate*p.Access*idle, true)
		}
		return
	}
	// A node sends on the channel that it has picked with one chance if that is idle, and with another if not.
	q, nodes, channels := p.PUs.MeanActivity(0), float64(p.Nodes), float64(p.Channels)
	onIdle, onBusy := p.Access*(1-p.Quality.FalseAlarm), p.Access*p.Quality.Miss
	alone := func(sends float64) float64 { return sends * math.Pow(1-sends/channels, nodes-1) }
	delivered := nodes * (1 - q) * alone(onIdle)
	r.add(results.Throughput, rate*delivered, true)
	if q > 0 {
		r.add(results.PUInterference, -math.Expm1(nodes*math.Log1p(-onBusy/channels)), true)
	}
	if sent := (1-q)*onIdle + q*onBusy; sent > 0 {
		r.add(results.CollisionProbability, max(0, 1-((1-q)*alone(onIdle)+q*alone(onBusy))/sent), true)
	}
	if p.Transient() {
		r.add(results.Regret, *p.Horizon*(p.BestDelivered()-delivered), true)
	}
}
