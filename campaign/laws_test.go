package campaign

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

func throughputGap(r *results.Record) float64 {
	m := r.Metric(results.Throughput)
	return math.Abs(*m.Model / *m.Estimate - 1)
}

// A study runs all the points, and prints the errors.
func TestCoverageOfTheLawsSuite(t *testing.T) {
	rows, step, precision := reference(t, "laws-suite"), 10, 0.005
	if stattest.Study() {
		step, precision = 1, 0.001
	}
	var gaps []float64
	for i, row := range rows {
		if solve(t, row.settings...).Metric(results.Throughput).Model == nil {
			t.Errorf("%v has no value", row.settings)
		} else if i%step == 0 {
			r := simulate(t, "small", with(row.settings, fmt.Sprint("run.precision=", precision))...)
			drops := r.Metric(results.DropProbability)
			gaps = append(gaps, throughputGap(r))
			// The model gives no drops where it is weak on them.
			if drops.Model != nil && math.Abs(*drops.Model-*drops.Estimate) > 0.02+*drops.High-*drops.Low {
				t.Errorf("%v: the model drops %g, and the simulation %g", row.settings, *drops.Model, *drops.Estimate)
			}
		}
	}
	slices.Sort(gaps)
	median, most, worst := gaps[len(gaps)/2], gaps[len(gaps)*9/10-1], slices.Max(gaps)
	t.Logf("median %.2f%%, nine in ten %.2f%%, worst %.2f%%", 100*median, 100*most, 100*worst)
	if most > 0.01+3*precision ||
		worst > 0.04+3*precision {
		t.Errorf("the errors are %.3f", gaps)
	}
}

func TestUnequalChannelsHaveAModel(t *testing.T) {
	for _, settings := range [][]string{
		{"network.channels=5", "pu.activity=[0.5,0.5,0.5,0.5,0.99]", "pu.mean_busy=[2,2,2,2,1000]"},
		{"network.channels=6", "pu.activity=[0.05,0.9,0.9,0.05,0.9,0.05]", "sensing.false_alarm=0.01"},
	} {
		if r := simulate(t, "small", with(settings, "mac.scheme=B0S0")...); throughputGap(r) > 0.05 {
			t.Errorf("got %s", asJSON(t, r))
		}
	}
}

// The last three values of the chain are carried on to the first of the model that takes over.
func TestTheModelIsContinuousAcrossTheChainsLimit(t *testing.T) {
	macs := []string{"mac.scheme=B0S1", "mac.scheme=B0S0", "mac.scheme=B1S1", "mac.control=dcc-shared", "mac.control=hcc"}
	if !stattest.Study() { // The others' chains take seconds.
		macs = macs[:1]
	}
	for _, mac := range macs {
		s := load(t, "small", mac, "pu.activity=0.4", "pu.mean_busy=30", "network.nodes=96", "network.channels=22:25:1")
		var v []results.Metric
		for _, r := range runAll(t, s, Options{ModelOnly: true}) {
			v = append(v, r.Metric(results.Throughput))
		}
		want := *v[0].Model - 3**v[1].Model + 3**v[2].Model
		if math.Abs(*v[3].Model/want-1) > 0.01 || v[2].Verdict != "" || v[3].Verdict != results.Approximate {
			t.Errorf("%s: 25 channels give %g, want %g", mac, *v[3].Model, want)
		}
	}
}

func TestAToleranceJudgesApproximateThroughput(t *testing.T) {
	// The model is some 3% high here.
	s := load(t, "small", "network.nodes=4", "mac.scheme=B0S1", "pu.activity=0.7", "pu.mean_busy=4", "pu.idle_law=fixed",
		"pu.busy_law={law: hyperexponential, cv: 3}", "su.packet_size=1kB", "run.precision=0.005")
	for tolerance, want := range map[float64]results.Verdict{0: results.Approximate, 0.001: results.Disagrees,
		0.06: results.Inside} {
		if r := runAll(t, s, Options{Validate: true, Tolerance: tolerance})[0]; r.Metric(results.Throughput).Verdict != want {
			t.Errorf("a tolerance of %g gives %s", tolerance, asJSON(t, r))
		}
	}
}
