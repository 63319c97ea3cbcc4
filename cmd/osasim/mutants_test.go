package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
)

// A mutant is a bug that is planted in a copy of one file, and the point at which validate should find it.
type mutant struct {
	name, file, sound, wrong string
	point                    string
	// rate is the share of seeds for which the plain estimator was seen to find such a bug, over 20 of them.
	rate float64
}

const (
	dropping = "small --set=mac.scheme=B0S0"
	bursty   = "small --set=pu.activity=0.3 --set=pu.mean_busy=50"
	general  = " --set=run.engine=general"
	short    = "large --set=su.packet_size=2kB"
)

func longerBusyPeriods(name, factor string) mutant {
	return mutant{
		name, "traffic/process.go", "return busy, law.Draw(p.rand)",
		"slots := law.Draw(p.rand); if busy { slots = int64(float64(slots)*" + factor + " + p.rand.Float64()) }; " +
			"return busy, slots", bursty, 1,
	}
}

var mutants = []mutant{
	longerBusyPeriods("busy periods 5% longer", "1.05"),
	longerBusyPeriods("busy periods 20% longer", "1.2"),
	{
		"packets 2% longer", "nodes/internal/tuned/connection.go", "max(1, n.mac.Packet.Draw(n.stream))",
		"int64(1.02*float64(n.mac.Packet.Draw(n.stream)) + n.stream.Float64())", short, 1,
	},
	{
		"requests 2.5% likelier", "nodes/internal/tuned/network.go", "NewTrials(n.stream, mac.Access)",
		"NewTrials(n.stream, 1.025*mac.Access)", dropping, 0.85,
	},
	{
		"requests 10% less likely", "nodes/internal/tuned/network.go", "NewTrials(n.stream, mac.Access)",
		"NewTrials(n.stream, 0.9*mac.Access)", "large --set=su.packet_size=5kB --set=mac.access_probability=0.002", 1,
	},
	{
		"false alarms 3% likelier", "nodes/sensing.go", "NewCoin(g.chances[0].Alarm)",
		"NewCoin(1.03 * g.chances[0].Alarm)", dropping, 1,
	},
	{
		"2% of drops skipped", "nodes/internal/tuned/preempt.go", "\t\t\tn.drop(channel)",
		"if n.stream.Float64() >= 0.02 { n.drop(channel) }", dropping, 1,
	},
	{
		"10% of collisions win", "nodes/internal/tuned/aloha.go", "\tif place < 0 {",
		"if place < 0 && n.stream.Float64() < 0.1 { return int(n.roster.order[0]) }; if place < 0 {", dropping, 0.65,
	},
	{
		"1.5% of set-ups lapse", "nodes/internal/tuned/aloha.go", "\tcase n.mac.Control == HCC:",
		"case n.stream.Float64() < 0.015:\ncase n.mac.Control == HCC:", short, 0.6,
	},
	{
		"general: 2% of busy verdicts ignored", "nodes/mac/connection.go", "hit = append(hit, w<<6+bits.TrailingZeros64(word))",
		"if n.stream.Float64() >= 0.02 { hit = append(hit, w<<6+bits.TrailingZeros64(word)) }", dropping + general, 1,
	},
	{
		"general: 10% of collisions win", "nodes/mac/aloha.go", "len(eager) == 1",
		"len(eager) == 1 || n.stream.Float64() < 0.05", dropping + general, 0.65,
	},
	{
		"general: 5% of set-ups lapse", "nodes/mac/dcc.go", "net.Pair(node)", "_ = net.Rand.Float64() < 0.05 || net.Pair(node)",
		short + general, 1,
	},
	{
		"split phase: a control slot too many", "nodes/mac/spcc.go", ">= control {", "> control {",
		"small --set=mac.control=spcc", 1,
	},
	{
		"idle periods all as long as their mean", "traffic/process.go", "return busy, law.Draw(p.rand)",
		"if !busy { return busy, int64(law.Mean()) }; return busy, law.Draw(p.rand)",
		"pu-laws --set=pu.mean_busy=20 --set=pu.idle_law=lognormal --set=run.precision=0.02 --tolerance=3%", 1,
	},
}

func (m mutant) source(t *testing.T) string {
	text := readText(t, "../../"+m.file)
	if strings.Count(text, m.sound) != 1 {
		t.Fatalf("%s: %s does not hold %q once", m.name, m.file, m.sound)
	}
	return strings.Replace(text, m.sound, m.wrong, 1)
}

// build makes a program with the bug. The tree stays as it is.
func (m mutant) build(t *testing.T) (program string) {
	dir := t.TempDir()
	program, copied, overlay := filepath.Join(dir, "osasim"), filepath.Join(dir, "bug.go"), filepath.Join(dir, "overlay")
	original, err := filepath.Abs("../../" + m.file)
	check(t, err)
	check(t, os.WriteFile(copied, []byte(m.source(t)), 0o600))
	check(t, os.WriteFile(overlay, fmt.Appendf(nil, `{"Replace": {%q: %q}}`, original, copied), 0o600))
	if out, err := exec.Command("go", "build", "-overlay", overlay, "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%s: %s", m.name, out)
	}
	return program
}

func failures(t *testing.T, program, point string, seeds int) (count int) {
	for seed := range seeds {
		args := append(strings.Fields("validate "+point), fmt.Sprint("--set=run.seed=", seed+1))
		switch out, err := exec.Command(program, args...).CombinedOutput(); exitStatus(err) {
		case exitDisagrees:
			count++
		case 0:
		default:
			t.Fatalf("%v: %s", args, out)
		}
	}
	return count
}

func TestEachMutantStillApplies(t *testing.T) {
	for _, m := range mutants {
		m.source(t)
	}
}

func TestValidateFindsPlantedBugs(t *testing.T) {
	if os.Getenv("OSASIM_MUTANTS") == "" {
		t.Skip("make mutants runs this")
	}
	const seeds = 20
	tried := map[string]bool{}
	for _, m := range mutants {
		// Even 20 of 20 show no more than a rate of 0.95 or so.
		found := failures(t, m.build(t), m.point, seeds)
		stattest.Coverage(t, m.name, found, seeds, min(m.rate, 0.95), 1)
		if !tried[m.point] {
			// The sound engine fails once in a thousand seeds at most, and so any of these with a chance of some 5%.
			if alarms := failures(t, "osasim", m.point, seeds); alarms > 0 {
				t.Errorf("%s: the sound engine fails for %d seeds", m.point, alarms)
			}
		}
		tried[m.point] = true
	}
}
