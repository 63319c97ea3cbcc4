package paper

import (
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results/report"
)

// figures holds the records of the finished figures.
type figures map[Figure]points

// A finding is what we get, and for each part of a statement whether it holds.
type finding struct {
	ours  []string
	parts []bool
}

func (f *finding) add(ours string, parts ...bool) {
	f.ours, f.parts = append(f.ours, ours), append(f.parts, parts...)
}

func (f *finding) outcome() report.Outcome {
	switch {
	case !slices.Contains(f.parts, true):
		return report.DoesNotHold
	case slices.Contains(f.parts, false):
		return report.HoldsInPart
	}
	return report.Holds
}

// The two networks.
const small, large = "network.channels=3", "network.channels=12"

var networks = []struct{ name, setting string }{{"Small", small}, {"Large", large}}

var statements = []struct {
	claim, published string
	needs            []Figure
	test             func(figures) finding
}{
	{
		"Small network: at short quiet times, SSMA at 0.99 detection has fewer false alarms than TDMA at 0.9.",
		"Below about 50 µs.",
		[]Figure{reporting}, func(f figures) finding { return crossing(f[reporting].where(small), "ssma", 50) },
	},
	{
		"Large network: at short quiet times, TTDMA at 0.99 detection has fewer false alarms than TDMA at 0.9.",
		"Below about 550 µs.",
		[]Figure{reporting}, func(f figures) finding { return crossing(f[reporting].where(large), "ttdma", 550) },
	},
	{
		"At equal quiet time, false alarms put the protocols in order.", "SSMA < TTDMA < TDMA < κTTDMA.",
		[]Figure{reporting}, protocolOrder,
	},
	{
		"The best κ is well below the number of nodes.", "2 (small); 8 or 16 (large, false alarms below 0.1).",
		[]Figure{kappa}, bestKappa,
	},
	{"More nodes call for more groups.", "2 or 3 groups (N = 20); 6 (N = 40).", []Figure{groups}, bestGroups},
	{
		"Report errors put a floor under false alarms.", "A floor at κ = 1, which κ ≈ N/5 nearly removes.",
		[]Figure{reportErrors}, errorFloor,
	},
	{
		"Buffering beats switching.", "B1S0 beats B0S1; B1S1 beats B1S0 only at small switching times.",
		[]Figure{switchingTime, nodeCount}, bufferingWins,
	},
	{
		"The best microscopic design.", "DCC B1S0 with TTDMA; κ = 2; 1 group (small); " +
			"3 groups for B0S0 and else 4 (large).",
		[]Figure{optimumMicro}, microOptimum,
	},
	{"The better macroscopic MAC.", "DCC on the small network, HCC on the large.", []Figure{optimumMacro}, macroWinner},
	{
		"The best macroscopic design, as (κ, groups).", "(2, 2) on the small network; (3, 3) with TDMA and (4, " +
			"4) with TTDMA on the large.",
		[]Figure{optimumMacro}, macroOptimum,
	},
	{
		"The law of the PU periods.", "Uniform periods lower throughput; buffering removes the effect of the law.",
		[]Figure{puLaws}, lawEffect,
	},
}

// Statements tests the paper's statements against the campaign in dir. It returns
// none if the folder holds none of the paper's figures.
func Statements(dir string) (list []report.Statement, err error) {
	r, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	data := figures{}
	for _, plan := range r.Current() {
		f := Figure(strings.TrimPrefix(plan.Name, "paper-"))
		// A figure that was run with other settings says nothing of the paper.
		if !slices.Contains(Figures, f) || !strings.HasPrefix(plan.Command, "osasim paper ") ||
			len(r.Done(plan)) < len(plan.Points) {
			continue
		}
		for _, id := range plan.Points {
			record, err := r.Get(id)
			if err != nil {
				return nil, err
			}
			data[f] = append(data[f], record)
		}
	}
	if len(data) == 0 {
		return nil, nil
	}
	for _, s := range statements {
		out := report.Statement{Claim: s.claim, Published: s.published, Outcome: report.NotComputed}
		if missing := slices.IndexFunc(s.needs, func(f Figure) bool { return data[f] == nil }); missing >= 0 {
			out.Ours = "Needs the figure " + string(s.needs[missing]) + "."
		} else {
			found := s.test(data)
			out.Ours, out.Outcome = strings.Join(found.ours, " "), found.outcome()
		}
		list = append(list, out)
	}
	return list, nil
}
