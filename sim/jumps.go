package sim

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
)

// jumps run an engine whose sensing is perfect from one change of the PUs to the next.
type jumps struct {
	machine     boundary.Jumper
	pus, before bitset.Set // with a bit for each PU
	channels    bitset.Set // that those cover
	present     int64      // how many channels that is
	left        int64      // slots for which they stand
}

func newJumps(machine boundary.Jumper, pus, channels int) *jumps {
	words := bitset.Words(pus)
	return &jumps{
		machine: machine, pus: make(bitset.Set, words), before: make(bitset.Set, words),
		channels: make(bitset.Set, bitset.Words(channels)),
	}
}

func (e *Engine) jump(slots int64) {
	j, channels, withPU := e.jumps, len(e.drawn.Present), int64(0)
	for left := slots; left > 0; {
		if j.left == 0 {
			e.nextStretch()
		}
		stretch := min(left, j.left)
		j.machine.Hold(j.channels, j.channels, stretch)
		withPU += stretch * j.present
		j.left -= stretch
		left -= stretch
	}
	c, each := &e.counts, float64(withPU)/float64(channels)
	c.Rounds, c.PUs, c.DataPUs = slots, withPU, withPU
	c.Present, c.Detected, c.Absent = each, each, float64(slots)-each
	c.Internal.DataPUs, c.Internal.DataBusy = withPU, withPU
}

func (e *Engine) nextStretch() {
	j := e.jumps
	copy(j.before, j.pus)
	j.left = e.band.Internal.NextStretch(j.pus)
	for w, word := range j.pus {
		for changed := word ^ j.before[w]; changed != 0; changed &= changed - 1 {
			first := (w<<6 + bits.TrailingZeros64(changed)) * e.width
			for c := first; c < min(first+e.width, len(e.drawn.Present)); c++ {
				j.channels[c>>6] ^= 1 << (c & 63)
			}
		}
	}
	j.present = int64(bitset.Count(j.channels))
}
