package campaign

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/results"
)

// The table is from a literal simulation, with its standard errors. Five of them allow a false alarm in a million.
func TestPoliciesMatchReference(t *testing.T) {
	t.Parallel()
	for _, row := range reference(t, "policies") {
		r := simulate(t, "small", with(row.settings, "run.precision=0.003")...)
		for _, name := range []results.MetricName{results.Throughput, results.DropProbability} {
			m := r.Metric(name)
			if math.Abs(*m.Estimate-row.want[name]) > 5*math.Hypot((*m.High-*m.Low)/3.3, row.want[name+"_se"]) {
				t.Errorf("%v: %s = %v, want %v", row.settings, name, *m.Estimate, row.want[name])
			}
		}
	}
}

func TestPredictiveRivalsTheBestRule(t *testing.T) {
	t.Parallel()
	rows := reference(t, "policies")
	for setting := range slices.Chunk(rows[:9], 3) {
		least := 1.0
		for _, row := range setting {
			least = min(least, row.want[results.DropProbability])
		}
		settings := slices.DeleteFunc(setting[0].settings, func(s string) bool { return strings.Contains(s, "choice") })
		r := simulate(t, "small", with(settings, "mac.channel_choice=predictive", "run.slots=4e6")...)
		if got := *r.Metric(results.DropProbability).Estimate; got > 1.03*least || r.Warmup < 24_000 {
			t.Errorf("%v: it drops %v after a warm-up of %d, and the best rule %v", settings, got, r.Warmup, least)
		}
	}
}

// False alarms restart a plain age every ten slots, which leaves shortest-idle little to go by.
func TestPredictiveSeesThroughFalseAlarms(t *testing.T) {
	t.Parallel()
	s := load(t, "small", "mac.channel_choice=predictive,shortest-idle,longest-idle", "network.channels=12",
		"network.nodes=4", "pu.activity=0.5", "pu.mean_busy=100", "pu.idle_law=fixed", "mac.max_pause=5",
		"run.slots=1e6")
	for _, r := range runAll(t, s, Options{By: "mac.channel_choice"}) {
		if m := r.Metric(results.DropProbability); *m.Change.Low < 20 {
			t.Errorf("%s drops only %v%% more", r.Param("mac.channel_choice").Text, *m.Change.Percent)
		}
	}
}

func TestRetransmissionAndInstantTimeOutsHaveExactModels(t *testing.T) {
	t.Parallel()
	records := runAll(t, load(t, "small", "mac.on_miss=retransmit", "sensing.detection=0.6", "pu.activity=0.4",
		"network.channels=5", "mac.scheme=B0S0,B0S1,B1S0,B1S1", "pu.mean_busy=auto,30", "mac.error_probability=0.02",
		"mac.on_error=puncture,terminate", "mac.max_pause=none,0", "run.precision=0.01"), Options{})
	agree(t, records)
	for _, r := range records {
		unsure := r.Param("mac.scheme").Text == "B1S1" && r.Param("pu.mean_busy").Text == "30" &&
			r.Param("mac.max_pause").Text == "none"
		if m := r.Metric(results.Throughput); (m.Verdict == results.Approximate) != unsure || m.Model == nil {
			t.Errorf("got %s", asJSON(t, r))
		}
	}
	zero, b0 := solve(t, "mac.scheme=B1S1", "mac.max_pause=0.9ms"), solve(t, "mac.scheme=B0S1")
	if !reflect.DeepEqual(zero.Metrics, b0.Metrics) {
		t.Errorf("no pause gives %s and B0 %s", asJSON(t, zero), asJSON(t, b0))
	}
}

func TestCoverageWithPoliciesAndWidePUs(t *testing.T) {
	base := []string{
		"network.channels=8", "network.nodes=8", "pu.activity=0.4", "pu.mean_busy=20", "run.precision=0.02",
	}
	for _, settings := range [][]string{
		{"pu.width=3", "mac.scheme=B1S1", "mac.max_pause=5", "mac.control=dcc-shared"},
		{"pu.width=8", "mac.scheme=B0S1", "mac.channel_choice=least-busy", "mac.history=50", "mac.on_miss=retransmit"},
		{"mac.channel_choice=predictive", "mac.history=128", "mac.scheme=B0S0", "pu.idle_law=lognormal"},
	} {
		sweep, n := seedSweep(80, 1000)
		records := runAll(t, load(t, "small", slices.Concat(base, settings, []string{sweep})...), Options{})
		agree(t, records)
		for _, name := range []results.MetricName{results.Throughput, results.DropProbability} {
			mean := 0.0
			for _, r := range records {
				mean += *r.Metric(name).Estimate / float64(n)
			}
			stattest.Coverage(t, fmt.Sprint(settings, name), covering(records, name, mean), n, 0.86, 0.97)
		}
	}
}

type lowest struct{}

func (lowest) Hear(policy.Channels)     {}
func (lowest) Narrow(c policy.Channels) { c.KeepBest(func(c int) float64 { return -float64(c) }) }

func init() { policy.Register("lowest", func(policy.Network) policy.Policy { return lowest{} }) }

func TestAnOwnPolicyIsComparedAndStored(t *testing.T) {
	s := load(t, "small", "mac.channel_choice=sensed-free,lowest", "network.nodes=2", "pu.activity=[0,0.01,0.5]",
		"mac.scheme=B0S0", "sensing.false_alarm=0", "run.precision=0.02")
	r := runAll(t, s, Options{By: "mac.channel_choice", Dir: t.TempDir(), CheckpointEvery: time.Nanosecond})[0]
	if r.Metric(results.Throughput).Change.Outcome != results.Higher {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestEachChannelsLawIsCheckedForWarnings(t *testing.T) {
	r := solve(t, "pu.mean_busy=5", "pu.busy_law=[fixed, {law: pareto, shape: 0.6}, {law: pareto, shape: 0.7}]",
		"pu.idle_law=fixed")
	if !warns(r, "infinite variance") || len(r.Warnings) != 1 {
		t.Errorf("got %q", r.Warnings)
	}
}
