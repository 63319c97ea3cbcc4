package nodes

import "math/bits"

// A countdown is 64 counters side by side, with binary digit i of each in word i.
type countdown struct {
	digits [17]uint64
	width  int
}

// reset makes each counter fire at its n-th tick.
func (c *countdown) reset(n int) {
	c.width = bits.Len(uint(n - 1))
	for i := range c.width {
		c.digits[i] = -uint64((n - 1) >> i & 1)
	}
}

// tick counts the given lanes down, and returns those that fire.
func (c *countdown) tick(lanes uint64) uint64 {
	digits := c.digits[:c.width]
	for i, d := range digits {
		digits[i] = d ^ lanes
		lanes &^= d
	}
	return lanes
}

// lacks returns the lanes that need exactly n more ticks to fire.
func (c *countdown) lacks(n int) uint64 {
	lanes := ^uint64(0)
	for i, d := range c.digits[:c.width] {
		lanes &^= d ^ -uint64((n-1)>>i&1)
	}
	return lanes
}
