package bitset

// Counters hold a count for each member. Binary digit i of all of them is one set, so a word of work serves 64.
type Counters struct {
	Digits []uint64 // the sets, end to end, the least significant first
	words  int
}

// NewCounters returns zeros for the members 0 to n−1.
func NewCounters(n int) Counters {
	return Counters{words: Words(n), Digits: make([]uint64, 0, 32*Words(n))}
}

func (c *Counters) grow() { c.Digits = append(c.Digits, make([]uint64, c.words)...) }

// Move counts one up for some members of the w-th word, and one down for others, which must be above 0.
func (c *Counters) Move(w int, up, down uint64) {
	for i, moving := w, up^down; moving != 0; i += c.words {
		if i >= len(c.Digits) {
			c.grow()
		}
		c.Digits[i], moving = c.Digits[i]^moving, (c.Digits[i]^down)&moving
	}
}

// Tick adds one to the counts of a set, and zeroes all others.
func (c *Counters) Tick(set Set) {
	for w, members := range set {
		digits, carry, i := c.Digits, members, w
		for ; i < len(digits); i += len(set) {
			digit := digits[i] & members
			digits[i], carry = digit^carry, digit&carry
		}
		if carry != 0 {
			c.grow()
			c.Digits[i] = carry
		}
	}
}

// Take returns a member's count, and zeroes it.
func (c *Counters) Take(member int) (count int64) {
	for i, digit := member>>6, 0; i < len(c.Digits); i, digit = i+c.words, digit+1 {
		count |= int64(c.Digits[i]>>(member&63)&1) << digit
		c.Digits[i] &^= 1 << (member & 63)
	}
	return count
}

// KeepMost removes from a set all but the members with the highest count.
func (c *Counters) KeepMost(set Set) { c.keep(set, 0) }

// KeepLeast removes from a set all but the members with the lowest count.
func (c *Counters) KeepLeast(set Set) { c.keep(set, ^uint64(0)) }

// keep goes through the digits from the top, and drops those members that lose on one.
func (c *Counters) keep(set Set, flip uint64) {
	if len(set) == 1 {
		left := set[0]
		for i := len(c.Digits) - 1; i >= 0; i-- {
			if ahead := left & (c.Digits[i] ^ flip); ahead != 0 {
				left = ahead
			}
		}
		set[0] = left
		return
	}
	for at := len(c.Digits) - len(set); at >= 0; at -= len(set) {
		digit, ahead := c.Digits[at:][:len(set)], uint64(0)
		for w := 0; w < len(set) && ahead == 0; w++ {
			ahead = set[w] & (digit[w] ^ flip)
		}
		for w := 0; w < len(set) && ahead != 0; w++ {
			set[w] &= digit[w] ^ flip
		}
	}
}
