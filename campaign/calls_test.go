package campaign

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

func solveCalls(t *testing.T, settings ...string) *results.Record {
	t.Helper()
	return runAll(t, load(t, "calls", settings...), Options{ModelOnly: true})[0]
}

// A false alarm that never happens makes the engine step through every slot, so both ways meet the reference.
func TestCoverageOfTheLiteralCalls(t *testing.T) {
	t.Parallel()
	slots := map[bool]string{false: "run.slots=1e6", true: "run.slots=2e7"}[stattest.Study()]
	for i, row := range literalRows(t, "calls") {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			for _, alarms := range []string{"0", "1e-300"} {
				settings := append([]string{"network.slot=1ms", "sensing.false_alarm=" + alarms, slots}, row.settings()...)
				row.check(t, simulate(t, "calls", lastOfEach(settings)...))
			}
		})
	}
}

// lastOfEach keeps the last setting of each key.
func lastOfEach(settings []string) (kept []string) {
	for i, s := range settings {
		key, _, _ := strings.Cut(s, "=")
		if !slices.ContainsFunc(settings[i+1:], func(later string) bool { return strings.HasPrefix(later, key+"=") }) {
			kept = append(kept, s)
		}
	}
	return kept
}

func TestShortSlotsApproachTheChainInContinuousTime(t *testing.T) {
	for i, row := range reference(t, "calls-limit") {
		r := solveCalls(t, with(row.settings, "network.slot=1us")...)
		for name, want := range row.want {
			if got := *r.Metric(name).Model; math.Abs(got/want-1) > 2e-5 {
				t.Errorf("%q: %s is %g by the model, want %g", row.settings, name, got, want)
			}
			if i >= 4 && !near(simulate(t, "calls",
				with(row.settings, "network.slot=1us", "run.precision=0.05")...).Metric(name), want, 3.3) {
				t.Errorf("%q: the simulated %s is not %g", row.settings, name, want)
			}
		}
	}
}

// Erlang's formula holds for any law of the lengths.
func TestCallsWithoutPUsFollowErlang(t *testing.T) {
	want := 1.0
	for servers := 1.0; servers <= 6; servers++ {
		want = 4 * want / (servers + 4*want)
	}
	erlang := []string{"pu.activity=0", "su.arrival_rate=4", "network.slot=1us"}
	if got := *solveCalls(t, erlang...).Metric(results.BlockingProbability).Model; math.Abs(got/want-1) > 1e-5 {
		t.Errorf("the model gives %g, want %g", got, want)
	}
	for _, law := range []string{"geometric", "fixed", "lognormal"} {
		if r := simulate(t, "calls", with(erlang, "su.packet_law="+law)...); !near(r.Metric(results.BlockingProbability),
			want, 3.3) || r.Warnings != nil {
			t.Errorf("%s: got %s, want %g", law, asJSON(t, r), want)
		}
	}
}

var oneChannel = []string{
	"network.channels=1", "mac.scheme=B1S0", "mac.waiting_room=1e7", "pu.activity=0.3", "pu.mean_busy=200ms",
	"su.holding_time=100ms", "su.arrival_rate=4",
}

func TestOneChannelHasItsDelay(t *testing.T) {
	if got := *solveCalls(t, with(oneChannel, "su.packet_law=fixed",
		"network.slot=1us")...).Metric(results.Delay).Model; math.Abs(got-378.1) > 0.05 {
		t.Errorf("the delay is %g ms", got)
	}
	// Long slots show the terms that vanish in the limit.
	r := simulate(t, "calls", with(oneChannel, "network.slot=50ms", "pu.busy_law=uniform", "run.precision=0.01")...)
	if m := r.Metric(results.Delay); !near(m, *m.Model, 3.3) || !warns(r, "in continuous time") {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestTheChainOfCallsHoldsOnRandomPoints(t *testing.T) {
	t.Parallel()
	source := rand.New(rand.NewPCG(5, 6))
	for range 24 {
		m := mixer{source, []string{"network.slot=1ms", "su.holding_time=5", "su.arrival_rate=400",
			"pu.mean_busy=4", "run.slots=1e5"}}
		m.add("", "su.width=2", "su.width=3")
		m.add("", "mac.guard=1", "mac.guard=2")
		m.add("", "mac.waiting_room=3")
		m.add("pu.activity=0.3", "pu.arrival_rate=200")
		m.add("", "pu.width=2", "pu.width=3")
		m.add("", "sensing.detection=0.8; sensing.false_alarm=0.1")
		for _, metric := range simulate(t, "calls", m.settings...).Metrics {
			if metric.PValue != nil && *metric.PValue < stattest.Level ||
				metric.Name == results.BlockingProbability && metric.Model == nil {
				t.Errorf("%q: %s is %g, and %v by the model", m.settings, metric.Name, *metric.Estimate, metric.Model)
			}
		}
	}
}

func TestThePrecisionOfCallsGoesToWhatThereIs(t *testing.T) {
	for name, settings := range map[results.MetricName][]string{
		results.DropProbability:     nil,
		results.BlockingProbability: {"mac.scheme=B1S1", "mac.waiting_room=2"},
		results.Delay:               {"mac.scheme=B1S1", "mac.waiting_room=1000"},
	} {
		r := simulate(t, "calls", with(settings, "run.precision=0.04")...)
		if m := r.Metric(name); *m.High > 1.0401**m.Estimate || r.Warnings != nil {
			t.Errorf("%q: got %s", settings, asJSON(t, r))
		}
	}
}

// Each case has an exact value. A run that is warned of does not count.
func TestCoverageOfCalls(t *testing.T) {
	if !stattest.Study() {
		t.Skip("make study runs this")
	}
	rare := []string{"network.channels=18", "pu.width=6", "pu.mean_busy=16s", "su.arrival_rate=0.7", "su.holding_time=1.25s"}
	for _, settings := range [][]string{
		{"run.precision=0.1"},
		with(rare, "pu.arrival_rate=0.02", "run.precision=0.1"),
		with(rare, "pu.arrival_rate=0.008", "run.precision=0.2"),
		with(rare, "pu.arrival_rate=0.008", "run.slots=1e10"),
		{"network.channels=12", "pu.activity=0", "su.arrival_rate=3.2", "run.precision=0.2"},
		with(oneChannel, "run.precision=0.03"),
		with(oneChannel, "run.precision=0.05", "pu.busy_law={law: lognormal, cv: 1.5}"),
		with(oneChannel, "run.precision=0.05", "su.packet_law={law: pareto, shape: 0.15}"),
	} {
		records := runAll(t, load(t, "calls", with(settings, "run.seed=1:300:1")...), Options{})
		for _, name := range []results.MetricName{results.BlockingProbability, results.DropProbability, results.Delay} {
			truth, hits, intervals := records[0].Metric(name).Model, 0, 0
			for _, r := range records {
				if m := r.Metric(name); truth != nil && *truth > 0 && r.Warnings == nil {
					intervals++
					if m.Verdict == results.Inside {
						hits++
					}
				}
			}
			if intervals >= 100 {
				stattest.Coverage(t, fmt.Sprintf("%s of %.2g at %q", name, *truth, settings), hits, intervals, 0.86, 0.94)
			} else if truth != nil && *truth > 0 {
				t.Logf("%s of %.2g at %q: %d of 300 are warned of", name, *truth, settings, 300-intervals)
			}
		}
	}
}
