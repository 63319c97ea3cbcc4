package campaign

import (
	"math"
	"testing"
)

func TestModelMatchesReference(t *testing.T) {
	for _, c := range []struct {
		file      string
		tolerance float64
		designs   int
	}{
		{"mac", 1e-9, 0}, {"bursty", 1e-9, 0}, {"sensing", 1e-7, 0}, {"fading", 1e-7, 0},
		{"macroscopic", 1e-7, 0}, {"optimum", 1e-7, 1},
	} {
		t.Run(c.file, func(t *testing.T) {
			t.Parallel()
			worst := 0.0
			for _, row := range reference(t, c.file) {
				r := runAll(t, load(t, "small", row.settings...), Options{ModelOnly: true, Designs: c.designs})[0]
				for name, want := range row.want {
					got := r.Metric(name).Model
					if got == nil {
						t.Fatalf("%v: no %s", row.settings, name)
					}
					if !(math.Abs(*got-want) <= c.tolerance*want) {
						t.Errorf("%v: %s = %.12g, want %.12g", row.settings, name, *got, want)
					}
					if want > 0 {
						worst = max(worst, math.Abs(*got/want-1))
					}
				}
			}
			t.Logf("worst relative error %.1e", worst)
		})
	}
}
