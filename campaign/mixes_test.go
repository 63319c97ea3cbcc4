package campaign

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

// A mixer draws settings. Those of one choice are separated by semicolons.
type mixer struct {
	*rand.Rand
	settings []string
}

func (m *mixer) add(choices ...string) {
	for setting := range strings.SplitSeq(choices[m.IntN(len(choices))], ";") {
		if setting != "" {
			m.settings = append(m.settings, strings.TrimSpace(setting))
		}
	}
}

func (m *mixer) addPUs(channels int, squareWaves string) {
	others := func(value string) string { return strings.Repeat(","+value, channels-1) + "]" }
	m.add(
		"pu.activity=0.2",
		"pu.activity=0.3; pu.mean_busy=20",
		"pu.activity=0.2; pu.mean_busy=8; pu.width=2",
		"pu.activity=0.2; pu.mean_busy=10; pu.busy_law=fixed; pu.idle_law=fixed",
		"pu.activity=0.5; pu.mean_busy=20; pu.busy_law=fixed; pu.idle_law={law: lognormal, cv: 0.02}",
		"pu.activity=0.25; pu.mean_busy=10; pu.busy_law=fixed; pu.idle_law={law: empirical, durations: [10, 30, 50]}",
		"pu.activity=0.3; pu.mean_busy=6; pu.busy_law=uniform; pu.idle_law={law: hyperexponential, cv: 3}",
		"pu.activity=0.15; pu.mean_busy=5; pu.busy_law={law: weibull, shape: 0.7}; pu.idle_law=gamma",
		"pu.activity=0.02; pu.mean_busy=60",
		"pu.activity=[0.01"+others("0.2")+"; pu.mean_busy=[100"+others("3"),
		"pu.trace=../docs/data/synthetic-capture.csv; pu.threshold=-85dB",
		"pu.trace="+squareWaves,
		"pu.arrival_rate=30; pu.mean_busy=15",
		"pu.arrival_rate=10; pu.mean_busy=20; pu.busy_law=fixed; pu.width=2",
		"pu.trace=../docs/data/synthetic-capture.csv; pu.threshold=-85dB; pu.span=20%:70%; pu.start=beginning",
		"pu.activity=0.2; pu.mean_busy=12; pu.busy_law={law: pareto, shape: 0.1, min: 4.5}",
		"pu.regimes={next: [[0.998, 0.002], [0.004, 0.996]], start: [0.01, 0.1], stop: [0.2, 0.2]}",
		"pu.regimes={next: [[0.99, 0.01], [0.05, 0.95]], start: [0.02, 0.3], stop: [0.3, 0.1], shared: false}; "+
			"pu.sample_time=5ms",
		"pu.regimes={next: [[0, 1], [1, 0]], start: [0.3, 0], stop: [0.2, 1]}; pu.start=beginning",
	)
}

func (m *mixer) addPackets() {
	m.add("mac.control=dcc", "mac.control=dcc-shared", "mac.control=hcc", "mac.control=mrcc", "mac.control=spcc",
		"mac.control=spcc; mac.control_slots=10; mac.data_slots=40")
	m.add("mac.access_probability=0.05", "mac.access_probability=0.15", "", "mac.access=csma")
	m.add("mac.scheme=B0S0", "mac.scheme=B1S0", "mac.scheme=B0S1", "mac.scheme=B1S1", "mac.scheme=B1S0; mac.max_pause=3",
		"model=macroscopic; mac.scheme=B0S0; sensing.max_delay=10ms")
	m.add("su.packet_size=0.3kB", "su.packet_size=0.5kB", "su.packet_size=2kB")
	m.add("", "", "su.packet_law=fixed", "su.packet_law=uniform")
	m.add("network.nodes=4", "network.nodes=12", "network.nodes=6; su.arrival_rate=2",
		"network.nodes=4; su.arrival_rate=5; su.queue=5",
		"classes.a.nodes=2; classes.a.su.arrival_rate=3; classes.b.nodes=4; classes.b.su.arrival_rate=1",
		"classes.a.nodes=3; classes.a.su.arrival_rate=2; classes.b.nodes=2; classes.b.su.packet_size=1kB")
	m.add("", "", "", "mac.error_probability=0.03", "mac.error_probability=0.03; mac.on_error=terminate")
	m.add("", "", "", "sensing.detection=0.8; mac.on_miss=retransmit", "sensing.false_alarm=0", "sensing.detector=energy")
	m.add("", "", "", "", "mac.handoff_time=1.5", "mac.on_preempt=restart", "su.arrival_law=fixed",
		"su.arrival_law={law: hyperexponential, cv: 2}")
	m.add("", "", "", "", "mac.channel_choice=any", "mac.channel_choice=longest-idle", "mac.channel_choice=least-busy")
}

func (m *mixer) addCalls() {
	m.add("model=calls; su.arrival_rate=40; su.holding_time=20")
	m.add("mac.scheme=B0S0", "mac.scheme=B1S0", "mac.scheme=B0S1", "mac.scheme=B1S1")
	m.add("", "sensing.detection=1; sensing.false_alarm=0", "sensing.detection=1; sensing.false_alarm=0",
		"sensing.detector=energy")
	m.add("", "mac.guard=1", "mac.waiting_room=5")
	m.add("", "", "su.packet_law=fixed", "su.arrival_law=fixed", "mac.handoff_time=1.5", "mac.on_preempt=restart")
	m.add("", "", "classes.a.su.arrival_rate=10; classes.b.su.width=2",
		"classes.a.su.width=2; classes.b.su.width=1; mac.priority=preempt")
}

