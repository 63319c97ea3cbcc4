package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// A ballot counts the reports of 64 rounds side by side.
type ballot struct {
	// Each round counts down the ones that it lacks, less 1, with binary digit i in word i.
	digits      [17]uint64
	width       int
	left, kappa int    // voters yet to report, and the ones that make a verdict busy
	open, busy  uint64 // rounds not yet settled, and those settled as busy
	heard       int    // reports in rounds that were open
}

func (b *ballot) start(voters, kappa int, lanes uint64) {
	b.width, b.left, b.kappa, b.open = bits.Len(uint(kappa-1)), voters, kappa, lanes
	for i := range b.width {
		b.digits[i] = -uint64((kappa - 1) >> i & 1)
	}
}

// count takes the reports of the next voters, and may overwrite them.
func (b *ballot) count(reports []uint64) {
	if b.width <= 4 {
		b.countFew(reports)
		return
	}
	for _, ones := range reports {
		b.heard, b.left, ones = b.heard+bits.OnesCount64(b.open), b.left-1, ones&b.open
		var hopeful uint64 // rounds that lack no more ones than there are voters left
		for i, d := range b.digits[:b.width] {
			b.digits[i], ones, hopeful = d^ones, ones&^d, hopeful|(d^ones^-uint64(b.left>>i&1))
		}
		b.busy, b.open = b.busy|ones, b.open&^ones
		if b.left < b.kappa {
			b.open &= hopeful
		}
	}
}

// countFew is count for κ up to 16, with the digits in registers. Each report gives way to the rounds that
// were open for it.
func (b *ballot) countFew(reports []uint64) {
	// No round can run out of voters during these.
	safe := min(len(reports), max(0, b.left-b.kappa))
	b.countSafely(reports[:safe])
	d0, d1, d2, d3, open := b.digits[0], b.digits[1], b.digits[2], b.digits[3], b.open
	for i := safe; i < len(reports); i++ {
		ones, left := reports[i], &digitsOf[(b.left-i-1)&15]
		reports[i] = open
		d0, ones = d0^ones, ones&^d0
		d1, ones = d1^ones, ones&^d1
		d2, ones = d2^ones, ones&^d2
		d3, ones = d3^ones, ones&^d3
		b.busy |= open & ones
		open &= ^ones & ((d0 ^ left[0]) | (d1 ^ left[1]) | (d2 ^ left[2]) | (d3 ^ left[3]))
	}
	b.digits[0], b.digits[1], b.digits[2], b.digits[3] = d0, d1, d2, d3
	b.open, b.heard, b.left = open, b.heard+bitset.Count(reports), b.left-len(reports)
}

// countSafely keeps the digits inverted, so that they count up, which takes fewer instructions.
func (b *ballot) countSafely(reports []uint64) {
	d0, d1, d2, d3, open := ^b.digits[0], ^b.digits[1], ^b.digits[2], ^b.digits[3], b.open
	for i, ones := range reports {
		reports[i] = open
		d0, ones = d0^ones, ones&d0
		d1, ones = d1^ones, ones&d1
		d2, ones = d2^ones, ones&d2
		d3, ones = d3^ones, ones&d3
		open &^= ones
	}
	b.digits[0], b.digits[1], b.digits[2], b.digits[3], b.busy, b.open = ^d0, ^d1, ^d2, ^d3, b.busy|b.open&^open, open
}

// digitsOf has each small number in all 64 rounds.
var digitsOf = func() (table [16][4]uint64) {
	for n := range table {
		for i := range 4 {
			table[n][i] = -uint64(n >> i & 1)
		}
	}
	return table
}()
