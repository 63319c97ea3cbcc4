package fit

import (
	"math"
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/traffic"
	"github.com/osasim/osasim/traffic/capture"
)

// A richer family that contains the true one beats it on AIC about one time in six,
// and rounding makes families alike when periods are short. There the true one must
// only be close to the best: 25 is χ²(2) at 1e-6, less the penalty.
// The tolerances are at least five standard errors at this sample size.
func TestFitRecoversEachLaw(t *testing.T) {
	for _, spec := range []traffic.Spec{
		{Family: traffic.Geometric}, {Family: traffic.Uniform}, {Family: traffic.Fixed},
		{Family: traffic.LogNormal, CV: 1.5},
		{Family: traffic.Pareto, Shape: 0.3}, {Family: traffic.Weibull, Shape: 0.6}, {Family: traffic.Gamma, Shape: 3},
		{Family: traffic.HyperExponential, Weight: 0.2, Ratio: 10},
	} {
		for _, mean := range []float64{4.3, 60.5} {
			law, _ := spec.Law(mean)
			r := random.New(spec.String(), "fit")
			var p Periods
			for range 100_000 {
				// An unknown sample cuts off a good share of the long periods.
				if length, seen := law.Draw(r), 1+int64(5*mean*r.ExpFloat64()); length >= seen {
					p.add(seen, count{censored: 1})
				} else {
					p.add(length, count{complete: 1})
				}
			}
			fits, err := Laws(&p)
			i := slices.IndexFunc(fits, func(f Fit) bool { return f.Spec.Family == spec.Family })
			if err != nil || i < 0 {
				t.Fatalf("%v: %v, %v", spec, fits, err)
			}
			got := fits[i]
			off := func(got, want, tolerance float64) bool { return math.Abs(got-want) > tolerance*want }
			nested := spec.Family == traffic.Geometric || spec.Family == traffic.Uniform || spec.Family == traffic.Fixed
			if i > 0 && !nested && mean > 10 || got.AIC > fits[0].AIC+25 || got.Distance > 0.015 ||
				off(got.Mean, mean, 0.04) || off(got.Spec.CV, spec.CV, 0.05) ||
				off(got.Spec.Shape, spec.Shape, 0.12) || off(got.Spec.Weight, spec.Weight, 0.12) ||
				off(got.Spec.Ratio, spec.Ratio, 0.12) {
				t.Errorf("%v at %g: got %v at %g, distance %g, rank %d, %g above %v", spec, mean, got.Spec, got.Mean,
					got.Distance, i, got.AIC-fits[0].AIC, fits[0].Spec)
			}
		}
	}
}

func measure(samples string) *Statistics {
	var ch capture.Channel
	ch.Busy, ch.Unknown = []uint64{0}, []uint64{0}
	for i, c := range samples {
		switch c {
		case '1':
			ch.Busy[0] |= 1 << i
		case '?':
			ch.Unknown[0] |= 1 << i
		}
	}
	return Measure(&capture.Capture{Channels: []capture.Channel{ch}, Samples: int64(len(samples))}, 0)
}

func TestMeasureBridgesShortGaps(t *testing.T) {
	s := measure("0001111?1110000000111111?00000011111111000")
	mean, _, _ := s.Busy.Moments()
	if mean != 8 || s.Busy.Complete != 2 || s.Busy.Censored != 0 || s.Idle.Complete != 1 {
		t.Errorf("the mean is %g of %+v", mean, s.Busy)
	}
}

func TestMeasureCensors(t *testing.T) {
	s := measure("11000111100??0011100011")
	got := []int64{
		s.BusySamples, s.IdleSamples, s.UnknownSamples, s.Busy.Complete, s.Busy.Censored, s.Busy.Unstarted,
		s.Idle.Complete, s.Idle.Censored, s.Idle.Unstarted,
	}
	if want := []int64{11, 10, 2, 2, 1, 1, 2, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if mean, _, _ := s.Busy.Moments(); mean != 3.5 {
		t.Errorf("the mean busy period is %g, want 3.5", mean)
	}
	if _, err := Laws(&s.Busy); err == nil {
		t.Error("two periods were fitted")
	}
}
