package histogram

import (
	"math"
	"testing"
)

func TestBinsKeepTheirPrecision(t *testing.T) {
	for v := int64(1); v < 1<<50; v += 1 + v/300 {
		if got := centre(Bin(v)); math.Abs(got-float64(v)) > float64(v)/256 || v < 256 && got != float64(v) {
			t.Fatalf("%d is binned at %g", v, got)
		}
	}
}

func TestMidQuantiles(t *testing.T) {
	const n = 1<<17 - 1 // fills its last bin
	flat, constant := make([]float64, Bin(n)+1), make([]float64, 10)
	for v := range int64(n) {
		flat[Bin(v+1)]++
	}
	constant[5] = 1000
	for _, p := range []float64{0.5, 0.95, 0.99} {
		at := Locate(flat, p)
		if math.Abs(at.Value()/(p*n)-1) > 1e-4 || math.Abs(at.Below(flat)-p*n) > 1e-6 {
			t.Errorf("quantile %g of 1 to n is %g, with %g below", p, at.Value(), at.Below(flat))
		}
		if got := Locate(constant, p).Value(); got != 5 {
			t.Errorf("quantile %g of a constant 5 is %g", p, got)
		}
	}
}
