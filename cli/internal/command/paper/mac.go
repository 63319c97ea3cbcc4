package paper

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/osasim/osasim/results"
)

func dcc(p points, scheme string) float64 {
	return p.where("mac.control=dcc", "mac.scheme="+scheme).throughput()
}

func bufferingWins(data figures) (f finding) {
	for _, network := range networks {
		times := data[switchingTime].where(network.setting)
		usual, quick := times.where("network.switching_time=100"), times.where("network.switching_time=10")
		gain := func(p points) float64 { return 100 * (dcc(p, "B1S1")/dcc(p, "B1S0") - 1) }
		f.add(fmt.Sprintf("%s: B1S0 %.2f and B0S1 %.2f Mbps; B1S1 is %+.2f%% on B1S0 at 10 µs, and %+.1f%% at 100 µs.",
			network.name, dcc(usual, "B1S0"), dcc(usual, "B0S1"), gain(quick), gain(usual)),
			dcc(usual, "B1S0") > dcc(usual, "B0S1"), gain(quick) > 0, gain(usual) < 0)

		sizes := data[nodeCount].where(network.setting)
		exceptions := slices.DeleteFunc(sizes.values("network.nodes"), func(n string) bool {
			p := sizes.where("network.nodes=" + n)
			return dcc(p, "B1S0") > dcc(p, "B0S1")
		})
		if len(exceptions) > 0 {
			f.add("Switching wins there at N = "+strings.Join(exceptions, ", ")+".", false)
		}
	}
	return f
}

func design(r *results.Record) string {
	return fmt.Sprintf("(%g, %g)", model(r, results.Kappa), model(r, results.Groups))
}

func microOptimum(data figures) (f finding) {
	for _, network := range networks {
		p := data[optimumMicro].where(network.setting)
		scheme, protocol := p.best().Param("mac.scheme").Text, p.best().Param("sensing.report").Text
		parts := []bool{scheme == "B1S0" && protocol == "ttdma"}
		var designs []string
		for _, r := range p {
			published := "(2, 1)"
			if network.setting == large {
				published = "(2, 4)"
				if r.Param("mac.scheme").Text == "B0S0" {
					published = "(2, 3)"
				}
			}
			parts = append(parts, design(r) == published)
			designs = append(designs, r.Param("mac.scheme").Text+" "+design(r))
		}
		f.add(fmt.Sprintf("%s: %s with %s, %.2f Mbps; (κ, groups) is %s.", network.name, scheme,
			strings.ToUpper(protocol), p.throughput(),
			strings.Join(slices.Compact(designs), ", ")), parts...)
	}
	return f
}

func macroWinner(data figures) (f finding) {
	for _, network := range networks {
		p := data[optimumMacro].where(network.setting)
		dedicated, hopping := p.where("mac.control=dcc").throughput(), p.where("mac.control=hcc").throughput()
		f.add(fmt.Sprintf("%s: DCC %.2f, HCC %.2f Mbps.", network.name, dedicated, hopping),
			dedicated > hopping == (network.setting == small))
	}
	return f
}

func macroOptimum(data figures) (f finding) {
	for _, network := range networks {
		var texts []string
		var parts []bool
		for _, r := range data[optimumMacro].where(network.setting) {
			protocol, published := r.Param("sensing.report").Text, 2.0
			if network.setting == large {
				published = map[string]float64{"tdma": 3, "ttdma": 4}[protocol]
			}
			texts = append(texts, strings.ToUpper(r.Param("mac.control").Text+" "+protocol)+" "+design(r))
			parts = append(parts, model(r, results.Kappa) == published, model(r, results.Groups) == published)
		}
		f.add(network.name+": "+strings.Join(texts, ", ")+".", parts...)
	}
	return f
}

// lawEffect sets the simulation of each law beside the exact model of geometric ones.
// "Removes" is taken to mean that no law moves throughput by more than 2%.
func lawEffect(data figures) (f finding) {
	change := func(r *results.Record) float64 {
		geometric := data[puLaws].where("pu.busy_law=geometric", "pu.idle_law=geometric")
		for _, key := range []string{"network.channels", "mac.scheme", "pu.activity"} {
			geometric = geometric.where(key + "=" + r.Param(key).Text)
		}
		if estimate := r.Metric(results.Throughput).Estimate; estimate != nil {
			return 100 * (*estimate/geometric.throughput() - 1)
		}
		return math.NaN()
	}
	lowest, highest, buffered := math.Inf(1), math.Inf(-1), 0.0
	for _, r := range data[puLaws].where("mac.scheme=B0S0", "pu.idle_law=uniform") {
		lowest, highest = min(lowest, change(r)), max(highest, change(r))
	}
	for _, r := range data[puLaws] {
		if strings.HasPrefix(r.Param("mac.scheme").Text, "B1") {
			buffered = max(buffered, math.Abs(change(r)))
		}
	}
	f.add(fmt.Sprintf("Uniform idle periods change B0S0 by %+.1f%% to %+.1f%%. With buffering, "+
		"no law changes throughput by more than %.1f%%.",
		lowest, highest, buffered), highest < 0, buffered <= 2)
	return f
}
