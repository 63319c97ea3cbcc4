package shortage

import (
	"math"
	"slices"
	"testing"
)

// Geometric periods leave at the rate 1/mean, so these values are exact.
func TestShortages(t *testing.T) {
	pu := PU{Activity: 0.1, Remaining: 100}
	for name, c := range map[string]struct {
		change func(*Network)
		want   []shortage
	}{
		"both data channels": {func(*Network) {}, []shortage{{rate: 0.1 * 0.1 * 2 / 100, length: 50}}},
		"no switching": {func(n *Network) { n.Switches = false }, []shortage{{rate: 2 * 0.1 / 100, length: 100,
			stall: true}}},
		"three data channels": {
			func(n *Network) { n.PUs, n.MostConnections = append(n.PUs, pu), 3 },
			[]shortage{{rate: 0.001 * 3 / 100, length: 100.0 / 3}, {rate: 3 * 0.9 * 0.01 * 2 / 100, length: 50, free: 1}},
		},
		"one pair": {
			func(n *Network) { n.PUs, n.MostConnections = append(n.PUs, pu), 1 },
			[]shortage{{rate: 0.001 * 3 / 100, length: 100.0 / 3}},
		},
		"unequal channels": {
			func(n *Network) {
				n.PUs, n.MostConnections = []PU{{Activity: 0.9, Remaining: 20}, pu, {Activity: 1}, {Activity: 0.5,
					Remaining: 25}}, 3
			},
			[]shortage{{rate: 0.05 * (0.01 + 0.04), length: 20}},
		},
		"wide PUs": {
			func(n *Network) { n.PUs, n.MostConnections, n.Width = append(n.PUs, pu), 3, 2 },
			[]shortage{{rate: 0.1 * 0.1 * 2 / 100, length: 50}},
		},
		"one PU over all":   {func(n *Network) { n.Width = 3 }, nil},
		"infinite variance": {func(n *Network) { n.PUs[1].Remaining, n.PUs[2].Remaining = math.Inf(1), math.Inf(1) }, nil},
	} {
		n := Network{
			PUs: []PU{pu, pu, pu}, FirstData: 1, Width: 1, MostConnections: 2, Interval: 1, Pauses: true, Switches: true,
			MaxPause: math.Inf(1),
		}
		c.change(&n)
		if got := n.shortages(); !slices.EqualFunc(got, c.want, func(a, b shortage) bool {
			return math.Abs(a.rate/b.rate-1) < 1e-9 && math.Abs(a.length/b.length-1) < 1e-9 && a.free == b.free &&
				a.stall == b.stall
		}) {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
