package random

import (
	"math"
	"math/bits"
	"sort"
	"sync"
)

// A Coin makes Bernoulli bits, 64 at a time, from two random words.
//
// Eight bits form one of 256 patterns. Each pattern owns as many cells of a table
// as fit into its probability, so a random cell gives eight bits at once. The few
// cells left over stand for the remainders of all patterns, and a further draw
// settles those. The bits are therefore exact, to the precision of a float64.
//
// Comparing 64 lanes with p digit by digit needs no table, but eight words.
// A Coin does not change, and may be shared.
type Coin struct {
	owned   uint64 // cells; 0 for a coin that always shows fixed
	fixed   uint64
	pattern [cells]uint8
	rest    [256]float64 // running sums of the remainders
}

const cells = 1 << 14

// Coins are shared, so that replicas and points neither rebuild a table nor
// crowd the processor's cache with copies.
var coins = struct {
	sync.Mutex
	made map[float64]*Coin
}{made: map[float64]*Coin{}}

// NewCoin returns a coin that shows 1 with probability p.
func NewCoin(p float64) *Coin {
	coins.Lock()
	defer coins.Unlock()
	if coins.made[p] == nil {
		if len(coins.made) >= 512 {
			clear(coins.made)
		}
		coins.made[p] = makeCoin(p)
	}
	return coins.made[p]
}

func makeCoin(p float64) *Coin {
	c := new(Coin)
	if p >= 1 {
		c.fixed = ^uint64(0)
	}
	if !(p > 0 && p < 1) {
		return c
	}
	var shares [9]float64
	for ones := range shares {
		shares[ones] = cells * math.Pow(p, float64(ones)) * math.Pow(1-p, float64(8-ones))
	}
	rest := 0.0
	for pattern := range c.rest {
		// One cell at least must be left over, however small p is.
		share := shares[bits.OnesCount8(uint8(pattern))]
		whole := min(uint64(share), cells-1-c.owned)
		own := c.pattern[c.owned : c.owned+whole]
		for filled := copy(own, []uint8{uint8(pattern)}); filled < len(own); {
			filled += copy(own[filled:], own[:filled])
		}
		c.owned += whole
		rest += share - float64(whole)
		c.rest[pattern] = rest
	}
	return c
}

// Toss returns 64 independent tosses.
func (c *Coin) Toss(s *Stream) uint64 {
	if c.owned == 0 {
		return c.fixed
	}
	const mask = cells - 1
	a, b := s.pcg.Uint64(), s.pcg.Uint64()
	t := &c.pattern
	word := uint64(t[a&mask]) | uint64(t[a>>16&mask])<<8 | uint64(t[a>>32&mask])<<16 | uint64(t[a>>48&mask])<<24 |
		uint64(t[b&mask])<<32 | uint64(t[b>>16&mask])<<40 | uint64(t[b>>32&mask])<<48 | uint64(t[b>>48&mask])<<56

	// Adding the number of leftover cells carries out of just those that are left over.
	const lanes = 0x0001000100010001
	spare := (cells - c.owned) * lanes
	a, b = (a&(mask*lanes)+spare)&(cells*lanes), (b&(mask*lanes)+spare)&(cells*lanes)
	if a|b != 0 {
		word |= c.settle(s, a) | c.settle(s, b)<<32
	}
	return word
}

// settle draws a pattern for each 16-bit lane of open that is not zero.
func (c *Coin) settle(s *Stream, open uint64) (word uint64) {
	for ; open != 0; open &= open - 1 {
		pattern := sort.SearchFloat64s(c.rest[:255], s.Float64()*c.rest[255])
		word |= uint64(pattern) << (bits.TrailingZeros64(open) / 16 * 8)
	}
	return word
}
