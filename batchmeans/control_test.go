package batchmeans

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
)

// queue returns M/G/1 waits with log-normal service, and controls made of its inputs.
func queue(seed, length int) (waits []float64, controls [][]float64, mean float64) {
	const load, sigma = 0.5, 0.8
	s, square := random.New(fmt.Sprint(seed), "queue"), load*load*math.Exp(sigma*sigma)
	waits, controls = make([]float64, length), [][]float64{
		make([]float64, length), make([]float64, length), make([]float64, length),
	}
	for i, wait := 0, 0.0; i < length; i++ {
		service, gap := load*math.Exp(sigma*(s.NormFloat64()-sigma/2)), s.ExpFloat64()
		controls[0][i], controls[1][i], controls[2][i] = service-load, service*service-square, (service-load-gap+1)*wait
		wait = max(0, wait+service-gap)
		waits[i] = wait
	}
	return waits, controls, square / 2 / (1 - load) // Pollaczek and Khinchine
}

func TestCoverageOfControlled(t *testing.T) {
	hits, gain := 0, 0.0
	for seed := range seeds() {
		waits, controls, mean := queue(seed, 100_000)
		v, plain := Controlled(waits, 0.9, controls...), Mean(waits, 0.9)
		hits, gain = hits+covers(v, mean), gain+plain.StdErr/v.StdErr/float64(seeds())
	}
	stattest.Coverage(t, "90% intervals", hits, seeds(), 0.87, 0.94)
	if gain < 2 {
		t.Errorf("the controls narrow the interval only %.2g times", gain)
	}
}

func TestUselessControlsDoNoHarm(t *testing.T) {
	waits, controls, _ := queue(0, 100_000)
	want := Controlled(waits, 0.9, controls[0])
	if got := Controlled(waits, 0.9, make([]float64, len(waits)), controls[0], controls[0]); got != want {
		t.Errorf("a constant and a repeated control give %+v, want %+v", got, want)
	}
	floats.AddConst(0.1, controls[1])
	got, plain := Controlled(waits, 0.9, controls...), Mean(waits, 0.9)
	if got.Stray != "2" || got.Estimate != plain.Estimate {
		t.Errorf("a control with a wrong mean gives %+v", got)
	}
}

// Each of these has mean zero, to within rounding, and gives a regression next to nothing to go by.
func TestNoControlMakesAnEstimateMuchWorse(t *testing.T) {
	const length = 4096
	for seed := range 300 {
		s := random.New(fmt.Sprint(seed), "hostile")
		samples, noise, hostile := make([]float64, length), make([]float64, length), make([]float64, length)
		for i := range samples {
			noise[i] = s.NormFloat64()
			samples[i] = 5 + noise[i] + s.NormFloat64()
			hostile[i] = 1e-7 * s.NormFloat64()
			if seed%2 == 0 {
				hostile[i] += noise[i]
			}
		}
		for range 1 + seed%3 {
			hostile[s.Below(length)] += math.Pow(10, float64(s.Below(12)-3))
		}
		got, plain := Controlled(samples, 0.9, noise, hostile), Mean(samples, 0.9)
		if !(got.High-got.Low <= 1.6*(plain.High-plain.Low) && math.Abs(got.Estimate-plain.Estimate) <= 5*plain.StdErr) {
			t.Fatalf("seed %d: got %+v, and %+v without the controls", seed, got, plain)
		}
	}
}
