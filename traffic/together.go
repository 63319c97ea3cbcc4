package traffic

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// A BandModel says how the PUs of all channels behave together.
type BandModel interface {
	// Start returns a new process for that many PUs, in equilibrium, that draws only from r.
	Start(pus int, r Rand) BandProcess
}

// A BandProcess is the PUs of one replica. A long point can resume halfway if it has a method State() []any, which
// lists pointers to all that it remembers.
type BandProcess interface {
	// Next sets which PUs are on the air in the next stretch of time, and returns its slots, at least one. The set
	// holds those of the stretch before, and none at first.
	Next(busy Channels) (slots int64)
}

// Channels is a set, with bit c%64 of word c/64 for channel c.
type Channels []uint64

// Has reports whether a channel is in the set.
func (s Channels) Has(channel int) bool { return bitset.Set(s).Has(channel) }

// Set puts a channel in the set, or takes it out.
func (s Channels) Set(channel int, in bool) {
	if in {
		bitset.Set(s).Add(channel)
	} else {
		bitset.Set(s).Remove(channel)
	}
}

// Together makes a band's model into one that stands for all its channels.
func Together(band BandModel) Model { return together{band} }

type together struct{ BandModel }

func (m together) Start(r Rand) Process { return lone{m.BandModel.Start(1, r), Channels{0}} }

// lone is a band of one channel.
type lone struct {
	band BandProcess
	busy Channels
}

func (p lone) Next() (bool, int64) {
	slots := p.band.Next(p.busy)
	return p.busy.Has(0), slots
}

// wholeBand runs a BandProcess.
type wholeBand struct {
	process      BandProcess
	busy, before Channels
	left         int64
}

func (w *wholeBand) next(pus int) {
	w.left = max(1, w.process.Next(w.busy)) // A faulty process must not hang the run.
	w.busy[len(w.busy)-1] &= bitset.Low(pus - 64*(len(w.busy)-1))
}

func (w *wholeBand) advance(present []uint64, n int64) {
	for c := range present {
		present[c] = -(w.busy[c>>6] >> (c & 63) & 1)
	}
	at := w.left
	for ; at < n; at += w.left {
		copy(w.before, w.busy)
		w.next(len(present))
		for i, word := range w.busy {
			for word ^= w.before[i]; word != 0; word &= word - 1 {
				present[i<<6+bits.TrailingZeros64(word)] ^= ^uint64(0) << at
			}
		}
	}
	w.left = at - n
}
