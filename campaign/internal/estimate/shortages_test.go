package estimate

import (
	"math"
	"slices"
	"testing"
)

// Geometric periods leave at the rate 1/mean, so these values are exact.
func TestShortages(t *testing.T) {
	for _, c := range []struct {
		settings []string
		want     []shortage
	}{
		{nil, []shortage{{rate: 0.1 * 0.1 * 2 / 100, length: 50}}},
		{[]string{"mac.scheme=B1S0"}, []shortage{{rate: 2 * 0.1 / 100, length: 100, stall: true}}},
		{[]string{"network.channels=4"}, []shortage{
			{rate: 0.001 * 3 / 100, length: 100.0 / 3}, {rate: 3 * 0.9 * 0.01 * 2 / 100, length: 50, free: 1},
		}},
		{[]string{"network.channels=4", "network.nodes=2"}, []shortage{{rate: 0.001 * 3 / 100, length: 100.0 / 3}}},
		{
			[]string{"network.channels=4", "pu.activity=[0.9,0.1,1,0.5]", "pu.mean_busy=[20,100,100,25]"},
			[]shortage{{rate: 0.05 * (0.01 + 0.04), length: 20}},
		},
		{[]string{"network.channels=4", "pu.width=2"}, []shortage{{rate: 0.1 * 0.1 * 2 / 100, length: 50}}},
		{[]string{"pu.width=3"}, nil},
		{[]string{"pu.busy_law={law: pareto, shape: 0.6}"}, nil},
	} {
		base := []string{"mac.scheme=B1S1", "pu.activity=0.1", "pu.mean_busy=100"}
		p, err := newSubject(resolve(t, append(base, c.settings...)...))
		if err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(p.shortages, c.want, func(a, b shortage) bool {
			return math.Abs(a.rate/b.rate-1) < 1e-9 && math.Abs(a.length/b.length-1) < 1e-9 &&
				a.free == b.free && a.stall == b.stall
		}) {
			t.Errorf("%v: got %+v, want %+v", c.settings, p.shortages, c.want)
		}
	}
}
