package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
)

// A mutant is a bug that is planted in a copy of one file, and the point at which validate should find it.
type mutant struct {
	name, file, sound, wrong string
	point                    string
}

const (
	dropping = "small --set=mac.scheme=B0S0"
	bursty   = "small --set=pu.activity=0.3 --set=pu.mean_busy=50"
	general  = " --set=run.engine=general"
	fine     = " --set=run.precision=0.003"
	short    = "large --set=su.packet_size=2kB"
)

func longerBusyPeriods(name, factor string) mutant {
	return mutant{
		name, "traffic/process.go", "return busy, law.Draw(p.rand)",
		"slots := law.Draw(p.rand); if busy { slots = int64(float64(slots)*" + factor + " + p.rand.Float64()) }; " +
			"return busy, slots", bursty,
	}
}

var mutants = []mutant{
	longerBusyPeriods("busy periods 5% longer", "1.05"),
	longerBusyPeriods("busy periods 20% longer", "1.2"),
	{
		"packets 2% longer", "nodes/internal/tuned/connection.go", "max(1, n.mac.Packet.Draw(n.stream))",
		"int64(1.02*float64(n.mac.Packet.Draw(n.stream)) + n.stream.Float64())", short,
	},
	{
		"requests 2.5% likelier", "nodes/internal/tuned/network.go", "NewTrials(n.stream, mac.Access)",
		"NewTrials(n.stream, 1.025*mac.Access)", dropping + fine,
	},
	{
		"requests 10% less likely", "nodes/internal/tuned/network.go", "NewTrials(n.stream, mac.Access)",
		"NewTrials(n.stream, 0.9*mac.Access)", "large --set=su.packet_size=5kB --set=mac.access_probability=0.002",
	},
	{
		"false alarms 3% likelier", "nodes/sensing.go", "NewCoin(g.chances[0].Alarm)",
		"NewCoin(1.03 * g.chances[0].Alarm)", dropping,
	},
	{
		"2% of drops skipped", "nodes/internal/tuned/preempt.go", "\t\t\tn.drop(channel)",
		"if n.stream.Float64() >= 0.02 { n.drop(channel) }", dropping,
	},
	{
		"10% of collisions win", "nodes/internal/tuned/aloha.go", "\tif place < 0 {",
		"if place < 0 && n.stream.Float64() < 0.1 { return int(n.roster.order[0]) }; if place < 0 {", dropping + fine,
	},
	{
		"1.5% of set-ups lapse", "nodes/internal/tuned/aloha.go", "\tcase n.mac.Control == HCC:",
		"case n.stream.Float64() < 0.015:\ncase n.mac.Control == HCC:", short + fine,
	},
	{
		"general: 2% of busy verdicts ignored", "nodes/mac/connection.go", "hit = append(hit, w<<6+bits.TrailingZeros64(word))",
		"if n.stream.Float64() >= 0.02 { hit = append(hit, w<<6+bits.TrailingZeros64(word)) }", dropping + general,
	},
	{
		"general: 10% of collisions win", "nodes/mac/aloha.go", "channel, len(eager) == 1",
		"channel, len(eager) == 1 || n.stream.Float64() < 0.05", dropping + general + fine,
	},
	{
		"general: 5% of set-ups lapse", "nodes/mac/dcc.go", "net.Pair(node)", "_ = net.Rand.Float64() < 0.05 || net.Pair(node)",
		short + general,
	},
	{
		"split phase: a control slot too many", "nodes/mac/spcc.go", "p.data) >= p.control {", "p.data) > p.control {",
		"small --set=mac.control=spcc",
	},
	{
		"idle periods all as long as their mean", "traffic/process.go", "return busy, law.Draw(p.rand)",
		"if !busy { return busy, int64(law.Mean()) }; return busy, law.Draw(p.rand)",
		"pu-laws --set=pu.mean_busy=20 --set=pu.idle_law=lognormal --set=run.precision=0.02 --tolerance=3%",
	},
}

// No model covers these rules. The literal simulation's mixes must find their bugs, and point names the rows that do.
var mutantsOfMixes = []mutant{
	{
		"CSMA's handshakes escape errors", "nodes/mac/csma.go", "if n.resolve(node, channel, alone) {",
		"if n.resolve(node, channel, alone) || alone {", "0",
	},
	{
		"a CSMA node with an empty queue loses its counter", "nodes/mac/csma.go", "if s.Queue.Length == 0 {",
		"if s.Queue.Length == 0 { entry = int64(node)", "1",
	},
	{
		"every class has the first one's window", "nodes/mac/csma.go", "n.Value(window, node)", "n.Value(window, 0)",
		"4|22|27|38|39|54|56",
	},
	{
		"every class has the first one's longest pause", "nodes/mac/connection.go", "c.Paused == g.TimeOut",
		"g != nil && c.Paused == n.groups[0].TimeOut", "4|7|9|10|18|21|23",
	},
	{
		"busy control slots count toward the longest pause", "nodes/mac/spcc.go", "for _, node := range net.CompeteIfFree(0) {",
		"for c := range net.Channels { if net.held.Has(c) && net.busy.Has(c) { p := &net.connections[c].Paused; *p = " +
			"min(*p+1, net.groupOn(c).TimeOut-1) } }\n" +
			"for _, node := range net.CompeteIfFree(0) {", "5|16|39|51|57",
	},
}

