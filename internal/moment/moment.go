// Package moment holds what the laws of durations know of themselves, for the estimator and the model.
package moment

import "github.com/osasim/osasim/internal/random"

// A Law is what the built-in duration laws know of themselves.
type Law interface {
	Moments() Moments
	// Buildup is the exact mean of the function Buildup. It needs a finite variance.
	Buildup(limit int64) float64
	// Tail is E[max(0, T − k)].
	Tail(k int64) float64
}

// Moments are E[T], E[T²] and E[T⁴]. The last two may be infinite, and the fourth may ignore rounding.
type Moments struct{ First, Second, Fourth float64 }

// Stretched gives the moments of periods that are that many times as long.
func (m Moments) Stretched(by float64) Moments {
	return Moments{First: m.First * by, Second: m.Second * by * by, Fourth: m.Fourth * by * by * by * by}
}

// Buildup is 1 + 2 + … + slots, with no term above limit. Waiting builds up in this way
// behind a period that blocks a queue.
func Buildup(slots, limit float64) float64 {
	rising := min(slots, limit)
	return rising*(rising+1)/2 + (slots-rising)*limit
}

// Geometric returns the moments of the geometric law with that mean.
func Geometric(m float64) Moments {
	return Moments{First: m, Second: m * (2*m - 1), Fourth: m * (m*(m*(24*m-36)+14) - 1)}
}

// A Tabulated law has a faster way to draw short periods. The table is nil if they are not short. Whoever draws
// from it must add one to the count each time, if there is one.
type Tabulated interface {
	Table() (table *random.Table, count *float64)
}
