package random

import (
	"math"

	"github.com/osasim/osasim/internal/snapshot"
)

// Never stands for a wait longer than any run. Sums of two do not overflow.
const Never = int64(1) << 61

// A Geometric law counts the failures before the first success.
type Geometric struct{ scale float64 }

// NewGeometric returns the law for trials that succeed with probability p.
func NewGeometric(p float64) Geometric {
	if p <= 0 {
		return Geometric{math.Inf(1)}
	}
	return Geometric{-1 / math.Log1p(-min(p, 1))}
}

// At turns a unit exponential variate into a number of failures.
func (g Geometric) At(exponential float64) int64 { return Whole(exponential * g.scale) }

// Whole rounds x down, to Never at most.
func Whole(x float64) int64 {
	if x < float64(Never) {
		return int64(x)
	}
	return Never
}

// Trials is an endless row of independent trials. It draws the gaps between
// successes, so its cost follows the successes and not the trials.
type Trials struct {
	gap    int64
	next   int64 // the gap after it, drawn ahead so that the processor need not wait for it
	law    Geometric
	stream *Stream
}

// NewTrials returns trials that succeed with probability p.
func NewTrials(s *Stream, p float64) Trials {
	t := Trials{law: NewGeometric(p), stream: s}
	t.draw()
	t.gap = t.draw()
	return t
}

func (t *Trials) draw() (gap int64) {
	gap, t.next = t.next, t.law.At(t.stream.ExpFloat64())
	return gap
}

// Skip passes over the next n trials if all of them fail, and says whether it did.
func (t *Trials) Skip(n int) bool {
	if t.gap < int64(n) {
		return false
	}
	t.gap -= int64(n)
	return true
}

// Failures is how many lots of n trials, up to 64, will all fail.
func (t *Trials) Failures(n int) int64 {
	if t.gap >= 64*int64(n) {
		return 64
	}
	return int64(uint32(t.gap) / uint32(n))
}

// Only runs n trials. If exactly one succeeds it returns its index, and else −1.
func (t *Trials) Only(n int) int {
	if t.Skip(n) {
		return -1
	}
	first := int(t.gap)
	t.gap = t.draw()
	if t.Skip(n - first - 1) {
		return first
	}
	// After a second success the rest of the n no longer matter.
	t.gap = t.draw()
	return -1
}

// Count runs n trials and returns the number of successes.
func (t *Trials) Count(n int64) (successes int64) {
	for ; t.gap < n; t.gap += 1 + t.draw() {
		successes++
	}
	t.gap -= n
	return successes
}

// Next runs the trials from one place up to the first success, and returns its place, or end if there is none before.
func (t *Trials) Next(from, end int) int {
	if t.Skip(end - from) {
		return end
	}
	at := from + int(t.gap)
	t.gap = t.draw()
	return at
}

// Word runs 64 trials and returns them as bits.
func (t *Trials) Word() (w uint64) {
	for ; t.gap < 64; t.gap += 1 + t.draw() {
		w |= 1 << uint(t.gap)
	}
	t.gap -= 64
	return w
}

// Snapshot saves or restores the current gap. The stream is its owner's to save.
func (t *Trials) Snapshot(c *snapshot.Codec) { c.Sync(&t.gap, &t.next) }

// Rounded is one of the two whole numbers next to x, and has the mean x. It draws nothing if x is whole.
func (s *Stream) Rounded(x float64) int64 {
	whole := int64(x)
	if part := x - float64(whole); part > 0 && s.Float64() < part {
		whole++
	}
	return whole
}
