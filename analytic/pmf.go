package analytic

import (
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A pmf is a law on whole numbers, from first upward.
type pmf struct {
	first int
	p     []float64
}

func (d pmf) all() iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for i, p := range d.p {
			if !yield(d.first+i, p) {
				return
			}
		}
	}
}

// negligible is the probability below which a term is left out of a convolution.
// Leaving those out makes a binomial O(√n) wide, and the main chain O(s_m²).
const negligible = 1e-30

// spread builds a law on [lo, hi] outward from its mode, from the ratios
// p(k+1)/p(k), until the terms fall to cut. It needs no factorials, so it
// neither overflows nor cancels.
func spread(lo, mode, hi int, cut float64, ratio func(k int) float64) pmf {
	d := pmf{first: mode, p: make([]float64, 0, min(hi-lo+1, 128))}
	for p := 1.0; d.first > lo; d.first-- {
		p /= ratio(d.first - 1)
		if p <= cut {
			break
		}
		d.p = append(d.p, p)
	}
	slices.Reverse(d.p)
	d.p = append(d.p, 1)
	for k, p := mode, 1.0; k < hi; k++ {
		p *= ratio(k)
		if p <= cut {
			break
		}
		d.p = append(d.p, p)
	}
	floats.Scale(1/floats.Sum(d.p), d.p)
	return d
}

// binomial counts the successes in n trials. It takes both p and 1 − p, since
// either may be the tiny one.
func binomial(n int, success, failure, cut float64) pmf {
	switch {
	case success == 0:
		return pmf{0, []float64{1}}
	case failure == 0:
		return pmf{n, []float64{1}}
	}
	odds := success / failure
	mode := min(n, int(float64(n+1)*success))
	return spread(0, mode, n, cut, func(k int) float64 { return odds * float64(n-k) / float64(k+1) })
}

// hypergeometric counts the marked items among drawn, taken from total of which
// marked are marked.
func hypergeometric(total, marked, drawn int) pmf {
	lo, hi := max(0, drawn+marked-total), min(marked, drawn)
	mode := min(max((drawn+1)*(marked+1)/(total+2), lo), hi)
	return spread(lo, mode, hi, negligible, func(k int) float64 {
		return float64((marked-k)*(drawn-k)) / float64((k+1)*(total-marked-drawn+k+1))
	})
}

// binomials returns the binomial laws for 0 to most trials.
func binomials(most int, success, failure float64) []pmf {
	table := make([]pmf, most+1)
	for n := range table {
		table[n] = binomial(n, success, failure, negligible)
	}
	return table
}

// plus is the law of the sum of two independent numbers.
func (d pmf) plus(e pmf) pmf {
	sum := pmf{d.first + e.first, make([]float64, len(d.p)+len(e.p)-1)}
	for i, p := range e.p {
		floats.AddScaled(sum.p[i:][:len(d.p)], p, d.p)
	}
	return sum
}
