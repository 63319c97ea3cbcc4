package campaign

import (
	"math"
	"strings"
	"testing"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

func TestTailsAreJudgedByTheMomentThatMatters(t *testing.T) {
	pareto := "={law: pareto, shape: 0.3}"
	for _, c := range []struct {
		warning  string
		settings []string
	}{
		{"su.packet_law has no fourth moment", with(tenASecond, "su.packet_law"+pareto)},
		{"pu.busy_law has no fourth moment", with(tenASecond, with(shortPUs, "pu.busy_law"+pareto)...)},
		{"", with(tenASecond, with(shortPUs, "pu.idle_law"+pareto)...)},
		{"", with(shortPUs, "pu.busy_law"+pareto, "su.packet_law"+pareto)},
		{"too few long packets for the intervals of delay", with(tenASecond, "su.packet_law={law: lognormal, cv: 10}")},
		{"too few long PU periods", with(tenASecond, "pu.activity=1e-5", "pu.mean_busy=100", "run.max_slots=1e6")},
		{"too few long PU periods", []string{"pu.activity=[0.3,0.3,0.001]", "pu.mean_busy=[2,2,500]", "run.slots=1e6"}},
		{"too few long PU periods", []string{
			"mac.control=dcc-shared", "pu.activity=[1e-4,0.3,0.3]", "pu.mean_busy=[30,30,30]", "run.slots=1e6",
		}},
	} {
		if r := simulate(t, "small", c.settings...); warns(r, c.warning) != (c.warning != "") {
			t.Errorf("%v: got %q, want %q", c.settings, r.Warnings, c.warning)
		}
	}
	if r := simulate(t, "small", "pu.activity=0.001", "pu.mean_busy=10", "run.precision=0.1"); r.Slots < 500_000 {
		t.Errorf("the run stopped after %d slots, which is some %d PU periods", r.Slots, r.Slots/5000)
	}
	wild := simulate(t, "small", "pu.busy_law={law: pareto, shape: 0.6}", "pu.mean_busy=2")
	if wild.Metric(results.PUActivity).PValue != nil {
		t.Error("an activity of infinite variance was judged")
	}
}

func TestOverloadIsFoundWithoutAChain(t *testing.T) {
	wide := []string{"network.channels=30", "network.nodes=40", "su.packet_size=1kB", "pu.mean_busy=20"}
	// A separate simulation gives 0.0882 Mbps, with a standard error of 0.0005.
	r := simulate(t, "small", with(wide, "mac.access_probability=0.15", "su.arrival_rate=5")...)
	got := *r.Metric(results.Throughput).Estimate
	if math.Abs(got-0.0882) > 0.0025 || !warns(r, "bistable") || !warns(r, "overload") || r.Slots > 1e7 {
		t.Errorf("a bistable network gives %g Mbps after %d slots: %q", got, r.Slots, r.Warnings)
	}
	r = simulate(t, "small", with(wide, "su.arrival_rate=50")...)
	if !warns(r, "overload") || warns(r, "bistable") || r.Slots > 1e7 || r.Metric(results.DelayP99).Estimate != nil {
		t.Errorf("an overloaded network ran %d slots: %q", r.Slots, r.Warnings)
	}
	// By Little's law, with full queues.
	rate := *r.Metric(results.Throughput).Estimate * 1e6 / 8000 / 40
	if got := *r.Metric(results.Delay).Estimate / 1000; math.Abs(got*rate/1000-1) > 0.03 {
		t.Errorf("the delay is %g s at %g packets/s through a queue of 1,000", got, rate)
	}
	r = simulate(t, "small", with(wide, "su.arrival_rate=2", "run.precision=0.02")...)
	if len(r.Warnings) > 0 {
		t.Errorf("a light load: %q", r.Warnings)
	}
	r = simulate(t, "small", "su.arrival_rate=2.85", "run.slots=300000")
	if !warns(r, "overload") && !warns(r, "will not last") {
		t.Errorf("a load at the capacity: %q", r.Warnings)
	}
	r = simulate(t, "small", "su.arrival_rate=50", "su.queue=5")
	if r.Metric(results.DelayP99).High == nil {
		t.Errorf("short queues have no percentiles: %q", r.Warnings)
	}
}

// Little's law counts the stay of lost packets too, which is that of the others only in a long queue.
func TestAnOverloadedPointSaysWhenItHasNoDelay(t *testing.T) {
	for queue, want := range map[string]bool{"300": false, "1000": true} {
		r := simulate(t, "small", "su.arrival_rate=50", "mac.scheme=B0S0", "run.slots=1e5", "su.queue="+queue)
		if has := r.Metric(results.Delay).Estimate != nil; has != want || warns(r, "no mean or percentiles") == has {
			t.Errorf("a queue of %s has a delay: %v, and the warnings %q", queue, has, r.Warnings)
		}
	}
}

// No events bound a count at 2.8. Each visit of an M/M/1 queue to its limit loses 1 + the mean queue, on average.
func TestTheBoundOnOverflowAllowsForBursts(t *testing.T) {
	r := simulate(t, "small", with(fourNodes, "su.arrival_rate=45", "run.slots=400000")...)
	m, burst := r.Metric(results.OverflowProbability), 1+*r.Metric(results.QueueLength).Estimate
	if packets := *m.High * 4 * 45 * 400; *m.Estimate != 0 || packets < 2.8*burst {
		t.Errorf("the bound is %g packets, with bursts of %g", packets, burst)
	}
}

func TestARunGoesOnToMeetShortages(t *testing.T) {
	slots := func(scheme string) int64 {
		return simulate(t, "small", with(tenASecond, "pu.activity=0.05", "pu.mean_busy=100", "run.precision=0.3",
			"mac.scheme="+scheme)...).Slots
	}
	if around, through := slots("B1S1"), slots("B1S0"); around < 3*through {
		t.Errorf("a MAC that goes around single PUs ran %d slots, and one that does not %d", around, through)
	}
}

// The small network carries 2.849 packets/s per node.
func TestTheModelFindsTheCapacity(t *testing.T) {
	for rate, want := range map[string]bool{"2.84": false, "2.86": true} {
		if r := solve(t, "su.arrival_rate="+rate); warns(r, "overload") != want {
			t.Errorf("at %s packets/s: %q", rate, r.Warnings)
		}
	}
}

// The engine is given one rule and the model another. No control may hide that.
func TestAWrongSlotRuleDisagrees(t *testing.T) {
	for _, c := range []struct{ common, wrong []string }{
		{[]string{"pu.activity=0.3", "pu.mean_busy=50", "network.channels=6"}, []string{"mac.channel_choice=any"}},
		{[]string{"mac.error_probability=0.002"}, []string{"mac.on_error=terminate"}},
		{[]string{"network.switching_time=0", "network.channels=5"}, []string{"mac.scheme=B1S1"}},
	} {
		points := make([]*point.Point, 2)
		for i, settings := range [][]string{c.common, with(c.common, c.wrong...)} {
			params, err := load(t, "small", with(settings, "run.slots=2e6")...).Params(0)
			if err == nil {
				points[i], err = resolveParams(params)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		s, err := estimate.New(points[1])
		if err == nil {
			err = s.Run(t.Context(), estimate.NewPool(2), nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		r := simulatedRecord(points[0], 0, s.Result())
		r.Judge(1)
		if r.Metric(results.Throughput).Verdict != results.Disagrees || r.Fault != "" {
			t.Errorf("%v went unnoticed: %s", c.wrong, asJSON(t, r))
		}
	}
}

func TestANetworkThatIsStillFillingIsNoFault(t *testing.T) {
	r := simulate(t, "large", "network.channels=4096", "network.nodes=20000", "su.packet_size=1000kB",
		"pu.mean_busy=50", "pu.activity=0.5", "mac.scheme=B1S1", "run.slots=20000")
	if r.Fault != "" || !warns(r, "too short") {
		t.Errorf("the fault is %q, and the warnings %q", r.Fault, r.Warnings)
	}
}

// boastfulLaw says that its periods are a tenth longer than they are.
type boastfulLaw struct{ traffic.Law }

func (l boastfulLaw) Mean() float64 { return 1.1 * l.Law.Mean() }

func TestABiasedSamplerFailsValidation(t *testing.T) {
	law, err := traffic.Spec{Family: traffic.Geometric}.Law(5)
	if err != nil {
		t.Fatal(err)
	}
	p := scenarios.Defaults()
	p.Slots = 1e6
	r, err := Simulate(t.Context(), p, traffic.OnOff{Busy: boastfulLaw{law}, Idle: law})
	if err != nil {
		t.Fatal(err)
	}
	var stored results.Record
	var summary results.Summary
	if err := stored.UnmarshalJSON([]byte(asJSON(t, r))); err != nil {
		t.Fatal(err)
	}
	summary.Add(&stored)
	if summary.Disagreeing == 0 || !warns(r, "known mean") {
		t.Errorf("%s %q", summary.Verdict(), r.Warnings)
	}
}

func TestRareFalseAlarms(t *testing.T) {
	records := runAll(t, load(t, "small", "model=sensing", "sensing.max_delay=1s", "network.channels=2",
		"network.nodes=41",
		"sensing.groups=1,2", "sensing.kappa=1,8,20", "sensing.snr=-5,15", "sensing.observe_time=1us,50us,2ms",
		"sensing.draw=bits,energy", "sensing.report_error=0,0.001", "sensing.detection=0.6", "run.slots=4096"),
		Options{})
	agree(t, records)
	rare := 0
	for _, r := range records {
		if m := r.Metric(results.FalseAlarm); *m.Model > 1e-300 && *m.Model < 1e-6 {
			rare++
			if *m.High > 1.3**m.Estimate {
				t.Errorf("only a bound: %s", asJSON(t, r))
			}
		}
	}
	if rare < 40 {
		t.Errorf("only %d points have rare false alarms", rare)
	}
}

func TestSensingIsAPlainMeanOverGroups(t *testing.T) {
	r := simulate(t, "small", "model=sensing", "network.nodes=5", "network.channels=2", "sensing.groups=2",
		"sensing.kappa=2",
		"sensing.detection=0.9", "pu.activity=[0.05,0.9]", "run.slots=2e6")
	for _, name := range []results.MetricName{results.Detection, results.FalseAlarm} {
		if m := r.Metric(name); m.PValue == nil || *m.PValue < stattest.Level {
			t.Errorf("%s is %g, want %g", name, *m.Estimate, *m.Model)
		}
	}
}

func TestLossCountsErrors(t *testing.T) {
	r := simulate(t, "small", "mac.error_probability=0.02", "mac.on_error=terminate")
	// A packet of mean 44.4 slots ends first with chance q/(q + (1 − q)·p_e).
	want := 1 - 0.0225/(0.0225+0.9775*0.02)
	if m := r.Metric(results.LossProbability); math.Abs(*m.Model-want) > 1e-12 || !near(m, want, 3.3) {
		t.Errorf("got %g and %g, want %g", *m.Estimate, *m.Model, want)
	}
}

// Overlap hides the observation from the slot, but a PU still waits for it.
func TestTheDelayLimitCountsOverlappedSensing(t *testing.T) {
	s := load(t, "small", "sensing.detector=energy", "sensing.overlap=both", "sensing.observe_time=400us")
	if _, err := New(t.Context(), s, Options{}); err == nil || !strings.Contains(err.Error(), "above the limit") {
		t.Errorf("got %v", err)
	}
}
