// Package shape holds the continuous laws behind the duration laws, each scaled
// to mean 1. The simulator and the fitter share them, so that a fitted law is
// exactly the law that is then simulated.
package shape

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/osasim/osasim/internal/random"
)

// A Shape is a law on the positive reals with mean 1.
type Shape interface {
	// Survival is P(X > x).
	Survival(x float64) float64
	// Excess is the integral of Survival from x to infinity.
	Excess(x float64) float64
	// Excess2 is the integral of Excess from x to infinity, which may be infinite.
	Excess2(x float64) float64
	// Moment is E[X^k], which may be infinite.
	Moment(k float64) float64
	Draw(r random.Source) float64
}

type uniform struct{}

// Uniform is flat on (0, 2).
func Uniform() Shape { return uniform{} }

func (uniform) Survival(x float64) float64   { return max(0, 1-x/2) }
func (u uniform) Excess(x float64) float64   { return u.Survival(x) * u.Survival(x) }
func (uniform) Draw(r random.Source) float64 { return 2 * r.Float64() }

type logNormal struct{ sigma float64 }

// LogNormal has the coefficient of variation cv.
func LogNormal(cv float64) Shape { return logNormal{math.Sqrt(math.Log1p(cv * cv))} }

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

func (l logNormal) Survival(x float64) float64 { return normalTail(math.Log(x)/l.sigma + l.sigma/2) }

func (l logNormal) Excess(x float64) float64 {
	return normalTail(math.Log(x)/l.sigma-l.sigma/2) - x*l.Survival(x)
}

func (l logNormal) Draw(r random.Source) float64 {
	return math.Exp(l.sigma * (r.NormFloat64() - l.sigma/2))
}

type pareto struct{ xi float64 }

// Pareto is the generalised Pareto law with location 0 and shape xi below 1.
func Pareto(xi float64) Shape {
	if math.Abs(xi) < 1e-12 {
		return Weibull(1)
	}
	return pareto{xi}
}

func (p pareto) power(x, exponent float64) float64 {
	y := p.xi * x / (1 - p.xi)
	if y <= -1 {
		return 0
	}
	return math.Exp(exponent * math.Log1p(y))
}

func (p pareto) Survival(x float64) float64 { return p.power(x, -1/p.xi) }
func (p pareto) Excess(x float64) float64   { return p.power(x, 1-1/p.xi) }

func (p pareto) Draw(r random.Source) float64 {
	return (1 - p.xi) / p.xi * math.Expm1(p.xi*r.ExpFloat64())
}

type weibull struct{ k, scale float64 }

// Weibull has the shape k.
func Weibull(k float64) Shape { return weibull{k, 1 / math.Gamma(1+1/k)} }

func (w weibull) Survival(x float64) float64 { return math.Exp(-math.Pow(x/w.scale, w.k)) }

func (w weibull) Excess(x float64) float64 {
	y := math.Pow(x/w.scale, w.k)
	if y < 1e-17 { // Survival is 1 up to x, and y may have underflowed.
		return 1 - x
	}
	return upperGamma(1/w.k, y)
}

func (w weibull) Draw(r random.Source) float64 { return w.scale * math.Pow(r.ExpFloat64(), 1/w.k) }

type gamma struct{ k float64 }

// Gamma has the shape k.
func Gamma(k float64) Shape { return gamma{k} }

func (g gamma) Survival(x float64) float64   { return upperGamma(g.k, g.k*x) }
func (g gamma) Excess(x float64) float64     { return upperGamma(g.k+1, g.k*x) - x*g.Survival(x) }
func (g gamma) Draw(r random.Source) float64 { return random.Gamma(r, g.k) / g.k }

func upperGamma(a, x float64) float64 {
	if x > 1e15 {
		return 0
	}
	return mathext.GammaIncRegComp(a, x)
}

type hyperExponential struct{ weight, short, long float64 }

// HyperExponential mixes two exponential laws. The longer is chosen with
// probability weight, and its mean is ratio times that of the shorter.
func HyperExponential(weight, ratio float64) Shape {
	short := 1 / (1 - weight + weight*ratio)
	return hyperExponential{weight, short, short * ratio}
}

func (h hyperExponential) Survival(x float64) float64 {
	return (1-h.weight)*math.Exp(-x/h.short) + h.weight*math.Exp(-x/h.long)
}

func (h hyperExponential) Excess(x float64) float64 {
	return (1-h.weight)*h.short*math.Exp(-x/h.short) + h.weight*h.long*math.Exp(-x/h.long)
}

func (h hyperExponential) Draw(r random.Source) float64 {
	if r.Float64() < h.weight {
		return h.long * r.ExpFloat64()
	}
	return h.short * r.ExpFloat64()
}
