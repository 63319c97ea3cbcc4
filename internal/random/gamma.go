package random

import "math"

// Source is what the continuous samplers draw from.
type Source interface {
	Float64() float64
	ExpFloat64() float64
	NormFloat64() float64
}

// Gamma draws from the gamma law of unit scale, by Marsaglia and Tsang's
// method. Unlike distuv.Gamma it allocates nothing.
func Gamma(r Source, shape float64) float64 {
	if shape < 1 {
		return Gamma(r, shape+1) * math.Exp(-r.ExpFloat64()/shape)
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z := r.NormFloat64()
		v := 1 + c*z
		if v <= 0 {
			continue
		}
		v = v * v * v
		if u := r.Float64(); u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
}

// A GammaLaw is [Gamma] for many draws of one shape from a Stream.
type GammaLaw struct{ shape, d, c float64 }

// NewGamma returns the law of that shape.
func NewGamma(shape float64) GammaLaw {
	d := shape - 1.0/3
	if shape < 1 {
		d++
	}
	return GammaLaw{shape, d, 1 / math.Sqrt(9*d)}
}

// Draw returns a variate.
func (g GammaLaw) Draw(s *Stream) float64 {
	for {
		z := s.NormFloat64()
		if v := 1 + g.c*z; v > 0 && g.accepts(z, s.ExpFloat64()) {
			if g.shape < 1 {
				return g.d * v * v * v * math.Exp(-s.ExpFloat64()/g.shape)
			}
			return g.d * v * v * v
		}
	}
}

// accepts is the method's test, given a unit exponential.
func (g GammaLaw) accepts(z, exponential float64) bool {
	t := g.c * z
	return t > -0.5 && exponential > g.bound(t) || exponential > g.gap(t)
}

// bound is above the gap from t = −½ on. With t = cz, the gap is 3d(t⁴/4 − t⁵/5 + …).
func (g GammaLaw) bound(t float64) float64 { return 1.5 * g.d * t * t * t * t }

func (g GammaLaw) gap(t float64) float64 { return 3 * g.d * (t*(1-t*(0.5-t/3)) - math.Log1p(t)) }

// A GammaTail is a law with a threshold.
type GammaTail struct {
	law   GammaLaw
	least float64 // the normal variate that gives the threshold
}

// Above needs a shape of 1 or more.
func (g GammaLaw) Above(threshold float64) GammaTail {
	return GammaTail{g, (math.Cbrt(threshold/g.d) - 1) / g.c}
}

// Draw draws a variate for each lane, and returns the lanes in which it is above the threshold.
func (tail GammaTail) Draw(s *Stream, lanes uint64) (above uint64) {
	g, least := tail.law, tail.least
	// A candidate is rejected if its gap exceeds an exponential. That has no memory, so what is left
	// of one beyond the bound on the gap serves the next candidate.
	for spare := s.ExpFloat64(); lanes != 0; {
		z := s.NormFloat64()
		if t := g.c * z; t <= -0.5 {
			if t <= -1 || s.ExpFloat64() < g.gap(t) {
				continue
			}
		} else if bound := g.bound(t); spare > bound {
			spare -= bound
		} else {
			rejected := spare < g.gap(t)
			spare = s.ExpFloat64()
			if rejected {
				continue
			}
		}
		above |= lanes & -lanes & uint64(int64(math.Float64bits(least-z))>>63)
		lanes &= lanes - 1
	}
	return above
}
