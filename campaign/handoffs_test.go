package campaign

import (
	"fmt"
	"math"
	"testing"

	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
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

// At a vanishing load, a packet waits 1/p slots, and then for L free slots in a row.
func TestRestartsHaveTheirClosedForm(t *testing.T) {
	r := simulate(t, "small", "network.nodes=2", "mac.on_preempt=restart", "mac.access_probability=0.2", "su.packet_law=fixed",
		"su.packet_size=0.9kB", "su.arrival_rate=0.02", "sensing.detection=1", "run.slots=4e7")
	free := 0.9 * 0.9
	if m, want := r.Metric(results.Delay), 1/0.2+(math.Pow(free, -8)-1)/(1-free); !near(m, want, 3.3) {
		t.Errorf("the delay is %g, want %g", *m.Estimate, want)
	}
	if m := r.Metric(results.Throughput); !near(m, 2*0.02*7200/1e6, 3.3) {
		t.Errorf("throughput counts more than the last attempts: %g", *m.Estimate)
	}
}

// With room to move, a slot is sent if it is free and the last h − 1 before it were too.
func TestAHandoffSilencesItsSlots(t *testing.T) {
	for h, want := range map[string]float64{"1": 0.81, "3ms": 0.81 * 0.81 * 0.81, "0.5": 1 - 0.19/2} {
		r := simulate(t, "small", "network.nodes=2", "network.channels=20", "mac.scheme=B1S1", "su.packet_size=2MB",
			"sensing.detection=1", "mac.handoff_time="+h, "run.slots=4e5")
		got := *r.Metric(results.ActiveChannels).Estimate / *r.Metric(results.Connections).Estimate
		if math.Abs(got-want) > 0.01 {
			t.Errorf("%s: a connection sends in %g of its slots, want %g", h, got, want)
		}
	}
}

// One node's packets come every 50.5 slots, and never meet: each waits 1/p slots and takes 4.
func TestPeriodicArrivalsNeverQueue(t *testing.T) {
	r := simulate(t, "small", "classes.a.nodes=1", "classes.a.su.arrival_rate=19.8", "classes.b.nodes=1",
		"classes.b.su.arrival_rate=0",
		"su.arrival_law=fixed", "su.packet_law=fixed", "su.packet_size=0.45kB", "mac.access_probability=0.5", "pu.activity=0",
		"sensing.false_alarm=0", "run.slots=2e6")
	if delay := r.Metric("a.delay"); !near(delay, 6, 3.3) || !near(r.Metric("a.throughput"), 19.8*3600/1e6, 3.3) {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestADeadlineIsAConstraintAndAListOfLimitsAFrontier(t *testing.T) {
	s, err := scenarios.LoadBuiltin("small", scenarios.Overrides{
		Set: []string{"su.packet_size=1kB", "run.precision=0.05"}, Vary: []string{"su.arrival_rate=1,3,5,7"},
		Maximize: "su.arrival_rate", SubjectTo: []string{"delay_cdf@250>=0.8,0.99"},
	})
	if err != nil {
		t.Fatal(err)
	}
	records := runAll(t, s, Options{Designs: 1})
	if len(records) != 2 || records[0].Param("su.arrival_rate").Text <= records[1].Param("su.arrival_rate").Text {
		t.Fatalf("got %s", asJSON(t, records...))
	}
	for i, limit := range []float64{0.8, 0.99} {
		if *records[i].Metric("delay_cdf@250").Low < limit || records[i].Param(results.LimitColumn).Text != fmt.Sprint(limit) {
			t.Errorf("got %s", asJSON(t, records[i]))
		}
	}
}
