package predict

import (
	"cmp"
	"math"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/scenarios"
)

var controls = map[scenarios.Control]analytic.Control{
	scenarios.DCC: analytic.DCC, scenarios.DCCShared: analytic.DCCShared, scenarios.HCC: analytic.HCC,
}

// Network is the nearest that the MAC chains come to the point: equal channels,
// geometric PUs of the same means, geometric packets and saturated nodes.
func Network(p *point.Point) analytic.Network {
	n := analytic.Network{
		Channels: p.Channels, Nodes: p.Nodes, Control: controls[p.Control],
		Buffer: p.Pauses(), Switch: p.Scheme.Switches(), AnyChannel: p.ChannelChoice == scenarios.AnyChannel,
		Access: p.Access, Finish: 1 / p.Layout.PacketSlots,
		Error: p.ErrorProbability, Terminate: p.OnError == scenarios.Terminate,
		Activity: p.PUs.MeanActivity(p.FirstData()), Detection: p.Quality.Detection, FalseAlarm: p.Quality.FalseAlarm,
		Retransmit: p.OnMiss == scenarios.Retransmit, Paper: p.Analysis == scenarios.Paper,
	}
	// Unequal channels look like memory: one that is free now is more likely a quiet one. Without
	// real memory, that is worth the larger chain only while it is quick.
	remembers := !p.PUs.Memoryless || !p.PUs.Alike() && p.Channels <= 12
	if p.Macroscopic() {
		n.Interval = p.Interval()
	} else if remembers && !n.Paper && n.Activity > 0 && n.Activity < 1 && p.PUs.Source != point.Custom {
		// Other laws at the default means have the memoryless PU as their geometric twin.
		busy := max(pooledBusy(p), n.Activity/(1-n.Activity))
		if point.HasMemory(n.Activity, busy) {
			n.MeanBusy = busy
		}
	}
	return n
}

// pooledBusy is the mean of all busy periods of the data channels. Equal channels with it
// have the same activity, and change state as often.
func pooledBusy(p *point.Point) float64 {
	if p.PUs.Alike() {
		return p.PUs.MeanBusy[0]
	}
	var busy, periods float64
	for c := p.FirstData(); c < p.Channels; c++ {
		if q, meanBusy := p.PUs.Means(c); q < 1 {
			busy, periods = busy+q, periods+q/meanBusy
		} else {
			busy++
		}
	}
	return min(busy/periods, 1e12)
}

// poolsWell reports whether equal channels can stand in for the point's. A connection must fare
// about as well on the pooled channel as on a real one that it is given, and with a shared
// control channel, that one must be about as free.
func poolsWell(p *point.Point, n analytic.Network) bool {
	if p.PUs.Alike() {
		return true
	}
	near := func(a, b float64) bool { return a <= tolerance*b && b <= tolerance*a }
	pooled := fareOn(n, n.Activity, cmp.Or(n.MeanBusy, 1/(1-n.Activity)))
	// When no channel is declared free, a connection gets any, and a buffering one stays on it.
	anyChannel := 0.0
	if n.Buffer && n.Control != analytic.HCC {
		anyChannel = math.Pow(1-pooled.free, float64(p.Channels-1)) / 2
	}
	var free, sent, held float64
	for c := p.FirstData(); c < p.Channels; c++ {
		q, meanBusy := p.PUs.Means(c)
		f := fareOn(n, q, meanBusy)
		given := f.free + anyChannel
		free, sent, held = free+given, sent+given*f.sent, held+given*f.held
	}
	if q, meanBusy := p.PUs.Means(0); p.Control == scenarios.DCCShared &&
		!near(fareOn(n, q, meanBusy).free, pooled.free) {
		return false
	}
	if n.Buffer {
		return free == 0 || n.Switch || near(held/free, pooled.held)
	}
	return free == 0 || near(sent/free, pooled.sent)
}

const tolerance = 1.15

// A fare is what becomes of a connection that starts on a channel declared free.
type fare struct {
	free float64 // the chance of that verdict
	sent float64 // slots until it is dropped or completed, if it cannot pause
	held float64 // slots for which it holds the channel, per slot sent, if it can
}

func fareOn(n analytic.Network, activity, meanBusy float64) fare {
	f, arrives := fare{free: activity*(1-n.Detection) + (1-activity)*(1-n.FalseAlarm)}, 1.0
	if activity < 1 {
		arrives = min(1, activity/(1-activity)/meanBusy)
	}
	preempted := n.FalseAlarm + arrives*(n.Detection-n.FalseAlarm)
	if n.Interval > 0 {
		preempted /= float64(n.Interval)
	}
	f.sent, f.held = 1/(n.Finish+preempted), 1/max(f.free, 1e-9)
	return f
}

// Bytes is about what solving the point takes. Only the chain with PU memory takes much.
func Bytes(p *point.Point) float64 {
	if !p.HasMAC() || p.Macroscopic() || p.PUs.Memoryless || p.Channels > 24 {
		return 0
	}
	return 250e6 * math.Pow(float64(p.Channels)/24, 5)
}
