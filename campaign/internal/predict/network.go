package predict

import (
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
		Buffer: p.Scheme.Buffers(), Switch: p.Scheme.Switches(), AnyChannel: p.ChannelChoice == scenarios.AnyChannel,
		Access: p.Access, Finish: 1 / p.Layout.PacketSlots,
		Error: p.ErrorProbability, Terminate: p.OnError == scenarios.Terminate,
		Activity: p.PUs.MeanActivity(p.FirstData()), Detection: p.Detection, FalseAlarm: p.Quality.FalseAlarm,
		Paper: p.Analysis == scenarios.Paper,
	}
	if p.Macroscopic() {
		n.Interval = p.Interval()
	} else if !p.PUs.Memoryless && !n.Paper && n.Activity < 1 {
		// Other laws at the default means have the memoryless PU as their geometric twin.
		busy := max(p.PUs.MeanBusyPeriod(p.FirstData()), n.Activity/(1-n.Activity))
		if point.HasMemory(n.Activity, busy) {
			n.MeanBusy = busy
		}
	}
	return n
}
