package random

import (
	"math/bits"

	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/snapshot"
)

// A Bulk tosses a coin for many words at once, with vector instructions where the processor has them.
//
// Its random words come from four xoshiro256++ generators (Blackman and Vigna, ACM TOMS 47, 2021), which step together.
// The first two make one word of tosses, and the others the next.
type Bulk struct {
	state  xoshiros
	stream *Stream // settles the leftover cells
	_      pad.Line
}

// xoshiros hold word i of generator k at [i][k].
type xoshiros [4][4]uint64

// NewBulk returns one that is seeded from the stream, and goes on using it.
func NewBulk(s *Stream) *Bulk {
	b := &Bulk{stream: s}
	for i := range 16 {
		b.state[i/4][i%4] = s.Uint64()
	}
	return b
}

const batch = 64 // words

// Toss fills the words with independent tosses.
func (b *Bulk) Toss(c *Coin, words []uint64) {
	if c.owned == 0 {
		for i := range words {
			words[i] = c.fixed
		}
		return
	}
	if odd := len(words) - 1; odd%2 == 0 {
		words[odd], words = c.Toss(b.stream), words[:odd]
	}
	for len(words) > 0 {
		var open [batch / 8]uint64 // a bit for each byte of the words
		part := words[:min(batch, len(words))]
		lookUp(&b.state, c, part, &open)
		for eighth, left := range open[:(len(part)+7)/8] {
			for ; left != 0; left &= left - 1 {
				at := bits.TrailingZeros64(left)
				part[8*eighth+at>>3] |= c.settle(b.stream) << (at & 7 * 8)
			}
		}
		words = words[len(part):]
	}
}

// lookUpPortably fills an even number of words, up to a batch, with the patterns of random cells.
func lookUpPortably(x *xoshiros, c *Coin, words []uint64, open *[batch / 8]uint64) {
	// One generator at a time keeps its state in registers. Each makes half of every other word.
	for k := range 4 {
		s0, s1, s2, s3 := x[0][k], x[1][k], x[2][k], x[3][k]
		for i := k >> 1; i < len(words); i += 2 {
			patterns, left := c.look(bits.RotateLeft64(s0+s3, 23) + s0)
			t := s1 << 17
			s2, s3 = s2^s0, s3^s1
			s0, s1, s2, s3 = s0^s3, s1^s2, s2^t, bits.RotateLeft64(s3, 45)
			words[i] = words[i]>>32 | patterns<<32
			if left != 0 {
				open[i>>3&7] |= packed(left) << ((i*8 + k&1*4) & 63)
			}
		}
		x[0][k], x[1][k], x[2][k], x[3][k] = s0, s1, s2, s3
	}
}

// Snapshot saves or restores the generators. The stream is its owner's to save.
func (b *Bulk) Snapshot(c *snapshot.Codec) { c.Sync(&b.state) }