// mixOfEverything draws a point, which may be infeasible. A new feature belongs among its choices.
func mixOfEverything(r *rand.Rand, squareWaves string) []string {
	channels := []int{2, 3, 4, 8}[r.IntN(4)]
	m := mixer{r, []string{fmt.Sprint("network.channels=", channels)}}
	m.addPUs(channels, squareWaves)
	if kind := r.IntN(10); kind > 1 {
		m.addPackets()
	} else if kind == 1 {
		m.addCalls()
	} else {
		m.add("model=decentralized; network.nodes=2")
		m.add("mac.channel_choice=random", "mac.channel_choice=myopic", "mac.channel_choice=mctopm",
			"mac.channel_choice=whittle", "mac.channel_choice=genie", "mac.channel_choice=rho-rand; mac.index=thompson")
		m.add("", "", "sensing.looks=2", "sensing.look_width=2; su.width=2")
	}
	m.add("", "", "", "run.horizon=300", "run.horizon=2000")
	m.add("run.precision=0.04; run.max_slots=4e6", "run.precision=0.04; run.max_slots=4e6", "run.slots=400000")
	return m.settings
}

// doubted reports whether a warning calls the intervals into doubt. One that is merely wide must still hold.
func doubted(r *results.Record) bool {
	harmless := []remark.Kind{remark.Imprecise, remark.Ignored, remark.Capture, remark.NoModel, remark.WeakModel, remark.LongSlot}
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return !slices.Contains(harmless, r.Internal.KindOf(w)) })
}

// missesOf counts the intervals without a warning, and those of them that miss the mean of all seeds.
func missesOf(records []*results.Record, name results.MetricName) (misses, intervals int) {
	var estimates []float64
	for _, r := range records {
		if m := r.Metric(name); m.Estimate != nil {
			estimates = append(estimates, *m.Estimate)
		}
	}
	mean := stat.Mean(estimates, nil)
	rounding := 1e-9 * math.Abs(mean)
	for _, r := range records {
		if m := r.Metric(name); m.High != nil && !doubted(r) {
			intervals++
			if mean < *m.Low-rounding || mean > *m.High+rounding {
				misses++
			}
		}
	}
	return misses, intervals
}

// contradiction says what cannot be true of one run, if anything.
func contradiction(r *results.Record) string {
	for _, class := range []string{"", "a", "b"} {
		last := 0.0
		for _, name := range []results.MetricName{results.DelayP50, results.DelayP95, results.DelayP99} {
			if value := r.Metric(name.Of(class)).Estimate; value != nil && *value < last {
				return "the percentiles cross"
			} else if value != nil {
				last = *value
			}
		}
	}
	for _, name := range []results.MetricName{results.Throughput, results.Connections, results.ActiveChannels} {
		all, a, b := r.Metric(name), r.Metric(name.Of("a")), r.Metric(name.Of("b"))
		if a.High != nil && b.High != nil && (*a.Low+*b.Low > *all.High*(1+1e-9) || *a.High+*b.High < *all.Low*(1-1e-9)) {
			return "the classes' " + string(name) + " does not add up"
		}
	}
	return ""
}

// No true value is needed: the mean of all seeds stands in for it. Each count of misses is held to the binomial law at
// one in a million, and a study makes some 5,000 such checks. All intervals together must not miss more than they say.
func TestCoverageOnRandomMixes(t *testing.T) {
	t.Parallel()
	mixes, seeds, shorter := 6, 30, strings.NewReplacer("max_slots=4e6", "max_slots=4e5")
	if stattest.Study() {
		mixes, seeds, shorter = 300, 50, strings.NewReplacer()
	}
	source, square := rand.New(rand.NewPCG(3, 4)), squareWaves(t)
	var done, warned, mostlyDoubted, allMisses, allIntervals int
	for done < mixes {
		settings := mixOfEverything(source, square)
		settings[len(settings)-1] = shorter.Replace(settings[len(settings)-1])
		if _, err := New(t.Context(), load(t, "small", settings...), Options{}); err != nil {
			continue
		}
		done++
		records := runAll(t, load(t, "small", with(settings, fmt.Sprintf("run.seed=1:%d:1", seeds))...), Options{})
		doubts := 0
		for _, r := range records {
			if doubted(r) {
				doubts++
			}
			if fault := contradiction(r); fault != "" {
				t.Errorf("%q, seed %d: %s", settings, r.Seed, fault)
			}
		}
		warned += min(doubts, 1)
		if 2*doubts > seeds {
			mostlyDoubted++
			t.Logf("%q is warned of: %q", settings, records[slices.IndexFunc(records, doubted)].Warnings)
		}
		for _, m := range records[0].Metrics {
			misses, intervals := missesOf(records, m.Name)
			allMisses += misses
			allIntervals += intervals
			if misses > 0 && (distuv.Binomial{N: float64(intervals), P: 0.1}).Survival(float64(misses-1)) < stattest.Level {
				t.Errorf("%q: %d of %d intervals of %s miss", settings, misses, intervals, m.Name)
			}
		}
	}
	share := float64(allMisses) / float64(allIntervals)
	t.Logf("Of %d mixes, %d are warned of on some seed, and %d on most. %.1f%% of %d other intervals miss.",
		mixes, warned, mostlyDoubted, 100*share, allIntervals)
	// The metrics of one run miss together, so only the runs count as independent.
	if share > 0.1+5*math.Sqrt(0.1*0.9/float64(mixes*seeds)) {
		t.Error("the intervals miss too often")
	}
}
