// Package traffic describes when primary users (PUs) are on the air: laws for
// the length of busy and idle periods, on/off processes, and replay.
//
// To bring your own traffic, implement [Law] for the periods, or [Model] for
// the whole process. Laws and models are shared between goroutines and must not
// change once made. Each [Process] belongs to one goroutine.
package traffic

import (
	"fmt"
	"math"
	"sort"
	"sync"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/root"
	"github.com/osasim/osasim/traffic/internal/shape"
)

// Rand is a source of random numbers. A *rand.Rand of math/rand/v2 is one.
type Rand interface {
	Uint64() uint64
	Float64() float64
	ExpFloat64() float64
	NormFloat64() float64
}

// A Law is the distribution of a duration T in whole slots, at least one.
type Law interface {
	// Mean is E[T].
	Mean() float64
	// Draw returns one duration.
	Draw(r Rand) int64
	// Residual returns the slots left in a period met at a random slot, that
	// slot included: k with probability P(T ≥ k)/E[T]. It starts a run in
	// equilibrium.
	Residual(r Rand) int64
}

// tabulated implements [moment.Tabulated].
type tabulated struct{ table func() *random.Table }

// tabulate leaves out long periods, which are drawn too seldom to repay a table.
func tabulate(mean float64, above func(k int64) float64) *tabulated {
	if mean > 32 {
		return nil
	}
	return &tabulated{sync.OnceValue(func() *random.Table { return random.NewTable(above) })}
}

// Table is for the engine.
func (t *tabulated) Table() (*random.Table, *float64) {
	if t == nil {
		return nil, nil
	}
	return t.table(), nil
}

type geometric struct {
	mean     float64
	failures random.Geometric
	*tabulated
}

func newGeometric(mean float64) geometric {
	return geometric{mean, random.NewGeometric(1 / mean), tabulate(mean, func(k int64) float64 {
		return math.Exp(float64(k) * math.Log1p(-1/mean))
	})}
}

func (g geometric) Mean() float64         { return g.mean }
func (g geometric) Draw(r Rand) int64     { return 1 + g.failures.At(r.ExpFloat64()) }
func (g geometric) Residual(r Rand) int64 { return g.Draw(r) }

// rounded is a continuous law in whole slots.
type rounded struct {
	law   shape.Rounded
	tails shape.Tails
	*tabulated
}

func newRounded(s shape.Shape, mean float64) rounded {
	law := shape.Calibrate(s, mean)
	return rounded{law, law.Tails(), tabulate(mean, law.Survival)}
}

func (d rounded) Mean() float64         { return d.tails.Mean() }
func (d rounded) Draw(r Rand) int64     { return d.law.Draw(r) }
func (d rounded) Residual(r Rand) int64 { return d.tails.Residual(r) }

// listed draws one of a list of lengths. A length between two whole numbers
// becomes one of them at random, so that its mean is kept.
type listed struct {
	lengths []float64
	running []float64 // running sums of lengths
	*tabulated
}

// newListed stretches the durations so that their mean is the given one.
func newListed(durations []float64, mean float64) listed {
	n := float64(len(durations))
	scale := root.Positive(func(scale float64) float64 {
		sum := 0.0
		for _, d := range durations {
			sum += max(1, d*scale)
		}
		return sum/n - mean
	}, 1)
	var l listed
	sum := 0.0
	for _, d := range durations {
		d = max(1, d*scale)
		if whole := math.Round(d); math.Abs(d-whole) < 1e-12*d {
			d = whole
		}
		sum += d
		l.lengths, l.running = append(l.lengths, d), append(l.running, sum)
	}
	l.tabulated = tabulate(mean, func(k int64) float64 {
		return l.mean(func(t float64) float64 { return min(1, max(0, t-float64(k))) })
	})
	return l
}

func (l listed) total() float64 { return l.running[len(l.running)-1] }
func (l listed) Mean() float64  { return l.total() / float64(len(l.lengths)) }

func (l listed) Draw(r Rand) int64 {
	if only := int64(l.lengths[0]); len(l.lengths) == 1 && float64(only) == l.lengths[0] {
		return only
	}
	whole, part := math.Modf(l.lengths[int(r.Float64()*float64(len(l.lengths)))])
	if r.Float64() < part {
		whole++
	}
	return int64(whole)
}

func (l listed) Residual(r Rand) int64 {
	// Long periods are met more often, in proportion to their length.
	d := l.lengths[sort.SearchFloat64s(l.running, r.Float64()*l.total())]
	return 1 + int64(r.Float64()*d)
}

func checkMean(mean float64) error {
	if !(mean >= 1 && mean <= 1e15) {
		return fmt.Errorf("a mean of %g slots is outside 1 to 1e15", mean)
	}
	return nil
}
