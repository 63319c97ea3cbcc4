package analytic

import (
	"errors"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/osasim/osasim/internal/memo"
)

// Half the energy of ε samples is Gamma(ε + J), where the count J is 0 without a PU. A count is the law of J up to some
// length, which reaches well past the threshold. All sums below have only positive terms, so small tails keep
// their digits.
type count struct {
	pmf    []float64
	beyond float64 // P(J ≥ len(pmf))
}

// Chances below this are left out. Products of two stay clear of subnormal numbers.
const faint = 1e-45

// A countKey is one node's signal, and the length of its count.
type countKey struct {
	Channel
	samples, length int
	snr             float64
}

// Neighbouring points of a curve share their counts. Long ones are too large to keep.
var counts = memo.Cache[countKey, count]{Size: 256}

const longCount = 1 << 16

func (k countKey) count() count {
	if k.length > longCount {
		return k.mix()
	}
	c, _ := counts.Get(k, func() (count, error) { return k.mix(), nil })
	return c
}

// mix averages over the gain h. Given h, J has mean εγh, and is Poisson, or negative binomial for a Gaussian signal.
func (k countKey) mix() count {
	c, shape, length := count{pmf: make([]float64, k.length)}, float64(k.samples), float64(k.length)
	variance := shape + 2*length
	if k.Gaussian {
		variance += length * length / shape
	}
	for gain, weight := range k.gains(length*length/variance, -math.Log(shape*k.snr)) {
		c.add(weight, shape*k.snr*gain, shape, k.Gaussian)
	}
	return c
}

// add goes outward from the mode, by the ratio of neighbours: P(j+1)/P(j) = (a + b·j)/(j + 1).
func (c *count) add(weight, mean, shape float64, gaussian bool) {
	length := float64(len(c.pmf))
	a, b := mean, 0.0
	if gaussian {
		b = mean / (shape + mean)
		a = shape * b
	}
	mode := min(math.Floor(mean), length-1)
	peak := poisson(mode, mean)
	if n := shape + mode; gaussian {
		peak = shape / n * poisson(shape, n*shape/(shape+mean)) * poisson(mode, n*b) / poisson(n, n)
	}
	peak *= weight
	inside, p, j := 0.0, peak, mode
	for ; j >= 0 && p > faint; p, j = p*j/(a+b*(j-1)), j-1 {
		c.pmf[int(j)], inside = c.pmf[int(j)]+p, inside+p
	}
	for p, j = peak*(a+b*mode)/(mode+1), mode+1; j < length && p > faint; p, j = p*(a+b*j)/(j+1), j+1 {
		c.pmf[int(j)], inside = c.pmf[int(j)]+p, inside+p
	}
	if rest := weight - inside; rest > 1e-3*weight {
		c.beyond += rest
		return
	}
	for ; p > faint && p > 1e-20*c.beyond; p, j = p*(a+b*j)/(j+1), j+1 {
		c.beyond += p
	}
}

// support is the stretch outside which the pmf is negligible.
func (c count) support() (from, to int) {
	to = len(c.pmf)
	for from < to && c.pmf[from] <= faint {
		from++
	}
	for to > from && c.pmf[to-1] <= faint {
		to--
	}
	return from, to
}

// errTooLong is for a series that would take more than seconds.
var errTooLong = errors.New("the threshold lies too far above the noise for the detector's series; " +
	"lower sensing.observe_time or sensing.snr")

// An adder adds counts, within a budget of multiplications.
type adder struct{ spent float64 }

func (d *adder) tooLong() bool { return d.spent > 1e10 }

func (d *adder) sum(a, b count) count {
	if a.pmf == nil {
		return b
	}
	length := len(a.pmf)
	c, above := count{pmf: make([]float64, length), beyond: a.beyond}, b.survival()
	from, to := a.support()
	first, last := b.support()
	d.spent += float64(max(0, min(to, length-first)-from)) * float64(last-first)
	if d.tooLong() {
		return c
	}
	for i := from; i < to; i++ {
		if end := min(last, length-i); end > first {
			floats.AddScaled(c.pmf[i+first:i+end], a.pmf[i], b.pmf[first:end])
		}
		c.beyond += a.pmf[i] * above[length-1-i]
	}
	return c
}

func (d *adder) times(n int, a count) (c count) {
	for ; n > 0; n >>= 1 {
		if n&1 != 0 {
			c = d.sum(c, a)
		}
		if n > 1 {
			a = d.sum(a, a)
		}
	}
	return c
}

// survival is P(J > j).
func (c count) survival() []float64 {
	above, sum := make([]float64, len(c.pmf)), c.beyond
	for j := len(above) - 1; j >= 0; j-- {
		above[j], sum = sum, sum+c.pmf[j]
	}
	return above
}

// An energy is the law of half the energy of some samples, with a PU.
type energy struct {
	shape        float64
	below, above []float64 // P(J ≤ j) and P(J > j)
}

func newEnergy(shape float64, c count) energy {
	return energy{shape, floats.CumSum(make([]float64, len(c.pmf)), c.pmf), c.survival()}
}

// lengthFor is the length of a count that serves thresholds up to x. It is a power of 2, so that it is often the same.
func lengthFor(shape, x float64) int {
	return 1 << bits.Len64(uint64(min(max(0, x-shape)+13*math.Sqrt(x)+60, 1e15)))
}

// A chance is a probability and its complement, each to its own precision.
type chance struct{ yes, no float64 }

// exceeds uses that Gamma(n) exceeds x just when a Poisson count of mean x is below n.
func (e energy) exceeds(x float64) chance {
	if x <= 0 {
		return chance{1, 0}
	}
	c := chance{yes: mathext.GammaIncRegComp(e.shape, x)}
	first := max(0, math.Floor(x-e.shape))
	peak := poisson(e.shape+first, x)
	for p, j := peak, first; int(j) < len(e.above) && p > 1e-20*min(c.yes, c.no) &&
		p > 1e-300; p, j = p*x/(e.shape+j+1), j+1 {
		c.yes, c.no = c.yes+p*e.above[int(j)], c.no+p*e.below[int(j)]
	}
	for p, j := peak*(e.shape+first)/x, first-1; j >= 0 && p > faint; p, j = p*(e.shape+j)/x, j-1 {
		c.yes, c.no = c.yes+p*e.above[int(j)], c.no+p*e.below[int(j)]
	}
	if c.no < c.yes {
		return chance{1 - c.no, c.no}
	}
	return chance{c.yes, 1 - c.yes}
}
