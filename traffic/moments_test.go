package traffic

import (
	"math"
	"testing"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
)

// The sums go term by term, far beyond where the laws change to an integral.
func TestBuildupIsThatOfTheRoundedLaw(t *testing.T) {
	for _, spec := range []Spec{
		{Family: Uniform}, {Family: LogNormal, CV: 1.5}, {Family: Pareto, Shape: 0.1}, {Family: Pareto, Shape: -0.5},
		{Family: Weibull, Shape: 0.6}, {Family: Weibull, Shape: 50}, {Family: Gamma, Shape: 0.3},
		{Family: HyperExponential},
	} {
		for _, mean := range []float64{1.3, 10, 900} {
			law, err := spec.Law(mean)
			if err != nil {
				t.Fatal(err)
			}
			d := law.(rounded)
			for _, limit := range []int64{1, 7, 1000, 5000, random.Never} {
				want := 0.0
				for k, s := int64(1), 1.0; s > 1e-17; k++ {
					s = d.law.Survival(k - 1)
					want += s * float64(min(k, limit))
				}
				if got := d.Buildup(limit); math.Abs(got/want-1) > 1e-6 {
					t.Errorf("%v of mean %g, up to %d: got %.10g, want %.10g", spec, mean, limit, got, want)
				}
			}
		}
	}
}

func TestMomentsMatchTheDraws(t *testing.T) {
	for _, spec := range []Spec{
		{Family: Geometric}, {Family: Uniform}, {Family: Fixed}, {Family: LogNormal, CV: 0.3},
		{Family: Pareto, Shape: -0.2},
		{Family: Weibull, Shape: 2}, {Family: Gamma, Shape: 3}, {Family: HyperExponential, CV: 1.1},
		{Family: Empirical, Durations: []float64{1, 4, 9}},
	} {
		law, err := spec.Law(5000.5)
		if err != nil {
			t.Fatal(err)
		}
		stream := random.New("moments", spec.String())
		second, fourth, buildup := make([]float64, 200), make([]float64, 200), make([]float64, 200)
		for i := range 200 * 2000 {
			x := float64(law.Draw(stream))
			second[i%200] += x * x / 2000
			fourth[i%200] += x * x * x * x / 2000
			buildup[i%200] += moment.Buildup(x, 3000) / 2000
		}
		known := law.(moment.Law)
		stattest.Mean(t, spec.String()+" second", second, known.Moments().Second)
		stattest.Mean(t, spec.String()+" fourth", fourth, known.Moments().Fourth)
		stattest.Mean(t, spec.String()+" buildup", buildup, known.Buildup(3000))
	}
}
