package campaign

import (
	"context"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// searched returns the records of a search on the small network.
func searched(
	ctx context.Context, t *testing.T, o scenarios.Overrides, options Options, distrust bool,
) ([]*results.Record, error) {
	t.Helper()
	s, err := scenarios.LoadBuiltin("small", o)
	if err != nil {
		t.Fatal(err)
	}
	options.Designs, options.ModelOnly = 1, options.Dir == ""
	c, err := New(ctx, s, options)
	if err != nil {
		t.Fatal(err)
	}
	var records []*results.Record
	c.distrustModel = distrust
	err = c.Run(ctx, func(r *results.Record) error {
		records = append(records, r)
		return nil
	})
	return records, err
}

func best(t *testing.T, o scenarios.Overrides) *results.Record {
	t.Helper()
	records, err := searched(t.Context(), t, o, Options{}, false)
	if err != nil {
		t.Fatal(err)
	}
	return records[0]
}

func chosen(r *results.Record, key string) float64 {
	v, _ := strconv.ParseFloat(r.Param(key).Text, 64)
	return v
}

var accessRange = []string{"mac.access_probability=0.01:0.5"}

func TestSearchByTheModel(t *testing.T) {
	r := best(t, scenarios.Overrides{Vary: accessRange})
	if p := chosen(r, "mac.access_probability"); math.Abs(p-0.1068) > 5e-5 || r.Slots != 0 || !warns(r, "is flat") {
		t.Errorf("got %s", asJSON(t, r))
	}
	r = best(t, scenarios.Overrides{Vary: []string{"mac.access_probability=0.01:0.03", "mac.scheme=B0S0,B1S0,B1S1"}})
	if r.Param("mac.scheme").Text != "B1S0" || !warns(r, "lies on a bound") {
		t.Errorf("got %s", asJSON(t, r))
	}
	r = best(t, scenarios.Overrides{Vary: accessRange, SubjectTo: []string{"pu_interference<=0.8%"}})
	if v := *r.Metric(results.PUInterference).Model; v > 0.008 || v < 0.007999 || !warns(r, "only just meets") {
		t.Errorf("got %s", asJSON(t, r))
	}
	r = best(t, scenarios.Overrides{Vary: accessRange, SubjectTo: []string{"throughput>=2Mbps"}})
	if len(r.Metrics) > 0 || !warns(r, "no design meets") {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestCoverageOfASimulatedSearch(t *testing.T) {
	for _, o := range []scenarios.Overrides{
		{Vary: accessRange},
		{Vary: with(accessRange, "mac.scheme=B0S0,B0S1"), Set: []string{"su.packet_size=1kB"}},
	} {
		optimum, hits := *best(t, o).Metric(results.Throughput).Model, 0
		sweep, n := seedSweep(1, 100)
		o.Sweep = []string{sweep}
		records, err := searched(t.Context(), t, o, Options{}, true)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range records {
			if *r.Metric(results.Throughput).Model >= 0.99*optimum && r.Slots > 0 {
				hits++
			}
		}
		// The guarantee is for half of that 1%, so a miss is all but impossible.
		t.Logf("%v: %d of %d within 1%%", o.Vary, hits, n)
		if hits*100 < 95*n {
			t.Errorf("%v: only %d of %d searches end within 1%% of %v", o.Vary, hits, n, optimum)
		}
	}
}

func TestTheLargestLoadUnderADelayLimit(t *testing.T) {
	r := best(t, scenarios.Overrides{
		Set: []string{"run.precision=0.02"}, Vary: []string{"su.arrival_rate=0.1:10"}, Maximize: "su.arrival_rate",
		SubjectTo: []string{"delay_p99<=1s"},
	})
	// The delay may keep 10% to spare, and rises three times as fast as the load.
	if load := chosen(r, "su.arrival_rate"); math.Abs(load/2.09-1) > 0.07 || *r.Metric(results.DelayP99).High > 1000 {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestSimulationRefinesAModelThatIsFarOff(t *testing.T) {
	r := best(t, scenarios.Overrides{Set: []string{
		"network.channels=6", "mac.scheme=B0S0", "pu.activity=[0.05,0.9,0.9,0.05,0.9,0.05]", "run.precision=0.01",
	}})
	if m := r.Metric(results.Throughput); *m.Estimate < 0.70 { // The model's design gives 0.653, and the best 0.730.
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestAnInterruptedSearchResumes(t *testing.T) {
	o := scenarios.Overrides{Vary: accessRange, Set: []string{"run.precision=0.01"}}
	want, err := searched(t.Context(), t, o, Options{Dir: t.TempDir()}, true)
	if err != nil {
		t.Fatal(err)
	}
	dir, resumed := t.TempDir(), false
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for states, _ := store.States(dir); len(states) == 0 && ctx.Err() == nil; states, _ = store.States(dir) {
			time.Sleep(time.Millisecond)
		}
	}()
	_, interrupted := searched(ctx, t, o, Options{Dir: dir, CheckpointEvery: time.Nanosecond}, true)
	cancel()
	got, err := searched(t.Context(), t, o, Options{Dir: dir, Note: func(text string) {
		resumed = resumed || strings.Contains(text, "resumes after")
	}}, true)
	if err != nil || asJSON(t, got...) != asJSON(t, want...) || interrupted != nil && !resumed {
		t.Errorf("%v; resumed: %v\n%swant\n%s", err, resumed, asJSON(t, got...), asJSON(t, want...))
	}
}
