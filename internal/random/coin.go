package random

// A Coin is a probability, held as 64 binary digits.
type Coin struct {
	digits uint64
	sure   uint64 // all ones for probability 1, which the digits cannot hold
}

// NewCoin returns the coin that shows 1 with probability p.
func NewCoin(p float64) Coin {
	if p >= 1 {
		return Coin{sure: ^uint64(0)}
	}
	return Coin{digits: uint64(p * (1 << 64))}
}

// A Tray holds 64 coins side by side, one in each bit of a word.
//
// A toss reads a coin's binary digits in turn, and stops at each with chance
// one half. The digit where it stops is the outcome, which is 1 with exactly
// the coin's probability. One random word moves all 64 lanes on by a digit, so
// a toss of all of them takes a little over eight words.
type Tray struct {
	head      [headDigits]uint64 // digit i of every lane
	zero, one uint64             // the later digits of the two coins
	which     uint64
	sure      uint64
	random    uint64 // lanes whose outcome is in doubt
}

// After this many digits, four words in five have no lane left.
const headDigits = 8

// Load puts coin one in the lanes where which has a 1, and coin zero in the rest.
func (t *Tray) Load(which uint64, zero, one Coin) {
	t.which, t.sure, t.random = which, blend(which, zero.sure, one.sure), 0
	if zero.digits != 0 {
		t.random = ^which
	}
	if one.digits != 0 {
		t.random |= which
	}
	a, b := zero.digits, one.digits
	for i := range t.head {
		t.head[i] = blend(which, topDigit(a), topDigit(b))
		a, b = a<<1, b<<1
	}
	t.zero, t.one = a, b
}

// Toss tosses the coins in the given lanes. The other lanes read 0.
func (t *Tray) Toss(s *Stream, lanes uint64) uint64 {
	ones, open := t.sure&lanes, t.random&lanes
	if open == 0 {
		return ones
	}
	g := s.pcg
	for _, digit := range &t.head {
		stop := open & g.Uint64()
		ones |= stop & digit
		open ^= stop
	}
	for a, b := t.zero, t.one; open != 0; a, b = a<<1, b<<1 {
		stop := open & g.Uint64()
		ones |= stop & blend(t.which, topDigit(a), topDigit(b))
		open ^= stop
	}
	s.pcg = g
	return ones
}

func topDigit(x uint64) uint64 { return uint64(int64(x) >> 63) }

func blend(which, zero, one uint64) uint64 { return zero ^ (zero^one)&which }