// The literal simulation's calls must find these.
var mutantsOfCalls = []mutant{
	{"the guard is left out", callRules, "class.Width+class.Guard <=", "class.Width <=", "1|3|8"},
	{"the room has a place more", callRules, "len(class.Waiting) < class.Room", "len(class.Waiting) <= class.Room", "2|9"},
	{"the oldest call is ousted", callRules, "m.byRank(number, lowest) > 0", "m.Calls[number].Class > m.Calls[lowest].Class || " +
		"m.Calls[number].Class == m.Calls[lowest].Class && m.byRank(number, lowest) < 0", "8|9"},
	{"a handoff is a slot shorter", "nodes/internal/calls/call.go", "m.send(number, m.stream.Rounded(m.setup.HandoffTime))",
		"m.send(number, m.stream.Rounded(m.setup.HandoffTime)-1)", "5"},
	{"a call that moves does not restart", callRules, "m.restart(c)\n\t\tkept,", "kept,", "6"},
	{"pooled PUs stay five slots longer", "campaign/internal/point/pool.go", "s.Now+max(1, rounds)", "s.Now+5+rounds", "3|9"},
}

const callRules = "nodes/internal/calls/rules.go"

func (m mutant) source(t *testing.T) string {
	text := readText(t, "../../"+m.file)
	if strings.Count(text, m.sound) != 1 {
		t.Fatalf("%s: %s does not hold %q once", m.name, m.file, m.sound)
	}
	return strings.Replace(text, m.sound, m.wrong, 1)
}

// overlay gives the flag by which the go command sees the bug. The tree stays as it is.
func (m mutant) overlay(t *testing.T) string {
	dir := t.TempDir()
	copied, overlay := filepath.Join(dir, "bug.go"), filepath.Join(dir, "overlay")
	original, err := filepath.Abs("../../" + m.file)
	check(t, err)
	check(t, os.WriteFile(copied, []byte(m.source(t)), 0o600))
	check(t, os.WriteFile(overlay, fmt.Appendf(nil, `{"Replace": {%q: %q}}`, original, copied), 0o600))
	return "-overlay=" + overlay
}

func (m mutant) build(t *testing.T) string {
	program := filepath.Join(t.TempDir(), "osasim")
	if out, err := exec.Command("go", "build", m.overlay(t), "-o", program, ".").CombinedOutput(); err != nil {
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
	for _, m := range slices.Concat(mutants, mutantsOfMixes, mutantsOfCalls) {
		m.source(t)
	}
}

func TestValidateFindsPlantedBugs(t *testing.T) {
	if os.Getenv("OSASIM_MUTANTS") == "" {
		t.Skip("make mutants runs this")
	}
	const seeds = 30
	tried := map[string]bool{}
	for _, m := range mutants {
		found := failures(t, m.build(t), m.point, seeds)
		stattest.Coverage(t, m.name, found, seeds, 0.96, 1)
		if !tried[m.point] {
			// The sound engine fails once in a thousand seeds at most, and so twice at some point with a chance under 1%.
			if alarms := failures(t, "osasim", m.point, seeds); alarms > 1 {
				t.Errorf("%s: the sound engine fails for %d seeds", m.point, alarms)
			}
		}
		tried[m.point] = true
	}
}

func TestTheLiteralMixesFindPlantedBugs(t *testing.T) {
	if os.Getenv("OSASIM_MUTANTS") == "" {
		t.Skip("make mutants runs this")
	}
	for i, m := range slices.Concat(mutantsOfMixes, mutantsOfCalls) {
		rows := map[bool]string{true: "LiteralMixes/", false: "LiteralCalls/"}[i < len(mutantsOfMixes)]
		test := exec.Command("go", "test", m.overlay(t), "-vet=off", "-run="+rows+"^("+m.point+")$", "../../campaign")
		test.Env = append(os.Environ(), "OSASIM_STUDY=1")
		out, _ := test.CombinedOutput() // It is meant to fail.
		found := strings.Count(string(out), "--- FAIL: TestCoverageOfThe"+rows)
		t.Logf("%s: found by %d of %d mixes", m.name, found, strings.Count(m.point, "|")+1)
		if found == 0 {
			t.Errorf("%s is not found: %s", m.name, out)
		}
	}
}
