package tuned

import (
	"strings"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/traffic"
)

// Engine says what this one supports.
var Engine = boundary.Kind{
	Fields: strings.Fields(`Channels Classes Protocol DataTime Buffer Switch AnyChannel OnlyFree Error Terminate Retransmit
		Policy History Interval ChannelsAlike ArrivalSeed
		Nodes Chance Lengths MeanLength TimeOut ArrivalRate Queue StartFull`),
	Counters: []metrics.Counter{
		metrics.Sent, metrics.Delivered, metrics.Interfering, metrics.Connections, metrics.Completed, metrics.Aborted,
		metrics.Dropped, metrics.Arrived, metrics.Overflowed, metrics.Queued, metrics.Departed, metrics.Preloaded,
		metrics.Timed, metrics.Delay,
	},
	Inputs: []boundary.Input{
		boundary.LoneRequests, boundary.LoneRequestsByBacklog, boundary.Lengths, boundary.LengthsByBacklog,
		boundary.LengthsByQueue, boundary.Gaps, boundary.GapsByBacklog, boundary.QueuesJoined, boundary.Exposed,
		boundary.ConnectionsChange, boundary.BacklogChange, boundary.SquaredBacklogChange, boundary.SquaredQueuesChange,
	},
	Runs: func(s *boundary.Setup) bool {
		_, known := controls[registry.Protocols.Get(s.Protocol).Tuned]
		return known
	},
	Start: func(s boundary.Setup, seed string) boundary.Machine {
		return machine{NewNetwork(s.Channels, s.Nodes(), macOf(&s), seed)}
	},
	ReadsMisses:     true,
	CountsOverflows: true,
	Holdups:         true,
	Jumps: func(s *boundary.Setup) bool {
		mac := macOf(s)
		return s.Interval == 1 && !s.OnlyFree && mac.Policy == "" && mac.mayCoast(s.Channels, s.Nodes())
	},
}

var controls = map[registry.Family]Control{registry.Dedicated: DCC, registry.Shared: DCCShared, registry.Hopping: HCC}

func macOf(s *boundary.Setup) MAC {
	c := &s.Classes[0]
	mac := MAC{
		Control: controls[registry.Protocols.Get(s.Protocol).Tuned],
		Buffer:  s.Buffer && c.TimeOut != 1, Switch: s.Switch, Retransmit: s.Retransmit,
		Access: c.Chance, Error: s.Error, Terminate: s.Terminate, ChannelsAlike: s.ChannelsAlike,
		Packet: lengths{c.Lengths}, ArrivalRate: c.ArrivalRate, Queue: c.Queue,
		Internal: boundary.MAC{StartFull: c.StartFull, ArrivalSeed: s.ArrivalSeed},
	}
	if mac.Buffer {
		mac.TimeOut = c.TimeOut
	}
	if policy.Lookup(s.Policy) != nil {
		mac.Policy = s.Policy
		mac.Told = policy.Network{
			Channels: s.Channels, History: s.History, Packet: c.MeanLength / float64(s.Interval), Pauses: mac.Buffer,
		}
	}
	if s.OnlyFree {
		mac.Choice = OnlyFree
	} else if s.AnyChannel {
		mac.Choice = AnyChannel
	}
	return mac
}

// lengths is a law of packets as a MAC takes it.
type lengths struct{ law boundary.Law }

func (l lengths) Mean() float64             { return l.law.Mean }
func (l lengths) Draw(r traffic.Rand) int64 { return l.law.Draw(r.(*random.Stream)) }
func (lengths) Residual(traffic.Rand) int64 { panic("no packet is met halfway") }

// A machine is a network behind the boundary.
type machine struct{ *Network }

func (m machine) Collect() []boundary.Counts {
	n := m.Network.Collect()
	return []boundary.Counts{{
		Of: metrics.Tally{
			metrics.Sent: n.Sent, metrics.Delivered: n.Sent - n.Punctured - n.Internal.Repeated,
			metrics.Interfering: n.Interfering, metrics.Connections: n.Connections,
			metrics.Completed: n.Completed, metrics.Aborted: n.Aborted, metrics.Dropped: n.Dropped,
			metrics.Arrived: n.Arrived, metrics.Overflowed: n.Overflowed, metrics.Queued: n.Queued,
			metrics.Departed: n.Completed + n.Aborted + n.Dropped, metrics.Preloaded: n.Internal.Preloaded,
			metrics.Timed: n.Completed, metrics.Delay: n.Delay,
		},
		Delays: n.Delays, Inputs: n.Internal.Inputs, Backlog: n.Internal.Backlog,
	}}
}

func (machine) Mark([]boundary.Use) {}
