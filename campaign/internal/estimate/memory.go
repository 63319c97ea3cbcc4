package estimate

import (
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/scenarios"
)

// A Footprint is the bytes that a simulation may come to hold.
type Footprint struct {
	Replicas int
	// Of each replica: its network, the packets in its queues, and the verdicts that its policy remembers.
	Network, Packets, History float64
	Cells                     float64 // of all
}

// Bytes is the whole.
func (f Footprint) Bytes() float64 {
	return float64(f.Replicas)*(f.Network+f.Packets+f.History) + f.Cells
}

// FootprintOf goes by the parameters alone, and allocates nothing.
func FootprintOf(resolved *point.Point) Footprint {
	p := subject{Point: resolved}
	nodes, cell := float64(p.Nodes), 8.0*float64(colDelays+8)
	f := Footprint{Replicas: p.replicaCount(), Network: 2000 + 200*float64(p.Channels)}
	f.Network += 60_000 * float64(min(len(p.SNRs)*p.Groups, p.Nodes)) / 8 // Replicas share most coins.
	if p.HasMAC() {
		f.Network += 20_000 + 100*nodes
	}
	if p.ChannelChoice == scenarios.LeastBusy {
		f.History = 8 * float64(p.History) * float64(bitset.Words(p.Channels))
	} else if p.HasPolicy() {
		f.Network += 2000 * float64(p.Channels)
	}
	if p.Queued() {
		// No more packets are stored than arrive, nor than leave a full network, which is at most one a slot.
		passing := min(1, p.ArrivalRate*p.Slot/1e6*nodes) * (float64(p.limit())/float64(f.Replicas) +
			float64(max(p.Warmup, 0)))
		f.Network, f.Packets = f.Network+130*nodes, 16*min(nodes*float64(p.Queue), passing)
		cell += 8 * float64(histogram.Bin(p.limit()))
	}
	f.Cells = cell * min(float64(p.limit()), float64(max(1024, 64*f.Replicas, 16*p.Batches)))
	return f
}
