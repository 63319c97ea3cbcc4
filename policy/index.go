package policy

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// An index ranks a node's channels by an upper confidence bound on their share of free verdicts.
type index struct {
	radio Radio
	slots int64 // t, those gone
	looks []looks

	tallies []tally
	large   tally // scratch, as are the rest
	values  []float64
	order   []int

	// With Thompson sampling, these are the draws of this slot and of the one before.
	drawn, earlier []float64
}

// looks are a node's verdicts on a channel.
type looks struct {
	Free, Busy float64
	// These follow from the two: the share m, 1/√n, and n·(m·ln m + (1 − m)·ln(1 − m)).
	Share, Spread, LogLikelihood float64
}

var unseen = looks{Share: math.Inf(1)}

func newIndex(r Radio) index {
	return index{
		radio:   r,
		looks:   slices.Repeat([]looks{unseen}, r.Channels),
		values:  make([]float64, r.Channels),
		tallies: tallies(),
	}
}

// A tally holds what the indices need of a count n.
type tally struct{ log, width, each, spread float64 } // ln n, √(2·ln n), 1/n and 1/√n; all 0 for 0

func tallyOf(n float64) tally {
	return tally{math.Log(n), math.Sqrt(2 * math.Log(n)), 1 / n, math.Sqrt(1 / n)}
}

// tallies are those of the counts of most horizons.
var tallies = sync.OnceValue(func() []tally {
	table := make([]tally, 1<<14)
	for n := 1; n < len(table); n++ {
		table[n] = tallyOf(float64(n))
	}
	return table
})

func (x *index) of(count int64) *tally {
	if count < int64(len(x.tallies)) {
		return &x.tallies[count]
	}
	return x.ofLarge(count)
}

func (x *index) ofLarge(count int64) *tally {
	x.large = tallyOf(float64(count))
	return &x.large
}

// add adds a verdict to some looks, or takes it back.
func (x *index) add(l *looks, free bool, times float64) {
	frees := float64(count(free)) * times
	l.Free, l.Busy = l.Free+frees, l.Busy+times-frees
	n := l.Free + l.Busy
	if n == 0 {
		*l = unseen
		return
	}
	t := x.of(int64(n))
	l.Share, l.Spread = l.Free*t.each, t.spread
	if x.radio.KL {
		all := n * t.log
		l.LogLikelihood = l.Free * x.of(int64(l.Free)).log
		l.LogLikelihood += l.Busy*x.of(int64(l.Busy)).log - all
	}
}

func (x *index) hear(o Outcome) {
	x.add(&x.looks[o.Channel], o.Free, 1)
	x.slots++
}

// value is the index of some looks when that many slots are gone.
func (x *index) value(l *looks, slots int64) float64 {
	if x.radio.KL {
		return l.klBound(x.of(slots).log)
	}
	return l.Share + float64(x.of(slots).width*l.Spread)
}

// rivals counts the other channels whose index is not below that of one.
func (x *index) rivals(channel int) (n int) {
	if x.radio.KL || x.radio.Thompson {
		above, tied := x.standing(channel)
		return above + tied
	}
	own, width := &x.looks[channel], x.of(x.slots).width
	q := own.Share + float64(width*own.Spread)
	for c := range x.looks {
		n += count(x.looks[c].Share+float64(width*x.looks[c].Spread) >= q)
	}
	return n - 1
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
		rest = math.Exp(-y)
		if math.Abs(step) < 1e-7*y {
			return 1 - rest
		}
	}
}

// standing counts the channels whose index is above that of one, and the others that tie with it. It works out that
// one index alone: another lies above q just if q is within its bound.
func (x *index) standing(channel int) (above, tied int) {
	if x.radio.Thompson {
		for _, v := range x.drawn {
			above += count(v > x.drawn[channel])
		}
		return above, 0
	}
	own, level := &x.looks[channel], x.of(x.slots).log
	if !x.radio.KL {
		scale := x.of(x.slots).width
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
	copy(x.values, x.drawn)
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

// draw begins a slot. Thompson's index is a draw from the Beta law of a channel's verdicts, from a uniform prior.
func (x *index) draw() {
	if !x.radio.Thompson {
		return
	}
	x.drawn, x.earlier = x.earlier[:0], x.drawn
	for _, l := range x.looks {
		x.drawn = append(x.drawn, distuv.Beta{Alpha: 1 + l.Free, Beta: 1 + l.Busy, Src: x.radio.Rand}.Rand())
	}
}

// after lists a channel, and then the others by falling index.
func (x *index) after(first int) []int {
	order := x.ranked()
	at := slices.Index(order, first)
	copy(order[1:], order[:at])
	order[0] = first
	return order
}

// addFurther takes the verdicts of all looks but the first.
func (x *index) addFurther(outcomes []Outcome) {
	for _, o := range outcomes[1:] {
		x.add(&x.looks[o.Channel], o.Free, 1)
	}
}
