package campaign

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

var quickSweep = []string{"mac.scheme=B0S1,B1S0", "pu.activity=0.1,0.3,0.5", "run.precision=0.05"}

func TestConcurrentWorkersAndShardsGiveTheSameDigits(t *testing.T) {
	s := load(t, "small", quickSweep...)
	want := runAll(t, s, Options{Workers: 1})
	if got := runAll(t, s, Options{Workers: 5}); asJSON(t, got...) != asJSON(t, want...) {
		t.Error("five workers differ from one")
	}
	for shard := range 3 {
		if got := runAll(t, s, Options{Shard: shard, Shards: 3}); asJSON(t, got...) != asJSON(t, want[shard],
			want[shard+3]) {
			t.Errorf("shard %d differs", shard)
		}
	}
	if alone := simulate(t, "small", "pu.activity=30%", "run.precision=0.05", "network.slot=1000us"); asJSON(t,
		alone) != asJSON(t, want[4]) {
		t.Error("a point differs when it is alone")
	}
}

func writeTrace(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestConcurrentResumeRunsOnlyWhatIsMissing(t *testing.T) {
	dir := t.TempDir()
	toRun := func(settings ...string) (int, string) {
		c, err := New(t.Context(), load(t, "small", settings...), Options{Dir: dir})
		var text string
		if err == nil {
			err = c.Run(t.Context(), func(r *results.Record) error { text += asJSON(t, r); return nil })
		}
		if err != nil {
			t.Fatal(err)
		}
		done, total := c.Progress()
		if int(done) != total {
			t.Errorf("progress ends at %g of %d", done, total)
		}
		return total, text
	}
	first, want := toRun(quickSweep...)
	again, got := toRun(quickSweep...)
	wider, _ := toRun(quickSweep[0], "pu.activity=0.1:0.5:0.1", quickSweep[2])
	changed, _ := toRun(append(quickSweep, "network.nodes=13")...)
	if counts := []int{first, again, wider, changed}; !slices.Equal(counts, []int{6, 0, 4, 6}) || got != want {
		t.Errorf("ran %v points, want 6, 0, 4 and 6, with the same records", counts)
	}
}

func TestConcurrentOrderStopsAtAnError(t *testing.T) {
	failure, next := errors.New("failure"), 0
	var started atomic.Int64
	err := inOrder(t.Context(), 4, 100_000, func(_ context.Context, i int) (int, error) {
		started.Add(1)
		if i == 5000 {
			return 0, failure
		}
		return i, nil
	}, func(i, got int) error {
		next++
		if got != i || i != next-1 {
			return fmt.Errorf("got %d as item %d", got, i)
		}
		return nil
	})
	if !errors.Is(err, failure) || started.Load() > 5000+2*window {
		t.Errorf("got %v after %d items", err, started.Load())
	}
}

func TestReplay(t *testing.T) {
	text := strings.Repeat("-90\n-90\n-60\nnan\n-90\n", 20)
	run := func(text string) *results.Record {
		return simulate(t, "small", "pu.trace="+writeTrace(t, text), "pu.threshold=-80", "run.slots=10000")
	}
	r := run(text)
	// The replay starts afresh at random phases, so the estimate has some noise.
	activity := r.Metric(results.PUActivity)
	if got := *activity.Estimate; math.Abs(*activity.Model-0.4) > 1e-12 || !near(activity, 0.4, 3) ||
		!strings.Contains(r.Notes[0], "this capture only") || !strings.Contains(r.Notes[0], "own offset") {
		t.Errorf("the activity is %g, want 0.4 with the unknown samples as busy; warnings %q", got, r.Warnings)
	}
	if run(text).Point != r.Point || run(text+"-60\n").Point == r.Point {
		t.Error("a point must follow the capture's contents, and not its path")
	}
}

func TestSimulateChecksItsInput(t *testing.T) {
	p := scenarios.Defaults()
	p.Activity = []float64{1.5}
	if _, err := Simulate(t.Context(), p); err == nil || !strings.Contains(err.Error(), "pu.activity") {
		t.Errorf("got %v", err)
	}
	if _, err := Solve(scenarios.Params{}); err == nil {
		t.Error("zero parameters were taken")
	}
}
