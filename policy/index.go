package policy

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

// An index ranks a node's channels by an upper confidence bound on their share of free verdicts.
type index struct {
	radio Radio
	slots int64 // t, those gone
	looks []looks

	values []float64 // scratch
	order  []int
}

// looks are a node's verdicts on a channel.
type looks struct {
	Free, Busy float64
	// These follow from the two: the share m, 1/√n, and n·(m·ln m + (1 − m)·ln(1 − m)).
	Share, Spread, LogLikelihood float64
}

func newIndex(r Radio) index {
	x := index{radio: r, looks: make([]looks, r.Channels), values: make([]float64, r.Channels)}
	for c := range x.looks {
		x.looks[c] = x.looksOf(0, 0)
	}
	return x
}

// logs holds the logarithms of the counts of most horizons.
var logs = sync.OnceValue(func() *[1 << 14]float64 {
	table := new([1 << 14]float64)
	for n := 2; n < len(table); n++ {
		table[n] = math.Log(float64(n))
	}
	return table
})

// logOf is the logarithm of a count, and 0 for 0.
func logOf(count float64) float64 {
	if table := logs(); count < float64(len(table)) {
		return table[int(count)]
	}
	return math.Log(count)
}

func (x *index) looksOf(free, busy float64) looks {
	n := free + busy
	if n == 0 {
		return looks{Share: math.Inf(1)}
	}
	each := 1 / n
	l := looks{Free: free, Busy: busy, Share: free * each, Spread: math.Sqrt(each)}
	if x.radio.KL {
		l.LogLikelihood = free*logOf(free) + busy*logOf(busy) - n*logOf(n)
	}
	return l
}

// with returns a channel's looks with a verdict added, or taken back.
func (x *index) with(o Outcome, times float64) looks {
	l := &x.looks[o.Channel]
	if o.Free {
		return x.looksOf(l.Free+times, l.Busy)
	}
	return x.looksOf(l.Free, l.Busy+times)
}

func (x *index) hear(o Outcome) { x.looks[o.Channel], x.slots = x.with(o, 1), x.slots+1 }

// value is the index of some looks when that many slots are gone.
func (x *index) value(l *looks, slots int64) float64 {
	if x.radio.KL {
		return l.klBound(logOf(float64(slots)))
	}
	return l.Share + float64(math.Sqrt(2*logOf(float64(slots)))*l.Spread)
}

// klBound is the largest q with n·KL(m, q) ≤ level.
func (l *looks) klBound(level float64) float64 {
	n := l.Free + l.Busy
	switch {
	case n == 0 || level == 0:
		return l.Share
	case l.Busy == 0:
		return 1
	case l.Free == 0:
		return -math.Expm1(-level / n)
	}
	// In y = −ln(1 − q) the divergence is convex and nearly straight, so Newton's method is safe from any start above m.
	start := l.Share + math.Sqrt(2*level*l.Share*(1-l.Share)/n)
	rest := max(1-start, (1-l.Share)/4) // 1 − q
	for y := -math.Log(rest); ; {
		step := (l.LogLikelihood - l.Free*math.Log(1-rest) + l.Busy*y - level) / (l.Busy - l.Free*rest/(1-rest))
		y -= step
		// The error that is left is about the square of the step.
		if rest = math.Exp(-y); math.Abs(step) < 1e-7*y {
			return 1 - rest
		}
	}
}

// standing counts the channels whose index is above that of one, and the others that tie with it. It works out that
// one index alone: another lies above q just if q is within its bound.
func (x *index) standing(channel int) (above, tied int) {
	own, level := &x.looks[channel], logOf(float64(x.slots))
	if !x.radio.KL {
		scale := math.Sqrt(2 * level)
		q := own.Share + float64(scale*own.Spread)
		for c := range x.looks {
			v := x.looks[c].Share + float64(scale*x.looks[c].Spread)
			above, tied = above+count(v > q), tied+count(v == q)
		}
		return above, tied - 1
	}
	q := own.klBound(level)
	logFree, logBusy := math.Log(q), math.Log(1-q)
	for c := range x.looks {
		switch l := &x.looks[c]; {
		case l.Free == own.Free && l.Busy == own.Busy:
			tied++
		case q >= 1 || level == 0:
			v := l.klBound(level)
			above, tied = above+count(v > q), tied+count(v == q)
		default:
			above += count(l.Share > q) | count(l.LogLikelihood-l.Free*logFree-l.Busy*logBusy < level)
		}
	}
	return above, tied - 1
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// ranked lists the channels by falling index. Ties are drawn.
func (x *index) ranked() []int {
	x.order = x.order[:0]
	for c := range x.looks {
		x.values[c], x.order = x.value(&x.looks[c], x.slots), append(x.order, c)
	}
	slices.SortStableFunc(x.order, func(a, b int) int { return cmp.Compare(x.values[b], x.values[a]) })
	for first, i := 0, 1; i < len(x.order); i++ {
		if x.values[x.order[i]] != x.values[x.order[first]] {
			first = i
			continue
		}
		other := first + x.radio.Rand.IntN(i-first+1)
		x.order[i], x.order[other] = x.order[other], x.order[i]
	}
	return x.order
}
