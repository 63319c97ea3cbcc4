package predict

import (
	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

var (
	chainKeys   = point.KeysOf(point.SensingKeys, point.RunKeys, point.PUKeys, point.MACKeys)
	chainSolver = solver{keys: chainKeys, isExact: chainIsExact, solve: (*Result).solveMAC}
)

var chains memo.Cache[analytic.Network, analytic.Steady]

func (r *Result) solveMAC(p *point.Point) {
	r.Lacks = lacks(p)
	if r.Lacks != "" {
		return
	}
	n := Network(p)
	var s analytic.Steady
	var err error
	if solvesExactly(p) || n.Paper {
		s, err = chains.Get(n, n.Solve)
	} else {
		s, err = anyLaw(p, n)
	}
	if err != nil {
		if !p.Queued() {
			r.lacksValue(err)
		}
		return
	}
	if p.Queued() {
		// Saturated nodes end packets as fast as this MAC can.
		capacity := s.Ended * 1e6 / p.Slot / float64(p.Nodes)
		if p.ArrivalRate < capacity {
			return
		}
		r.Overload = remark.New(remark.Overload, "overload: the offered load of %g packets/s per node exceeds the %.4g "+
			"that this MAC can carry, so delay only reflects su.queue; lower su.arrival_rate", p.ArrivalRate,
			capacity)
		r.NearOverload = r.Overload
		if p.ArrivalRate < 1.2*capacity { // Further above it, only a run that is far too short leaves the trial in doubt.
			r.NearOverload = remark.New(remark.Overload, "the offered load of %g packets/s per node is just above the %.4g "+
				"that the model gives this MAC, so the queues may be in a state that will not last; lower su.arrival_rate",
				p.ArrivalRate, capacity)
		}
	}
	exact, weak := chainIsExact(p), weakness(p, n, s)
	r.sayWhatIsWeak(p, weak)
	r.add(results.Throughput, p.Layout.Share*p.Capacity*n.Delivered()*n.Useful(s), exact)
	r.add(results.ActiveChannels, s.Active, exact)
	r.add(results.Connections, s.Connections, exact)
	// The paper's macroscopic formula knows nothing of drops.
	if s.Ended > 0 && !weak.Drops && (!p.Traits.LongRounds || !n.Paper) {
		r.add(results.DropProbability, s.Dropped/s.Ended, exact)
		lost := s.Dropped
		if n.Terminate {
			lost += n.Error * (s.Active - n.Finish*n.Useful(s))
		}
		r.add(results.LossProbability, lost/s.Ended, exact)
	}
	if n.Activity > 0 && !weak.Interference {
		// With PU memory, priority decides which connections stay paused, and the chain does not know it.
		r.add(results.PUInterference, s.Interfering/(n.Activity*float64(p.Channels-p.FirstData())),
			exact && (p.PUs.Memoryless || !n.Buffer || !n.Switch))
	}
	if exact && p.Tallied() != boundary.NoLevel {
		r.addDistribution(p, n)
	}
}

func (r *Result) addDistribution(p *point.Point, n analytic.Network) {
	name := results.ActiveChannelsCDF
	law, connections, err := n.Levels()
	if p.Tallied() == boundary.ConnectionsLevel {
		name, law = results.ConnectionsCDF, connections
	}
	for level := 0; err == nil && level < len(law); level++ {
		r.add(name.At(float64(level)), floats.Sum(law[:level+1])/floats.Sum(law), true)
	}
}

// lacks names what no chain comes near: a key that they have not been taught, or a value of one that they have.
func lacks(p *point.Point) string {
	switch {
	case p.Protocol.Chain == registry.NoFamily:
		return "mac.control: " + string(p.Control)
	case p.Beyond(chainKeys) != "":
		return unknownKey(p, chainKeys)
	case p.Protocol.Chain == registry.SplitPhase && (!solvesExactly(p) || p.Traits.LongRounds):
		return "mac.control: " + string(p.Control) + ", but for equal PUs without memory in the microscopic model"
	case p.TimesOut():
		return "mac.max_pause"
	case p.HasPolicy() && !p.ChannelsAlike():
		return "mac.channel_choice: " + string(p.ChannelChoice)
	case p.OnMiss == scenarios.Retransmit && p.Traits.LongRounds:
		return "mac.on_miss: retransmit"
	}
	return ""
}

// chainIsExact reports whether Network describes the point as it is.
func chainIsExact(p *point.Point) bool {
	switch {
	case !solvesExactly(p), p.Quality.Uneven, p.Queued(), !p.PacketLaw.Memoryless(), lacks(p) != "":
		return false
	case p.OnMiss == scenarios.Retransmit && !p.PUs.Memoryless && p.Pauses() && p.Scheme.Switches():
		return false // It would need the interference, which the priorities decide.
	}
	return p.Analysis != scenarios.Paper || p.PUs.Memoryless && !p.Traits.LongRounds
}
