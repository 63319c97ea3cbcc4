package campaign

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// By quadrature of the exact chain: first and total, for each key.
var trueIndices = []float64{0.6586, 0.7580, 0.0924, 0.1125, 0.1469, 0.2328}

func indices(t *testing.T, seeds int, wanted Sensitivity) []*results.Record {
	s, err := scenarios.LoadBuiltin("small", scenarios.Overrides{
		Set: []string{"mac.scheme=B0S0"}, Sweep: []string{fmt.Sprintf("run.seed=1:%d:1", seeds)},
		Vary: []string{"pu.activity=0:0.6", "mac.access_probability=0.005:0.2", "sensing.false_alarm=0:0.3"},
	})
	if err != nil {
		t.Fatal(err)
	}
	return runAll(t, s, Options{Sensitivity: &wanted})
}

func TestSobolIndicesByDefault(t *testing.T) {
	for i, r := range indices(t, 1, Sensitivity{}) {
		if got := *r.Metric(results.Throughput).Estimate; math.Abs(got-trueIndices[i]) > 0.02 || r.Slots > 0 {
			t.Errorf("want %g: %s", trueIndices[i], asJSON(t, r))
		}
	}
}

func TestSobolIndicesBySimulation(t *testing.T) {
	for i, r := range indices(t, 1, Sensitivity{Samples: 64, Simulate: true}) {
		if !near(r.Metric(results.Throughput), trueIndices[i], 4) || r.Slots == 0 {
			t.Errorf("want %g: %s", trueIndices[i], asJSON(t, r))
		}
	}
}

func TestCoverageOfSobolIndices(t *testing.T) {
	for _, c := range []struct {
		Sensitivity
		quick, study int
	}{{Sensitivity{Samples: 64}, 80, 0}, {Sensitivity{Samples: 256}, 0, 200},
		{Sensitivity{Samples: 64, Simulate: true}, 0, 100}} {
		_, seeds := seedSweep(c.quick, c.study)
		if seeds == 0 {
			continue
		}
		hits, records := 0, indices(t, seeds, c.Sensitivity)
		for i := range records {
			hits += covering(records[i:i+1], results.Throughput, trueIndices[i%6])
		}
		// The six of a seed are not independent, so they count as one.
		stattest.Coverage(t, fmt.Sprint(c.Sensitivity), (hits+3)/6, seeds, 0.86, 0.94)
	}
}

func TestAnIndexNeedsTheWholeRange(t *testing.T) {
	for vary, want := range map[string]string{"network.channels=1:6": "infeasible", "network.bandwidth=1MHz:2MHz": "constant"} {
		s, err := scenarios.LoadBuiltin("small", scenarios.Overrides{Vary: []string{vary}})
		if err != nil {
			t.Fatal(err)
		}
		if r := runAll(t, s, Options{Sensitivity: new(Sensitivity)})[0]; len(r.Metrics) > 0 || !warns(r, want) {
			t.Errorf("%s gives %s", vary, asJSON(t, r))
		}
	}
}

func TestSensitivitySaysItsCostAndItsIndicesSoFar(t *testing.T) {
	s, err := scenarios.LoadBuiltin("small",
		scenarios.Overrides{Vary: []string{"pu.activity=0:0.6", "sensing.false_alarm=0:0.3"}})
	if err != nil {
		t.Fatal(err)
	}
	c, err := New(t.Context(), s, Options{Sensitivity: &Sensitivity{Simulate: true}})
	if err != nil {
		t.Fatal(err)
	}
	f, err := c.Forecast(t.Context())
	if ratio := f.Most.Seconds() / f.Time.Seconds(); err != nil || f.Unknown ||
		math.Abs(ratio-mostSimulatedRows/firstRows) > 0.01 {
		t.Errorf("the forecast is %+v, %v", f, err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	go func() {
		for ctx.Err() == nil && c.outlook().Indices == nil {
			time.Sleep(time.Millisecond)
		}
		interrupt()
	}()
	err = c.Run(ctx, func(*results.Record) error { return nil })
	if said := fmt.Sprint(c.outlook().Indices); err == nil || !strings.Contains(said, "designs: pu.activity ") {
		t.Errorf("it ended with %v, and said %s", err, said)
	}
}
