package traffic

import (
	"fmt"
	"math"
	"testing"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
)

func TestALawWithAMinKnowsItself(t *testing.T) {
	for _, spec := range []Spec{{Family: Geometric, Min: 4}, {Family: Pareto, Shape: 0.05, Min: 6.3},
		{Family: Uniform, Min: 0.5}} {
		law, err := spec.Law(12)
		if err != nil {
			t.Fatal(err)
		}
		known, stream := law.(moment.Law), random.New(spec.String(), "")
		m := known.Moments()
		for name, c := range map[string]struct {
			draw func() float64
			want float64
		}{
			"mean":     {func() float64 { return float64(law.Draw(stream)) }, 12},
			"square":   {func() float64 { return math.Pow(float64(law.Draw(stream)), 2) }, m.Second},
			"residual": {func() float64 { return float64(law.Residual(stream)) }, (m.Second/12 + 1) / 2},
			"tail":     {func() float64 { return max(0, float64(law.Draw(stream)-7)) }, known.Tail(7)},
			"buildup":  {func() float64 { return moment.Buildup(float64(law.Draw(stream)), 9) }, known.Buildup(9)},
		} {
			values := make([]float64, 50_000)
			for i := range values {
				values[i] = c.draw()
			}
			stattest.Mean(t, fmt.Sprint(spec, " ", name), values, c.want)
		}
	}
	if _, err := (Spec{Family: Fixed, Min: 2}).Law(5); err == nil {
		t.Error("a fixed law takes no min")
	}
}
