package campaign

import (
	"testing"

	"github.com/osasim/osasim/results"
)

// One pair with many channels moves whenever its channel is declared busy, which it is in 19% of a packet's 10 slots.
func TestHandoffsAreCountedWhicheverEngineAPointWouldTake(t *testing.T) {
	pair := []string{"network.nodes=2", "network.channels=20", "mac.scheme=B1S1", "su.packet_size=1kB", "sensing.detection=1"}
	if m := simulate(t, "small", pair...).Metric("handoffs"); m.Name != "" {
		t.Error("nobody asked for handoffs")
	}
	for _, engine := range []string{"auto", "general"} {
		s := load(t, "small", with(pair, "run.engine="+engine)...)
		if m := runAll(t, s, Options{Metrics: []results.MetricName{"handoffs"}})[0].Metric("handoffs"); !near(m, 1.9, 3.3) {
			t.Errorf("%s: got %g", engine, *m.Estimate)
		}
	}
}
