package paper

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/osasim/osasim/results"
)

// crossing finds where a protocol at 0.99 detection stops beating TDMA at 0.9.
// "About" is taken to mean within a tenth.
func crossing(p points, protocol string, published float64) (f finding) {
	fast := p.where("sensing.report="+protocol, "sensing.detection=0.99")
	tdma := p.where("sensing.report=tdma", "sensing.detection=0.9")
	for quiet := 1.0; quiet <= 1000; quiet += 0.1 {
		if fast.falseAlarm(quiet) >= tdma.falseAlarm(quiet) {
			f.add(fmt.Sprintf("Below %.0f µs.", quiet), math.Abs(quiet/published-1) <= 0.1)
			return f
		}
	}
	f.add("The curves do not cross.", false)
	return f
}

func protocolOrder(data figures) (f finding) {
	tested, ordered, exception := 0, 0, 1.0
	for _, network := range networks {
		for _, detection := range data[reporting].values("sensing.detection") {
			p := data[reporting].where(network.setting, "sensing.detection="+detection)
			for quiet := 10.0; quiet <= 1000; quiet += 10 {
				var pf []float64
				for _, protocol := range []string{"ssma", "ttdma", "tdma", "kttdma"} {
					pf = append(pf, p.where("sensing.report="+protocol).falseAlarm(quiet))
				}
				if !slices.ContainsFunc(pf, math.IsNaN) {
					tested++
					if slices.IsSorted(pf) {
						ordered++
					} else {
						exception = min(exception, pf[2], pf[3])
					}
				}
			}
		}
	}
	f.add(fmt.Sprintf("That order at %d of the %d quiet times, 10 µs apart, that all four reach.", ordered, tested),
		ordered > 0, ordered == tested)
	if ordered < tested {
		f.add(fmt.Sprintf("At the others, TDMA and κTTDMA both have false alarms of %.2f or more.", exception))
	}
	return f
}

// addWinners says which values are best where. Each stretch is a part of the statement.
func (f *finding) addWinners(name string, list []stretch, published ...string) {
	var texts []string
	var parts []bool
	for _, s := range list {
		texts, parts = append(texts, fmt.Sprintf("%s at %d–%d", s.value, s.from, s.to)), append(parts,
			slices.Contains(published, s.value))
	}
	f.add(name+": "+strings.Join(texts, ", ")+" µs.", parts...)
}

func bestKappa(data figures) (f finding) {
	f.addWinners("With false alarms below 0.1, small", data[kappa].where(small).winners("sensing.kappa", 0.1), "2")
	f.addWinners("Large", data[kappa].where(large).winners("sensing.kappa", 0.1), "8", "16")
	return f
}

func bestGroups(data figures) (f finding) {
	f.addWinners("With false alarms below 0.5, N = 20",
		data[groups].where("network.nodes=20").winners("sensing.groups", 0.5), "2", "3")
	f.addWinners("N = 40", data[groups].where("network.nodes=40").winners("sensing.groups", 0.5), "6")
	return f
}

// errorFloor compares the lowest p_f of each κ with what report errors alone give
// at κ = 1. "Nearly removes" is taken to mean by a factor of ten.
func errorFloor(data figures) (f finding) {
	for _, network := range networks {
		p := data[reportErrors].where(network.setting)
		lowest := func(kappa string) float64 {
			least := 1.0
			for _, r := range p.where("sensing.kappa=" + kappa) {
				least = min(least, model(r, results.FalseAlarm))
			}
			return least
		}
		floor := 1 - math.Pow(1-number(p[0].Param("sensing.report_error").Text),
			number(p[0].Param("network.nodes").Text))
		higher := p.values("sensing.kappa")[1]
		f.add(fmt.Sprintf("%s: %.3g at κ = 1, and %.2g at κ = %s.", network.name, lowest("1"), lowest(higher), higher),
			lowest("1") >= floor*(1-1e-9) && lowest("1") < 1.1*floor, lowest(higher) < floor/10)
	}
	return f
}
