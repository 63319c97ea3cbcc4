// Package root solves monotone equations in one unknown, which gonum does not.
package root

import "math"

// Find returns the x in [lo, hi] at which the increasing function f crosses
// zero, to about 15 digits, or the nearer end if it does not cross.
func Find(f func(float64) float64, lo, hi float64) float64 {
	flo, fhi := f(lo), f(hi)
	if flo >= 0 {
		return lo
	}
	if fhi <= 0 {
		return hi
	}
	// False position with the Illinois weights. Every fourth step bisects,
	// which bounds the work on a function with flat stretches.
	side := 0
	for i := 1; i < 5000 && hi-lo > 2e-15*math.Abs(hi); i++ {
		x := lo - flo*(hi-lo)/(fhi-flo)
		if i%4 == 0 || !(x > lo && x < hi) {
			x = lo + (hi-lo)/2
		}
		switch fx := f(x); {
		case fx == 0:
			return x
		case fx < 0:
			if side < 0 {
				fhi /= 2
			}
			lo, flo, side = x, fx, -1
		default:
			if side > 0 {
				flo /= 2
			}
			hi, fhi, side = x, fx, 1
		}
	}
	return lo + (hi-lo)/2
}

// Positive is Find on (0, ∞), starting from a guess.
func Positive(f func(float64) float64, guess float64) float64 {
	lo, hi := guess, guess
	for hi < 1e300 && f(hi) < 0 {
		lo, hi = hi, hi*2
	}
	for lo > 1e-300 && f(lo) > 0 {
		lo, hi = lo/2, lo
	}
	return Find(f, lo, hi)
}
