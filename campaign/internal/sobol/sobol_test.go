package sobol

import (
	"math/rand/v2"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
)

// The function is a sum, so each index is its term's share, though the noise has thrice the variance.
func TestNoiseIsNoInteraction(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	var values []Pair
	for _, d := range Designs("test", 3, 0, 4096) {
		y := d.Shares[0] + 2*d.Shares[1]
		values = append(values, Pair{y + 1.1*source.NormFloat64(), y + 1.1*source.NormFloat64()})
	}
	first, total, ok := Indices(values, 3, 1-stattest.Level)
	for k, want := range []float64{0.2, 0.8, 0} {
		if !ok {
			t.Fatal("it is taken for a constant")
		}
		for _, got := range []Index{first[k], total[k]} {
			if got.Low > want || got.High < want || got.High-got.Low > 0.5 {
				t.Errorf("key %d: got %v, want %g", k, got, want)
			}
		}
	}
}
