package predict

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/scenarios"
)

var chainControls = map[registry.Family]analytic.Control{
	registry.Dedicated: analytic.DCC, registry.Shared: analytic.DCCShared, registry.Hopping: analytic.HCC,
	registry.SplitPhase: analytic.SPCC,
}

// HasChain reports whether the point's protocol has opted in to a chain. Nothing else may be handed to [Network].
func HasChain(p *point.Point) bool {
	return p.Protocol.Chain != registry.NoFamily && p.Aloha() && !p.Uses("classes")
}

// Network is the point's MAC, with geometric packets and saturated nodes. Its PUs are equal and geometric, with the mean
// activity of the data channels and their mean busy period.
func Network(p *point.Point) analytic.Network {
	n := analytic.Network{
		Channels: p.Channels, Nodes: p.Nodes, Control: chainControls[p.Protocol.Chain],
		Buffer: p.Pauses(), Switch: p.Scheme.Switches(), AnyChannel: p.ChannelChoice == scenarios.AnyChannel,
		Access: p.Access, Finish: 1 / p.Layout.PacketSlots,
		Error: p.ErrorProbability, Terminate: p.OnError == scenarios.Terminate,
		Activity: p.PUs.MeanActivity(p.FirstData()), Detection: p.Quality.Detection, FalseAlarm: p.Quality.FalseAlarm,
		Retransmit: p.OnMiss == scenarios.Retransmit, Paper: p.Analysis == scenarios.Paper,
	}
	if n.Control == analytic.SPCC {
		values := p.ProtocolValues()
		n.ControlSlots, n.DataSlots = int64(values["mac.control_slots"]), int64(values["mac.data_slots"])
	}
	if p.Traits.LongRounds {
		n.Interval = p.Interval()
	} else if !p.PUs.Memoryless && !n.Paper && n.Activity > 0 && n.Activity < 1 {
		busy := p.PUs.MeanBusy[0]
		if !p.PUs.Alike() {
			busy = stat.Mean(p.PUs.MeanBusy, nil)
		}
		busy = max(busy, n.Activity/(1-n.Activity))
		if point.HasMemory(n.Activity, busy) {
			n.MeanBusy = busy
		}
	}
	return n
}

// The exact chain with PU memory reaches this many channels.
const exactChannels = 24

// solvesExactly reports whether a chain takes the point's PUs as they are.
func solvesExactly(p *point.Point) bool {
	small := p.Channels <= exactChannels && !p.Traits.LongRounds && p.Protocol.Chain != registry.SplitPhase
	return p.PUs.Geometric && p.PUs.Alike() && (p.PUs.Memoryless || small)
}

// Bytes is about what solving the point takes. Only the chain with PU memory takes much.
func Bytes(p *point.Point) float64 {
	if !HasChain(p) || !p.HasPackets() || p.PUs.Memoryless || !solvesExactly(p) {
		return 0
	}
	return 250e6 * math.Pow(float64(p.Channels)/exactChannels, 5)
}
