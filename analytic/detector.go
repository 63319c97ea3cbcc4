package analytic

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/osasim/osasim/internal/root"
)

// A Detector is one node's energy detector, in Rayleigh fading.
type Detector struct {
	Samples int     // ε, the time-bandwidth product, from 1 to 1,000,000
	SNR     float64 // γ, the mean SNR per sample, not in dB
}

const maxSamples = 1_000_000

// FalseAlarm is p10 = Q(ε, θ/2), the regularised upper gamma function.
func (d Detector) FalseAlarm(threshold float64) float64 {
	return mathext.GammaIncRegComp(float64(d.Samples), threshold/2)
}

// Detection is p11 = p10 + Σ_{k≥ε} Poisson(k; θ/2)·r^(k−ε+1), with r = g/(1 + g)
// and g = εγ. The paper's closed form is equal, but cancels at large ε.
func (d Detector) Detection(threshold float64) float64 {
	if threshold <= 0 {
		return 1
	}
	n, x := float64(d.Samples), threshold/2
	g := n * d.SNR
	r := g / (1 + g)
	if x*r > n {
		// The sum is a Poisson tail that holds most of its mass, times a modest factor.
		factor := math.Exp((n-1)*math.Log1p(1/g) - x/(1+g))
		return min(1, d.FalseAlarm(threshold)+factor*mathext.GammaIncReg(n, x*r))
	}
	// Here that factor could overflow, but the terms fall from the first.
	sum := 1.0
	for k, term := n+1, 1.0; term > 1e-18*sum; k++ {
		term *= x * r / k
		sum += term
	}
	return min(1, d.FalseAlarm(threshold)+poisson(n, x)*r*sum)
}

// poisson is the chance of k events at the given mean.
func poisson(k, mean float64) float64 {
	if k < 100 {
		logFactorial, _ := math.Lgamma(k + 1)
		return math.Exp(k*math.Log(mean) - mean - logFactorial)
	}
	// Stirling's series, so that the large terms cancel on paper and not in float64.
	u := (mean - k) / k
	stirling := (1.0/12 - (1.0/360-1/(1260*k*k))/(k*k)) / k
	return math.Exp(k*(math.Log1p(u)-u)-stirling) / math.Sqrt(2*math.Pi*k)
}

// Threshold is the θ at which Detection takes the given value, above 0.
func (d Detector) Threshold(detection float64) float64 {
	if detection >= 1 {
		return 0
	}
	// Noise gives about 2ε, and the fade that is just detected adds its share.
	guess := 2 * float64(d.Samples) * (1 - d.SNR*math.Log(detection))
	return root.Positive(func(threshold float64) float64 { return detection - d.Detection(threshold) }, guess)
}
