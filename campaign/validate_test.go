package campaign

import (
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

var tenMACs = []string{"mac.control=dcc,dcc-shared,hcc", "mac.scheme=B0S0,B0S1,B1S0,B1S1"}

// agree fails if any metric is far from an exact model. The p-values are cautious,
// so each comparison raises a false alarm less than once in ten million.
func agree(t *testing.T, records []*results.Record) {
	t.Helper()
	var summary results.Summary
	for _, r := range records {
		summary.Add(r)
		for _, m := range r.Metrics {
			if m.PValue != nil && *m.PValue < stattest.Level/10 {
				t.Errorf("%s is %g, but the model gives %g:\n%s", m.Name, *m.Estimate, *m.Model, asJSON(t, r))
			}
		}
	}
	if summary.Compared < 2*len(records) || summary.Unjudged > summary.Compared/10 {
		t.Errorf("too little was compared: %s", summary.Coverage())
	}
}

func TestSimulationAgreesWithModel(t *testing.T) {
	for name, settings := range map[string][]string{
		"sizes":    {"network.channels=2,3,8,65,200", "network.nodes=2,7,12,301"},
		"activity": {"pu.activity=0,0.5,1", "sensing.detection=0.6,1", "sensing.false_alarm=0,0.1"},
		"errors":   {"mac.error_probability=0.1,1", "mac.on_error=E1,E2", "su.packet_size=900b,5kB"},
		"access":   {"mac.access_probability=0,0.3,1"},
		"bursty": {
			"network.channels=5", "network.nodes=9", "pu.activity=0.4", "pu.mean_busy=1,20",
			"mac.channel_choice=sensed-free,any", "sensing.detection=0.8",
		},
		"full stack": {
			"network.channels=4", "sensing.detector=energy", "sensing.groups=2", "sensing.kappa=2",
			"sensing.draw=bits,energy", "sensing.report_error=0.01",
		},
		"macroscopic": {
			"model=macroscopic", "sensing.max_delay=1ms,7ms,50ms", "sensing.detector=fixed,energy",
			"network.nodes=5,12", "mac.error_probability=0.05", "mac.on_error=E2",
		},
		"wide and few": {"model=macroscopic", "sensing.max_delay=20ms", "network.channels=70", "network.nodes=31"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			agree(t, runAll(t, load(t, "small", slices.Concat(tenMACs, settings,
				[]string{"run.precision=0.01", "run.max_slots=200000"})...), Options{}))
		})
	}
}

func TestSensingAgreesWithModel(t *testing.T) {
	common := []string{"model=sensing", "sensing.max_delay=1s", "sensing.draw=bits,energy", "run.slots=8192"}
	for _, settings := range [][]string{
		{
			"sensing.report=tdma,ttdma,kttdma,ssma", "sensing.kappa=1,2,9,12", "sensing.report_error=0,0.001",
			"sensing.observe_time=1us,20us,400us",
		},
		{
			"network.channels=7", "network.nodes=17", "sensing.groups=2,3,7", "sensing.kappa=2",
			"sensing.radio_channels=1,2", "sensing.overlap=none,reporting,sensing,both",
		},
		{
			"network.channels=1", "network.nodes=1,70", "pu.activity=0,0.5,1", "sensing.observe_time=1us,100ms",
			"sensing.snr=-25,0",
		},
	} {
		agree(t, runAll(t, load(t, "small", slices.Concat(common, settings)...), Options{}))
	}
}

func TestAWrongModelDisagrees(t *testing.T) {
	r := simulate(t, "small", "mac.control=hcc", "mac.scheme=B0S0", "analysis=paper")
	if got := r.Metric(results.Throughput).Verdict; got != results.Disagrees {
		t.Errorf("the paper's formula, which is 4.3%% high, is %q", got)
	}
}

func TestWhatTheModelDoesNotDescribeIsMarked(t *testing.T) {
	for _, settings := range [][]string{
		{"pu.idle_law=uniform"}, {"su.packet_law=fixed"}, {"pu.activity=[0.1,0.2,0.3]"}, {"su.arrival_rate=100"},
		{"model=macroscopic", "analysis=paper"}, {"model=macroscopic", "pu.mean_busy=5"},
		{"analysis=paper", "pu.mean_busy=5"},
		{"sensing.detector=energy", "network.nodes=13", "sensing.groups=2"},
	} {
		r := solve(t, settings...)
		if got := r.Metric(results.Throughput).Verdict; got != results.Approximate {
			t.Errorf("%v: throughput is %q", settings, got)
		}
	}
	if solve(t, "mac.scheme=B1S1",
		"pu.mean_busy=5").Metric(results.PUInterference).Verdict != results.Approximate {
		t.Error("the chain does not know the priorities, but its interference is not marked")
	}
	if r := solve(t, "network.channels=30", "pu.mean_busy=5"); r.Metric(results.Throughput).Verdict != results.Approximate {
		t.Errorf("beyond the chain's limit: %s", asJSON(t, r))
	}
}

