package analytic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
)

// byIntegration is p11 from its definition. Given the fade h, the energy is a
// Poisson(g·h) mixture of χ² laws, and h is exponential with mean 1.
func byIntegration(d Detector, threshold float64) float64 {
	n, x := float64(d.Samples), threshold/2
	given := func(mean float64) (p float64) {
		reach := 12*math.Sqrt(mean) + 30
		for j := max(0, math.Floor(mean-reach)); j < mean+reach; j++ {
			logFactorial, _ := math.Lgamma(j + 1)
			p += math.Exp(j*math.Log(mean)-mean-logFactorial) * mathext.GammaIncRegComp(n+j, x)
		}
		return p
	}
	// Beyond this signal energy, detection is certain.
	g, top := n*d.SNR, max(0, x-n)+15*math.Sqrt(x)+60
	top = min(top, 40*g)
	sum := math.Exp(-top / g)
	for piece := range 8 {
		from := top * float64(piece) / 8
		sum += quad.Fixed(func(mean float64) float64 { return given(mean) * math.Exp(-mean/g) / g }, from,
			from+top/8, 20, nil, 0)
	}
	return sum
}

func TestDetectionAgainstIntegration(t *testing.T) {
	for _, c := range []struct {
		samples int
		snrs    []float64
	}{
		{1, []float64{-20, 0, 15}}, {5, []float64{-20, -5, 10}}, {100, []float64{-30, -5}},
		{25_000, []float64{-40, -21}}, {1_000_000, []float64{-45, -25}},
	} {
		for _, snr := range c.snrs {
			for _, falseAlarm := range []float64{1e-5, 0.3} {
				d := Detector{c.samples, math.Pow(10, snr/10)}
				threshold := 2 * mathext.GammaIncRegCompInv(float64(c.samples), falseAlarm)
				if got, want := d.Detection(threshold), byIntegration(d, threshold); !(math.Abs(got-want) <= 1e-8) {
					t.Errorf("ε = %d at %g dB: p11 = %.12g, want %.12g", c.samples, snr, got, want)
				}
			}
		}
	}
}

func TestThresholdMeetsItsTarget(t *testing.T) {
	for _, samples := range []int{1, 2, 50, 99, 100, 3000, 1_000_000} {
		for _, snr := range []float64{1e-10, 1e-4, 0.3, 1e3, 1e10} {
			for _, target := range []float64{1e-6, 0.1, 0.99, 1 - 1e-9, 1} {
				d := Detector{samples, snr}
				threshold := d.Threshold(target)
				got := d.Detection(threshold)
				if !(math.Abs(got/target-1) < 1e-9) || !(d.FalseAlarm(threshold) <= got) {
					t.Errorf("%+v: θ = %g gives p11 = %.12g and p10 = %g, want %g", d, threshold, got,
						d.FalseAlarm(threshold), target)
				}
			}
		}
	}
}

func TestSamplesSurviveRounding(t *testing.T) {
	s := Sensing{
		Channels: 1, Nodes: 1, Groups: 1, Kappa: 1, RadioChannels: 1, Capacity: 1, SNR: 1, Detection: 0.9,
		ObserveTime: 100, Bandwidth: 0.57,
	}
	if q, err := s.Solve(); err != nil || q.Detector.Samples != 57 {
		t.Errorf("100 us at 0.57 MHz gives %d samples, %v", q.Detector.Samples, err)
	}
}
