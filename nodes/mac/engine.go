package mac

import (
	"strings"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/registry"
)

// general says what this engine supports.
var general = boundary.Kind{
	Fields: strings.Fields(`Channels Classes Protocol Access DataTime Buffer Switch AnyChannel OnlyFree Error Terminate
		Retransmit Policy History Interval ChannelsAlike Tallied ArrivalSeed HandoffTime Restart Own
		Name Nodes Chance Lengths MeanLength TimeOut ArrivalRate Queue StartFull Values Gaps`),
	Counters: []metrics.Counter{
		metrics.Sent, metrics.Delivered, metrics.Interfering, metrics.Connections, metrics.Completed, metrics.Aborted,
		metrics.Dropped, metrics.Requests, metrics.Collided, metrics.Arrived, metrics.Overflowed, metrics.Queued,
		metrics.Departed, metrics.Preloaded, metrics.Timed, metrics.Delay, metrics.Handoffs,
	},
	Inputs: []boundary.Input{
		boundary.Lengths, boundary.Gaps, boundary.GapsByBacklog, boundary.QueuesJoined,
		boundary.LoneRequests, boundary.LoneRequestsByQueue, boundary.LoneRequestsByBacklog,
		boundary.DataOnsetsByLoad, boundary.DataOnsetsByQueue, boundary.ControlOnsets, boundary.ControlOnsetsByBacklog,
		boundary.ControlMisses, boundary.ControlMissesByBacklog,
		boundary.BacklogChange, boundary.SquaredBacklogChange, boundary.SquaredQueuesChange,
	},
	Holdups: true,
	Start: func(s boundary.Setup, seed string) boundary.Machine {
		return registry.Protocols.Get(s.Protocol).Start(s, seed)
	},
	Cost: func(s *boundary.Setup) float64 {
		if jumps(s) {
			return accessOf(s).cost(s)
		}
		return float64(30+2*s.Channels) + accessOf(s).cost(s)
	},
	Jumps: jumps,
}

func jumps(s *boundary.Setup) bool { return registry.Protocols.Get(s.Protocol).HasLulls && mayJump(s) }
