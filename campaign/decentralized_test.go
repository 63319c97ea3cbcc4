package campaign

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

func TestOneMyopicNodeHasItsExactValues(t *testing.T) {
	for channels, want := range map[int]float64{2: 0.65, 3: 0.693787, 4: 0.707367, 8: 0.714170} {
		r := simulate(t, "small", "model=decentralized", "network.nodes=1", fmt.Sprint("network.channels=", channels),
			"mac.channel_choice=myopic", "pu.activity=0.5", "pu.mean_busy=5", "sensing.detection=1", "sensing.false_alarm=0",
			"sensing.quiet_time=0us")
		if m := r.Metric(results.Throughput); math.Abs(*m.Model-want) > 1e-6 || m.PValue == nil || !near(m, want, 3) {
			t.Errorf("%d channels: want %g: %s", channels, want, asJSON(t, r))
		}
	}
}

// Liang et al. (IEEE TWC 7(4), 2008) give 14.2 ms.
func TestTheSensingTradeOffPeaksWhereItWasPublished(t *testing.T) {
	best := slices.MaxFunc(runAll(t, load(t, "sensing-time", "sensing.observe_time=13ms:15ms:0.1ms"), Options{ModelOnly: true}),
		func(a, b *results.Record) int {
			return cmp.Compare(*a.Metric(results.Throughput).Model, *b.Metric(results.Throughput).Model)
		})
	if got := best.Param("sensing.observe_time").Text; got != "14200" {
		t.Errorf("the best observation is %s µs", got)
	}
}

var nineChannels = []string{
	"model=decentralized", "network.channels=9", "pu.activity=[0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9]", "sensing.detection=1",
	"sensing.false_alarm=0", "mac.feedback=meeting",
}

// The regrets are from L. Besson's thesis (2019, chapter 5), for 3, 6 and 9 nodes. Its mctopm has other rules.
func TestCoverageOfPublishedRegrets(t *testing.T) {
	if !stattest.Study() {
		t.Skip("make study runs this")
	}
	for policy, published := range map[[2]string][]float64{
		{"rho-rand", "ucb"}: {1455, 4775, 11794}, {"rho-rand", "kl-ucb"}: {394, 2385, 7057},
		{"mctopm", "ucb"}: {980, 1466, 43}, {"mctopm", "kl-ucb"}: {248, 410, 42},
	} {
		s := load(t, "small", with(nineChannels, "mac.channel_choice="+policy[0], "mac.index="+policy[1], "run.horizon=10000",
			"run.slots=1e7", "network.nodes=3,6,9")...)
		for i, r := range runAll(t, s, Options{}) {
			m := r.Metric(results.Regret)
			t.Logf("%v, %d nodes: %.0f [%.0f, %.0f], published %g", policy, 3*(i+1), *m.Estimate, *m.Low, *m.High, published[i])
			if policy[0] == "rho-rand" && (*m.Low > 1.06*published[i] || *m.High < 0.94*published[i]) {
				t.Error("that is over 6% off")
			}
		}
	}
}
