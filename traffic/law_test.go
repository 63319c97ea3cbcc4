package traffic

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/traffic/internal/shape"
)

var specs = []Spec{
	{Family: Geometric}, {Family: Uniform}, {Family: Fixed}, {Family: LogNormal}, {Family: LogNormal, CV: 2},
	{Family: Pareto, Shape: 0.2}, {Family: Pareto, Shape: -0.5}, {Family: Weibull, Shape: 0.7}, {
		Family: Weibull, Shape: 8,
	},
	{Family: Gamma, Shape: 0.5}, {Family: Gamma, Shape: 300}, {Family: HyperExponential}, {
		Family: HyperExponential, Weight: 0.3, Ratio: 12,
	},
	{Family: Empirical, Durations: []float64{1, 2, 2, 7, 40}},
}

var means = []float64{1.05, 1.5, 3.7, 50, 10_000}

func mustLaw(t *testing.T, s Spec, mean float64) Law {
	t.Helper()
	law, err := s.Law(mean)
	if err != nil || math.Abs(law.Mean()/mean-1) > 1e-9 {
		t.Fatalf("%v at mean %g: %v, %v", s, mean, law, err)
	}
	return law
}

func TestSampledMeanIsTheOneAskedFor(t *testing.T) {
	for _, s := range specs {
		for _, mean := range means {
			law, r := mustLaw(t, s, mean), random.New(s.String(), fmt.Sprint(mean))
			batches := make([]float64, 50)
			for i := range 50 * 10_000 {
				d := law.Draw(r)
				batches[i%50] += float64(d) / 10_000
				if d < 1 {
					t.Fatalf("%v drew %d", s, d)
				}
			}
			stattest.Mean(t, fmt.Sprint(s, " at ", mean), batches, mean)
		}
	}
}

// Sampling cannot see an error of one part in a million, or a tail as heavy as these.
func TestCalibrationAgainstDirectSum(t *testing.T) {
	for _, s := range []shape.Shape{
		shape.Uniform(), shape.LogNormal(3), shape.LogNormal(0.001), shape.Pareto(0.3), shape.Pareto(-1),
		shape.Weibull(0.4),
		shape.Weibull(1000), shape.Gamma(0.05), shape.HyperExponential(0.01, 100),
	} {
		for _, mean := range []float64{1.05, 30, 2000} {
			law, sum := shape.Calibrate(s, mean), 0.0
			for k := int64(0); k < 1e7 && law.Survival(k) > 1e-13; k++ {
				sum += law.Survival(k)
			}
			if math.Abs(sum/mean-1) > 2e-6 {
				t.Errorf("%#v: the mean is %.9g, want %g", s, sum, mean)
			}
		}
	}
}

// A process in equilibrium has its activity in every slot, the first ones too. A
// wrong residual law shows as a dip or a bump a little after the start.
func TestProcessStartsInEquilibrium(t *testing.T) {
	const channels, activity = 4096, 0.25
	for _, s := range append(specs, Spec{Family: Pareto, Shape: 0.8}) {
		for _, mean := range means {
			model := OnOff{Busy: mustLaw(t, s, mean), Idle: mustLaw(t, s, 3*mean)}
			r := random.New(s.String(), fmt.Sprint("start", mean))
			instants := []int64{0, int64(mean/2) + 1, int64(2 * mean), int64(10 * mean)}
			busy := make([]float64, len(instants))
			for range channels {
				p, on, until := model.Start(r), false, int64(0)
				for i, instant := range instants {
					for until <= instant {
						state, slots := p.Next()
						on, until = state, until+slots
					}
					if on {
						busy[i]++
					}
				}
			}
			for i, n := range busy {
				stattest.Counts(t, fmt.Sprint(s, " at ", mean, ", slot ", instants[i]), []float64{n, channels - n},
					[]float64{activity, 1 - activity})
			}
		}
	}
}

func TestBandKeepsTheActivity(t *testing.T) {
	for _, s := range specs {
		for _, mean := range means {
			model := OnOff{Busy: mustLaw(t, s, mean), Idle: mustLaw(t, s, 1.5*mean)}
			band, words := NewBand(slices.Repeat([]Model{model}, 100), s.String()), make([]uint64, 100)
			shares, blocks := make([]float64, 100), 100+int(mean/4)
			for range blocks {
				band.Advance(words, 37)
				for c, w := range words {
					shares[c] += float64(bits.OnesCount64(w)) / float64(37*blocks)
				}
			}
			stattest.Mean(t, fmt.Sprint(s, " at ", mean), shares, 0.4)
		}
	}
}

func TestLogNormalHasTheGeometricVariance(t *testing.T) {
	law, r := mustLaw(t, Spec{Family: LogNormal}, 50), random.New("variance", "")
	batches := make([]float64, 50)
	for i := range 50 * 40_000 {
		batches[i%50] += math.Pow(float64(law.Draw(r))-50, 2) / 40_000
	}
	stattest.Mean(t, "variance", batches, 50*49)
}

func TestBadSpecsAreRefused(t *testing.T) {
	for want, s := range map[string]Spec{
		"infinite mean": {Family: Pareto, Shape: 1}, "takes cv or shape": {Family: Weibull, Shape: 1, CV: 2},
		"does not take cv": {Family: Uniform, CV: 2},
		"needs a list":     {Family: Empirical},
		"a duration is 0":  {Family: Empirical, Durations: []float64{3, 0}},
		"cv is 0.5":        {Family: HyperExponential, CV: 0.5}, "no law": {},
	} {
		if _, err := s.Law(5); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", s, err, want)
		}
	}
}

func TestReplayLoopsAndStretches(t *testing.T) {
	const samples = 70
	recorded := []uint64{0xf0f0_1234_ffff_0001, 0b101101}
	for _, stretch := range []float64{1, 3, 2.5, 0.4} {
		p := Replay{Busy: recorded, Samples: samples, Stretch: stretch, Offset: 9}.startAt(0.123)
		for slot := int64(0); slot < 1000; {
			busy, slots := p.Next()
			for end := slot + slots; slot < end; slot++ {
				if i := int(0.123*samples+9+float64(slot)/stretch) % samples; busy != (recorded[i/64]>>(i%64)&1 != 0) {
					t.Fatalf("stretch %g: slot %d is not sample %d", stretch, slot, i)
				}
			}
		}
	}
}

func TestDispersion(t *testing.T) {
	for _, s := range specs {
		law, r := mustLaw(t, s, 1e6), random.New(s.String(), "dispersion")
		batches := make([]float64, 50)
		for i := range 50 * 20_000 {
			gap := float64(law.Draw(r))/1e6 - 1
			batches[i%50] += gap * gap / 20_000
		}
		stattest.Mean(t, s.String(), batches, s.Dispersion())
	}
}

func TestEveryShapedLawTakesACV(t *testing.T) {
	for _, family := range []Family{LogNormal, Pareto, Weibull, Gamma, HyperExponential} {
		for _, cv := range []float64{1, 1.3, 4} {
			law, err := Spec{Family: family, CV: cv}.Law(1000)
			if err != nil {
				t.Fatal(err)
			}
			m := law.(moment.Law).Moments()
			if got := math.Sqrt(m.Second/(m.First*m.First) - 1); math.Abs(got/cv-1) > 0.01 {
				t.Errorf("%s with a cv of %g has %g", family, cv, got)
			}
		}
	}
}
