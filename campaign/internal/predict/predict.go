// Package predict solves one point: it sets up the chains, and says whether the
// model is exact there.
//
// It knows nothing of the engine.
package predict

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// A Result is what the model has to say of a point.
type Result struct {
	Predictions []Prediction
	// Overload, if set, says that the load is more than the MAC can carry. The first
	// Saturated predictions are then those of the saturated network.
	Overload  string
	Saturated int
	Warnings  []string
	Notes     []string
	// Lacks names what the MAC has that no chain comes near, if anything.
	Lacks string
}

// A Prediction is the model's value of one metric.
type Prediction struct {
	Name  results.MetricName
	Value float64
	Exact bool
}

func (r *Result) add(name results.MetricName, value float64, exact bool) {
	r.Predictions = append(r.Predictions, Prediction{name, value, exact})
}

// Find returns the prediction of a metric, if there is one.
func (r *Result) Find(name results.MetricName) (Prediction, bool) {
	i := slices.IndexFunc(r.Predictions, func(p Prediction) bool { return p.Name == name })
	if i < 0 {
		return Prediction{}, false
	}
	return r.Predictions[i], true
}

// MayBeExact reports whether the point's main metrics can have exact values.
func MayBeExact(p *point.Point) bool {
	return !p.HasMAC() || p.Decentralized() && decentralizedIsExact(p) || chainIsExact(p)
}

// HasMeasuredError reports whether the point's throughput can have a value whose error is known, if not exactly.
func HasMeasuredError(p *point.Point) bool {
	return p.HasPackets() && lacks(p) == "" && !p.Queued() && !p.Quality.Uneven && p.PacketLaw.Family == traffic.Geometric &&
		p.Analysis != scenarios.Paper
}

// Solve gives the values that the model has for a point.
func Solve(p *point.Point) Result {
	r, known := Result{Predictions: make([]Prediction, 0, 12)}, p.PUs.Source != point.Custom
	if known {
		if p.Decentralized() {
			r.solveDecentralized(p)
		} else if p.HasMAC() {
			r.solveMAC(p)
			r.Saturated = len(r.Predictions)
		}
		r.add(results.PUActivity, p.PUs.MeanActivity(0), true)
	}
	if r.add(results.Detection, p.Quality.Detection, true); p.FixesAlarms() {
		r.add(results.MissProbability, p.Quality.Miss, true)
	}
	r.add(results.FalseAlarm, p.Quality.FalseAlarm, true)
	if p.Cooperates() {
		// Uneven groups report at unequal length, which matters when the channels differ.
		even := !p.UnevenGroups() && (p.Groups == 1 || len(p.LinearSNRs()) == 1) || p.PUs.Alike()
		r.add(results.ReportBits, p.Quality.ReportBits, even && known)
		r.add(results.QuietTime, p.Quality.QuietTime, even && known)
	}
	return r
}

var chains memo.Cache[analytic.Network, analytic.Steady]

func (r *Result) solveMAC(p *point.Point) {
	if r.Lacks = lacks(p); r.Lacks != "" {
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
		r.Overload = fmt.Sprintf("overload: the offered load of %g packets/s per node exceeds the %.4g "+
			"that this MAC can carry, so delay only reflects su.queue; lower su.arrival_rate", p.ArrivalRate,
			capacity)
	}
	exact, weak := chainIsExact(p), weakness(p, n, s)
	r.sayWhatIsWeak(p, weak)
	r.add(results.Throughput, p.Layout.Share*p.Capacity*n.Delivered()*n.Useful(s), exact)
	r.add(results.ActiveChannels, s.Active, exact)
	r.add(results.Connections, s.Connections, exact)
	// The paper's macroscopic formula knows nothing of drops.
	if s.Ended > 0 && !weak.Drops && (!p.Macroscopic() || !n.Paper) {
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

func (r *Result) lacksValue(err error) {
	r.Warnings = append(r.Warnings, "the model has no value for the MAC: "+err.Error()+"; rely on the simulation")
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

func lacks(p *point.Point) string {
	switch {
	case p.Protocol.Chain == registry.NoFamily:
		return "mac.control: " + string(p.Control)
	case !p.Aloha():
		return "mac.access: " + string(p.AccessScheme)
	case p.Point.Classes != nil:
		return "classes"
	case p.Transient():
		return "run.horizon"
	case p.Protocol.Chain == registry.SplitPhase && (!solvesExactly(p) || p.Macroscopic()):
		return "mac.control: " + string(p.Control) + ", but for equal PUs without memory in the microscopic model"
	case p.TimesOut():
		return "mac.max_pause"
	case p.HasPolicy() && !p.ChannelsAlike():
		return "mac.channel_choice: " + string(p.ChannelChoice)
	case p.Width > 1:
		return "pu.width"
	case p.OnMiss == scenarios.Retransmit && p.Macroscopic():
		return "mac.on_miss: retransmit"
	}
	return ""
}

// chainIsExact reports whether Network describes the point as it is.
func chainIsExact(p *point.Point) bool {
	switch {
	case !solvesExactly(p), p.Quality.Uneven, p.Queued(), p.PacketLaw.Family != traffic.Geometric, lacks(p) != "":
		return false
	case p.OnMiss == scenarios.Retransmit && !p.PUs.Memoryless && p.Pauses() && p.Scheme.Switches():
		return false // It would need the interference, which the priorities decide.
	}
	return p.Analysis != scenarios.Paper || p.PUs.Memoryless && !p.Macroscopic()
}
