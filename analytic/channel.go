package analytic

import (
	"fmt"
	"iter"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Fading is the law of a node's power gain, which has mean 1.
type Fading int

// The fading laws.
const (
	Rayleigh Fading = iota
	NoFading
	Nakagami
	Rician
)

// A Channel is what lies between a PU and a node. The zero value is the paper's: a constant signal in Rayleigh fading.
type Channel struct {
	Fading    Fading
	Shape     float64 // Nakagami's m, from 0.5, or the Rician K, not in dB; 1,000 at most
	Shadowing float64 // the deviation of a log-normal factor on the gain, in dB; 30 at most
	Gaussian  bool    // the signal is Gaussian, and not constant
}

func (c Channel) check() error {
	if !(c.Shadowing >= 0 && c.Shadowing <= 30 && c.Shape >= 0 && c.Shape <= 1000) ||
		c.Fading == Nakagami && c.Shape < 0.5 {
		return fmt.Errorf("a fading shape of %g, or a shadowing of %g dB, is out of range", c.Shape, c.Shadowing)
	}
	return nil
}

// fade returns the density of the logarithm of the fade, how far below 0 it reaches, and its sharpness:
// one over the square of its width.
func (c Channel) fade() (density func(u float64) float64, depth, sharpness float64) {
	if k := c.Shape; c.Fading == Rician {
		return func(u float64) float64 {
			h := (1 + k) * math.Exp(u)
			gap := math.Sqrt(h) - math.Sqrt(k)
			return h * math.Exp(-gap*gap) * scaledI0(2*math.Sqrt(k*h))
		}, 45, 1 + k
	}
	m := 1.0
	if c.Fading == Nakagami {
		m = c.Shape
	}
	logGamma, _ := math.Lgamma(m)
	level := m*math.Log(m) - m - logGamma
	return func(u float64) float64 { return math.Exp(level + m*(u-math.Expm1(u))) }, 45/m + 12/math.Sqrt(m), m
}

// scaledI0 is the Bessel function I₀(x), times e^−x.
func scaledI0(x float64) float64 {
	sum, term := 1.0, 1.0
	if x < 25 {
		for k := 1.0; term > 1e-17*sum; k++ {
			term *= x * x / (4 * k * k)
			sum += term
		}
		return sum * math.Exp(-x)
	}
	for k := 1.0; term > 1e-17; k++ {
		term *= (2*k - 1) * (2*k - 1) / (8 * k * x)
		sum += term
	}
	return sum / math.Sqrt(2*math.Pi*x)
}

// gains yields the gains and weights of a rule for means over the channel. It is the trapezoid rule in the
// logarithm of the gain, whose error falls exponentially once the steps are finer than all features. The function to be
// averaged has the given sharpness there, and is flat below a gain of e^floor.
func (c Channel) gains(sharpness, floor float64) iter.Seq2[float64, float64] {
	stepFor := func(sharpness float64) float64 { return 1 / math.Sqrt(25+2.25*sharpness) }
	sigma := c.Shadowing * math.Ln10 / 10
	if sigma < 1e-4 && (c.Fading != NoFading || sigma < 1e-9) {
		sigma = 0 // It moves nothing in the seventh digit.
	}
	normal := distuv.Normal{Sigma: sigma}
	return func(yield func(gain, weight float64) bool) {
		if c.Fading == NoFading && sigma == 0 {
			yield(1, 1)
			return
		}
		low, high, step := -11*sigma, 11*sigma, stepFor(sharpness+1/(sigma*sigma))
		density := normal.Prob
		if c.Fading != NoFading {
			fade, depth, own := c.fade()
			low, high, step, density = low+min(0, floor)-depth, high+5.5, stepFor(sharpness+own), fade
			if sigma > 0 {
				density = convolved(fade, normal, stepFor(own+1/(sigma*sigma)), step, low)
			}
		}
		for i := range int((high-low)/step) + 1 {
			u := low + float64(i)*step
			if weight := density(u) * step; weight > faint && !yield(math.Exp(u), weight) {
				return
			}
		}
	}
}

// convolved is the density of a fade's logarithm plus a normal term, at the points origin + i·spacing.
func convolved(fade func(float64) float64, normal distuv.Normal, step, spacing, origin float64) func(float64) float64 {
	// If the steps are whole spacings, the fade is needed only at those points too.
	stride := int(step / spacing)
	if stride > 0 {
		step = float64(stride) * spacing
	}
	reach := int(11 * normal.Sigma / step)
	weights := make([]float64, 2*reach+1)
	for k := range weights {
		weights[k] = normal.Prob(float64(k-reach)*step) * step
	}
	var table []float64
	return func(u float64) (sum float64) {
		at := int(math.Round((u - origin) / spacing))
		for stride > 0 && len(table) <= at+2*reach*stride {
			table = append(table, fade(origin+float64(len(table)-reach*stride)*spacing))
		}
		for k, weight := range weights {
			if stride > 0 {
				sum += weight * table[at+k*stride]
			} else {
				sum += weight * fade(u+float64(k-reach)*step)
			}
		}
		return sum
	}
}
