package detail

// A Law is what the built-in duration laws know of themselves.
type Law interface {
	Moments() Moments
	// Buildup is the exact mean of the function Buildup. It needs a finite variance.
	Buildup(limit int64) float64
}

// Moments are E[T], E[T²] and E[T⁴]. The last two may be infinite, and the fourth may ignore rounding.
type Moments struct{ First, Second, Fourth float64 }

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
