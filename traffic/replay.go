package traffic

import (
	"math"
	"math/bits"

	"github.com/osasim/osasim/internal/snapshot"
)

// Replay plays one channel of a measurement in a loop.
type Replay struct {
	// Busy has bit i%64 of word i/64 set when sample i is busy.
	Busy []uint64
	// Samples is the length of the measurement.
	Samples int64
	// Stretch is the number of slots that one sample lasts. It need not be whole.
	Stretch float64
	// Offset is how many samples this channel runs ahead of the others.
	Offset int64
	// FromStart begins at the first sample, and not at a random instant.
	FromStart bool
}

// Start implements [Model]. It begins at a random instant. In a simulation all
// replayed channels share that instant, so what they did together is kept.
func (m Replay) Start(r Rand) Process { return m.startAt(r.Float64()) }

func (m Replay) startAt(phase float64) *replay {
	if m.FromStart {
		phase = 0
	}
	return &replay{Replay: m, origin: phase*float64(m.Samples) + float64(m.Offset)}
}

type replay struct {
	Replay
	origin float64 // the position in samples at slot 0
	slot   int64
}

// Next gives each slot the state of the sample in which it begins.
func (p *replay) Next() (bool, int64) {
	sample := int64(p.origin + float64(p.slot)/p.Stretch)
	i := sample % p.Samples
	word := p.Busy[i>>6] >> (i & 63)
	busy := word&1 != 0
	if busy {
		word = ^word
	}
	same := min(int64(bits.TrailingZeros64(word)), 64-i&63, p.Samples-i)
	slots := max(1, int64(math.Ceil((float64(sample+same)-p.origin)*p.Stretch))-p.slot)
	p.slot += slots
	return busy, slots
}

func (p *replay) Snapshot(c *snapshot.Codec) { c.Sync(&p.origin, &p.slot) }