func TestWeakResultsSaySo(t *testing.T) {
	for want, settings := range map[string][]string{
		"raise run.slots to at least": {"run.slots=500"},
		"too short": {
			"pu.mean_busy=2000", "run.slots=100000", "run.batches=100", "run.warmup=100", "run.replicas=1",
		},
		"raise run.max_slots to about": {"run.precision=1e-4", "run.max_slots=100000"},
		"only a bound": {
			"model=sensing", "sensing.observe_time=300us", "sensing.snr=5", "run.max_slots=100000",
			"run.estimator=plain",
		},
		"too short for its intervals":     {"pu.busy_law={law: weibull, shape: 0.05}", "run.max_slots=100000"},
		"infinite variance":               {"pu.busy_law={law: pareto, shape: 0.6}", "run.slots=1000"},
		"ignored by the fixed detector":   {"sensing.kappa=2", "run.slots=1000"},
		"exceeds the":                     {"su.arrival_rate=50", "run.slots=1000"},
		"were stretched":                  {"pu.idle_law={law: empirical, durations: [1, 3]}", "run.slots=1000"},
		"had not settled after a warm-up": {"su.arrival_rate=2.8", "su.queue=1e6", "run.slots=100000"},
	} {
		if r := simulate(t, "small", settings...); !warns(r, want) {
			t.Errorf("%v: got %q, want %q", settings, r.Warnings, want)
		}
	}
	if r := simulate(t, "large"); len(r.Warnings) > 0 || *r.Metric(results.DropProbability).High <= 0 {
		t.Errorf("a default run has warnings, or no bound on an event that it never saw: %s", asJSON(t, r))
	}
}

// 3.3 half-widths of a 90% interval are 5.4 standard errors.
func TestQueuesAtTheEndsOfLoad(t *testing.T) {
	// Delay rises by about 24 ms for each packet/s, so this load adds 0.25 ms.
	if m := simulate(t, "small", "su.arrival_rate=0.01", "run.slots=2e8").Metric(results.Delay); !near(m, 87.42+0.25,
		3.3) {
		t.Errorf("the delay at vanishing load is %g ms, want 87.42", *m.Estimate)
	}
	for _, r := range runAll(t, load(t, "small",
		append(tenMACs, "su.arrival_rate=1000", "su.queue=20", "run.precision=0.01")...), Options{}) {
		if m := r.Metric(results.Throughput); !near(m, *m.Model, 3.3) || !warns(r, "overload") {
			t.Errorf("at overload: %s", asJSON(t, r))
		}
	}
}

// The load is below what the MAC carries, so only the simulation can see these losses.
func TestOverflowIsReported(t *testing.T) {
	for queue, want := range map[string]bool{"1": true, "1000": false} {
		r := simulate(t, "small", "su.arrival_rate=2", "su.queue="+queue, "run.slots=200000")
		if warns(r, "meet a full queue") != want {
			t.Errorf("a queue of %s: %q", queue, r.Warnings)
		}
	}
}

func TestOverloadIsReportedOnce(t *testing.T) {
	r := simulate(t, "small", "su.arrival_rate=50", "su.queue=5")
	if len(r.Warnings) != 1 || !warns(r, "exceeds the") {
		t.Errorf("got %q", r.Warnings)
	}
}

func TestTheDelayOfSurvivorsIsANote(t *testing.T) {
	r := simulate(t, "small", "su.arrival_rate=1", "mac.scheme=B0S0", "run.precision=0.05")
	var stored results.Record
	if err := stored.UnmarshalJSON([]byte(asJSON(t, r))); err != nil {
		t.Fatal(err)
	}
	if len(stored.Warnings) > 0 || len(stored.Notes) != 1 || !strings.Contains(stored.Notes[0], "survive preemption") {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestOnlyPlainEvidenceAgrees(t *testing.T) {
	for _, c := range []struct {
		validate, agrees bool
		estimator        string
		settings         []string
	}{
		{false, false, "auto", nil},
		{false, true, "plain", []string{"run.estimator=plain"}},
		{true, true, "plain", nil},
		{true, true, "plain", []string{"model=sensing"}},
		// Only the inputs have exact values.
		{true, false, "auto", []string{"su.arrival_rate=1"}},
		{true, true, "auto", []string{"model=sensing", "network.nodes=40", "sensing.kappa=8"}}, // p_f is 7.6e-9.
	} {
		r := runAll(t, load(t, "small", with(c.settings, "run.precision=0.05")...), Options{Validate: c.validate})[0]
		var summary results.Summary
		summary.Add(r)
		if summary.Agrees() != c.agrees || strings.Contains(summary.Verdict(), "agree") != c.agrees ||
			r.Param("run.estimator").Text != c.estimator {
			t.Errorf("%+v: %s, by the estimator %s", c, summary.Verdict(), r.Param("run.estimator").Text)
		}
	}
}
