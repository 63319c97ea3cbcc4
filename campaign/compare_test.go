package campaign

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

func TestCoverageOfDifferences(t *testing.T) {
	for _, c := range []struct {
		quick    int
		settings []string // the first is compared by
	}{
		{100, []string{"mac.scheme=B0S0,B0S1,B1S0,B1S1", "run.precision=0.02"}},
		{60, []string{"mac.scheme=B1S0,B1S1", "pu.mean_busy=50", "pu.activity=0.3", "run.precision=0.01"}},
		{100, []string{"pu.activity=0.1,0.12", "mac.scheme=B0S1", "run.precision=0.02"}},
	} {
		sweep, n := seedSweep(c.quick, 400)
		by, _, _ := strings.Cut(c.settings[0], "=")
		missed := map[uint64]bool{}
		for _, r := range runAll(t, load(t, "small", with(c.settings, sweep)...), Options{By: by}) {
			if m := r.Metric(results.Throughput); *m.Model < *m.Low || *m.Model > *m.High {
				missed[r.Seed] = true
			}
		}
		stattest.Coverage(t, fmt.Sprint(c.settings, " all differences"), n-len(missed), n, 0.87, 0.94)
	}
}

// Nothing switches under B1S0, so the designs are equal. Queues and heavy tails leave no model to lean on.
func TestCoverageOfEqualDesigns(t *testing.T) {
	sweep, n := seedSweep(30, 400)
	s := load(t, "small", with(tenASecond, "network.switching_time=0us,50us,100us", "pu.activity=0.3",
		"pu.mean_busy=10",
		"pu.busy_law={law: lognormal, cv: 2}", sweep)...)
	called := map[uint64]bool{}
	for _, r := range runAll(t, s, Options{By: "network.switching_time"}) {
		if m := r.Metric(results.Delay); *m.Low > 0 || *m.High < 0 {
			called[r.Seed] = true
		}
	}
	stattest.Coverage(t, "differences between equal designs", len(called), n, 0, 0.13)
}

func TestAComparisonSharesThePUs(t *testing.T) {
	s := load(t, "small", "mac.scheme=B1S0,B1S1", "pu.mean_busy=50", "run.precision=0.02", "run.estimator=plain")
	r := runAll(t, s, Options{By: "mac.scheme", Baseline: "b1s1"})[0]
	if m := r.Metric(results.PUActivity); r.About != "mac.scheme=B1S1" || *m.Estimate != 0 {
		t.Errorf("against %s, the PU activity differs by %v", r.About, *m.Estimate)
	}
	m := r.Metric(results.Throughput)
	if half := (*m.High - *m.Low) / 2; half > 0.02*m.Change.Baseline || m.Change.Outcome != results.Higher ||
		math.Abs(*m.Change.Percent-100**m.Estimate/m.Change.Baseline) > 1e-9 {
		t.Errorf("the difference is %s", asJSON(t, r))
	}
}

func TestConcurrentQuestionsGiveTheSameDigitsAndResume(t *testing.T) {
	curve := writeTrace(t, "pu.activity,throughput\n0.1,1.37\n0.2,1.22\n")
	search, err := scenarios.LoadBuiltin("small", scenarios.Overrides{
		Set: []string{"run.precision=0.05", "pu.busy_law=uniform", "pu.mean_busy=5"}, Vary: []string{
			"mac.access_probability=0.01:0.5",
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	for s, o := range map[*scenarios.Scenario]Options{
		load(t, "small", "mac.scheme=B0S0,B1S0,B1S1", "pu.activity=0.1,0.2", "run.precision=0.05"): {By: "mac.scheme"},
		load(t, "small", "run.precision=0.05"):                                                     {Against: curve},
		search:                                                                                     {Designs: 1},
	} {
		o.Workers = 1
		want := asJSON(t, runAll(t, s, o)...)
		o.Workers, o.Dir = 5, t.TempDir()
		fresh, stored := asJSON(t, runAll(t, s, o)...), false
		o.Note = func(text string) { stored = stored || strings.HasSuffix(text, "; 0 to run") }
		if again := asJSON(t, runAll(t, s, o)...); fresh != want || again != want || !stored {
			t.Errorf("one worker gives\n%s five give\n%s and the folder (used: %v)\n%s", want, fresh, stored, again)
		}
	}
}
