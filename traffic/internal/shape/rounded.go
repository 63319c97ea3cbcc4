package shape

import (
	"math"
	"sort"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/root"
)

// Rounded is the law of T = Scale·X in whole slots, at least one. X is rounded
// up, except that a log-normal X is rounded to the nearest slot.
type Rounded struct {
	Shape Shape
	Scale float64
}

func (d Rounded) offset() float64 {
	if _, nearest := d.Shape.(logNormal); nearest {
		return 0.5
	}
	return 0
}

// Survival is P(T > k).
func (d Rounded) Survival(k int64) float64 {
	if k < 1 {
		return 1
	}
	return d.Shape.Survival((float64(k) + d.offset()) / d.Scale)
}

// Draw returns one duration.
func (d Rounded) Draw(r random.Source) int64 {
	return max(1, random.Whole(math.Ceil(d.Scale*d.Shape.Draw(r)-d.offset())))
}

// Tails holds the sums of P(T > j) over j ≥ k. They give the mean, at k = 0,
// and the law of the time left in a period that is met at a random instant.
type Tails struct {
	law   Rounded
	first int64     // P(T > j) is 1 below this
	sums  []float64 // the sums from first on
}

// Beyond this many terms a survival function is smooth on the scale of a slot.
const exactTerms = 1024

// Tails sums the survival function term by term where it falls quickly, and as
// an integral beyond.
func (d Rounded) Tails() Tails {
	t := Tails{law: d, first: search(func(k int64) bool { return d.Survival(k) < 1 })}
	t.sums = make([]float64, 0, exactTerms+1)
	for k, s := t.first, 1.0; len(t.sums) < exactTerms && s > 1e-20; k++ {
		s = d.Survival(k)
		t.sums = append(t.sums, s)
	}
	// The last term is included even when it is nil, so that the integral never starts on a cliff.
	t.sums = append(t.sums, d.smoothTail(t.first+int64(len(t.sums))))
	for i := len(t.sums) - 2; i >= 0; i-- {
		t.sums[i] += t.sums[i+1]
	}
	return t
}

// smoothTail is the midpoint rule with its first Euler–Maclaurin term.
func (d Rounded) smoothTail(k int64) float64 {
	last := d.Survival(k)
	if last == 0 {
		return 0
	}
	integral := d.Scale * d.Shape.Excess((float64(k)-0.5+d.offset())/d.Scale)
	return max(0, integral-(d.Survival(k-1)-last)/24)
}

// From is the sum from k on.
func (t Tails) From(k int64) float64 {
	switch i := k - t.first; {
	case i < 0:
		return t.sums[0] - float64(i)
	case i < int64(len(t.sums)):
		return t.sums[i]
	}
	return t.law.smoothTail(k)
}

// Mean is the mean of T.
func (t Tails) Mean() float64 { return t.From(0) }

// Residual draws the slots left in a period met at random, that slot included.
func (t Tails) Residual(r random.Source) int64 {
	level := r.Float64() * t.Mean()
	return search(func(k int64) bool { return t.From(k) <= level })
}

// search returns the least k ≥ 1 for which the monotone test holds.
func search(holds func(int64) bool) int64 {
	hi := int64(1)
	for hi < random.Never && !holds(hi) {
		hi *= 2
	}
	lo := hi/2 + 1
	return lo + int64(sort.Search(int(hi-lo), func(i int) bool { return holds(lo + int64(i)) }))
}

// Calibrate finds the scale at which the mean after rounding is the given one,
// which must exceed 1.
func Calibrate(s Shape, mean float64) Rounded {
	gap := func(scale float64) float64 { return Rounded{s, scale}.Tails().Mean() - mean }
	return Rounded{s, root.Positive(gap, mean)}
}
