package estimate

import (
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/histogram"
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
	p := profile{Point: resolved}
	parts := float64(1 + len(p.Classes))
	nodes, cell := float64(p.Nodes), 8*parts*float64(p.columns()+8)
	f := Footprint{Replicas: p.replicaCount(), Network: 2000 + 200*float64(p.Channels)}
	f.Network += 60_000 * float64(min(len(p.SNRs)*p.Groups, p.Nodes)) / 8 // Replicas share most coins.
	if p.HasMAC() {
		f.Network += 20_000 + 100*nodes
	}
	switch {
	case p.Traits.Agents:
		f.Network += (400 + 64*float64(p.Channels)) * nodes
	case p.Policy.StoresVerdicts:
		f.History = 8 * float64(p.History) * float64(bitset.Words(p.Channels))
	case p.HasPolicy():
		f.Network += 2000 * float64(p.Channels)
	}
	for _, part := range p.Parts() {
		if size := float64(part.Size); part.Queued() {
			// No more packets are stored than arrive, and in some engines no more than leave, which is at most one a slot.
			rate := part.ArrivalsPerSlot() * size
			if p.Runner.CountsOverflows {
				rate = min(1, rate)
			}
			passing := rate * (float64(p.limit())/float64(f.Replicas) + float64(max(p.Warmup, 0)))
			f.Network, f.Packets = f.Network+130*size, f.Packets+16*min(size*float64(part.Queue), passing)
		}
	}
	if p.Queued() {
		cell += 8 * parts * float64(histogram.Bin(p.limit()))
	}
	f.Cells = cell * min(float64(p.limit()), float64(max(1024, 64*f.Replicas, 16*p.Batches)))
	return f
}
