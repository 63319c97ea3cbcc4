package random

import (
	"math"
	"math/bits"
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
	spare   uint64 // the cells left over, in each 16 bits
	pattern [cells]uint8
	// The same table as a search tree, small enough for vector registers. Node i has the children 2i and 2i+1,
	// and holds the last cell on its left. Leaf 256+k is pattern k.
	splits [256]int16
	// The remainders, by Walker's alias method: a random pattern stays with chance keep, and else gives way.
	keep  [256]float64
	alias [256]uint8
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
	for pattern := range c.keep {
		// One cell at least must be left over, however small p is.
		share := shares[bits.OnesCount8(uint8(pattern))]
		whole := min(uint64(share), cells-1-c.owned)
		if pattern > 0 {
			c.splits[(256+pattern)>>(bits.TrailingZeros(uint(pattern))+1)] = int16(c.owned) - 1
		}
		own := c.pattern[c.owned : c.owned+whole]
		for filled := copy(own, []uint8{uint8(pattern)}); filled < len(own); {
			filled += copy(own[filled:], own[:filled])
		}
		c.owned += whole
		c.keep[pattern] = share - float64(whole)
	}
	c.spare = (cells - c.owned) * 0x0001000100010001
	c.pairRemainders()
	return c
}

// pairRemainders tops up each pattern that has less than its 256th from one that has more (Vose's way).
func (c *Coin) pairRemainders() {
	total, poor, rich := 0.0, make([]uint8, 0, 256), make([]uint8, 0, 256)
	for _, rest := range c.keep {
		total += rest
	}
	file := func(pattern uint8) {
		if c.keep[pattern] < 1 {
			poor = append(poor, pattern)
		} else {
			rich = append(rich, pattern)
		}
	}
	for pattern := range c.keep {
		c.keep[pattern], c.alias[pattern] = c.keep[pattern]/total*256, uint8(pattern)
		file(uint8(pattern))
	}
	for len(poor) > 0 && len(rich) > 0 {
		taker, giver := poor[len(poor)-1], rich[len(rich)-1]
		poor, rich = poor[:len(poor)-1], rich[:len(rich)-1]
		c.alias[taker], c.keep[giver] = giver, c.keep[giver]-(1-c.keep[taker])
		file(giver)
	}
}

// Toss returns 64 independent tosses.
func (c *Coin) Toss(s *Stream) uint64 {
	if c.owned == 0 {
		return c.fixed
	}
	word, open := c.look(s.pcg.Uint64())
	high, openHigh := c.look(s.pcg.Uint64())
	word |= high << 32
	if open|openHigh != 0 {
		for open = packed(open) | packed(openHigh)<<4; open != 0; open &= open - 1 {
			word |= c.settle(s) << (8 * bits.TrailingZeros64(open))
		}
	}
	return word
}

// look turns a random word into four patterns. Where one is yet to be settled, it is 0, and its 16 bits of
// open are not.
func (c *Coin) look(r uint64) (patterns, open uint64) {
	const mask, lanes = cells - 1, 0x0001000100010001
	t := &c.pattern
	// Adding the number of leftover cells carries out of just those that are left over.
	return uint64(t[r&mask]) | uint64(t[r>>16&mask])<<8 | uint64(t[r>>32&mask])<<16 | uint64(t[r>>48&mask])<<24,
		(r&(mask*lanes) + c.spare) & (cells * lanes)
}

// packed moves the four flags of look into the lowest bits.
func packed(open uint64) uint64 { return open >> 14 * (1<<60 | 1<<45 | 1<<30 | 1<<15) >> 60 }

// settle draws a pattern from the remainders.
func (c *Coin) settle(s *Stream) uint64 {
	r := s.pcg.Uint64()
	pattern := uint8(r)
	stays := uint64(int64(math.Float64bits((float64(int64(r>>12))+0.5)/(1<<52)-c.keep[pattern])) >> 63)
	return uint64(pattern)&stays | uint64(c.alias[pattern])&^stays
}
