package campaign

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

func seedSweep(quick, study int) (sweep string, n int) {
	n = quick
	if stattest.Study() {
		n = study
	}
	return fmt.Sprintf("run.seed=1:%d:1", n), n
}

func covering(records []*results.Record, name results.MetricName, truth float64) (hits int) {
	for _, r := range records {
		if m := r.Metric(name); m.High != nil && *m.Low <= truth && truth <= *m.High {
			hits++
		}
	}
	return hits
}

func TestCoverageOfExactValues(t *testing.T) {
	for _, c := range []struct {
		quick    int
		settings []string
	}{
		{100, []string{"small", "mac.control=dcc"}}, {100, []string{"small", "mac.control=hcc"}},
		{100, []string{"large", "mac.control=dcc"}}, {0, []string{"large", "mac.control=hcc"}},
		{0, []string{"small", "mac.scheme=B0S0"}}, {100, []string{"large", "mac.scheme=B0S1"}},
		{80, []string{"small", "pu.mean_busy=2000", "run.precision=0.01"}},
		{100, []string{"small", "mac.error_probability=0.01", "mac.on_error=terminate", "mac.scheme=B0S1"}},
		{100, []string{"large", "model=sensing", "sensing.kappa=8"}},
	} {
		sweep, n := seedSweep(c.quick, 1000)
		if n == 0 {
			continue
		}
		records, alarms := runAll(t, load(t, c.settings[0], append(c.settings[1:], sweep)...), Options{}), 0
		for _, m := range records[0].Metrics {
			if m.PValue != nil && *m.Model > 0 { // An event that cannot happen is always inside its bound.
				stattest.Coverage(t, fmt.Sprint(c.settings, " ", m.Name), covering(records, m.Name, *m.Model), n,
					0.87, 0.93)
			}
		}
		for _, r := range records {
			var alone results.Summary // As if each seed were a campaign of its own.
			r.Judge(1)
			alone.Add(r)
			alarms += min(1, alone.Disagreeing)
		}
		stattest.Coverage(t, fmt.Sprint(c.settings, " false alarms"), alarms, n, 0, 0.005)
	}
}

var (
	fourNodes  = []string{"network.nodes=4", "su.packet_size=0.5kB", "mac.access_probability=0.2", "run.precision=0.05"}
	shortPUs   = []string{"pu.activity=0.3", "pu.mean_busy=10"}
	tenASecond = append(slices.Clip(fourNodes), "su.arrival_rate=10")
)

func with(base []string, more ...string) []string { return slices.Concat(base, more) }

// The true delays are from a separate, literal simulation, and the throughput from a plain run of 6e9 slots.
// Some are less precise than one interval here. So the mean of all seeds must agree with them,
// and the intervals must cover the best estimate that the two give together.
func TestCoverageOnHeavyAndRareTraffic(t *testing.T) {
	for _, c := range []struct {
		quick         int
		metric        results.MetricName
		truth, stdErr float64
		settings      []string
	}{
		{
			0, results.Delay, 14.48, 0.04, with(fourNodes, "su.arrival_rate=20", "pu.activity=0.001",
				"pu.mean_busy=1000"),
		},
		{0, results.Delay, 14.76, 0.06, with(tenASecond, "su.packet_law={law: lognormal, cv: 3}")},
		{0, results.Delay, 24.87, 0.08, with(tenASecond, with(shortPUs, "pu.busy_law={law: lognormal, cv: 3}")...)},
		{
			80, results.Delay, 41.5, 0.2, with(tenASecond,
				with(shortPUs, "pu.busy_law={law: weibull, shape: 0.3}", "run.precision=0.1")...),
		},
		{
			80, results.Throughput, 1.06707, 1e-4, with(shortPUs, "pu.busy_law={law: lognormal, cv: 5}",
				"pu.idle_law={law: lognormal, cv: 5}", "run.precision=0.03"),
		},
		{0, results.Detection, 0.99, 0, []string{"pu.activity=0.001", "pu.mean_busy=1000", "run.precision=0.02"}},
	} {
		sweep, n := seedSweep(c.quick, 400)
		if n == 0 {
			continue
		}
		records := runAll(t, load(t, "small", with(c.settings, sweep)...), Options{})
		var estimates []float64
		for _, r := range records {
			estimates = append(estimates, *r.Metric(c.metric).Estimate)
		}
		mean, variance := stat.MeanVariance(estimates, nil)
		variance = c.stdErr*c.stdErr + variance/float64(n)
		if math.Abs(mean-c.truth) > 5*math.Sqrt(variance) {
			t.Errorf("%v: the mean is %g, want %g", c.settings, mean, c.truth)
		}
		best := c.truth + (mean-c.truth)*c.stdErr*c.stdErr/variance
		stattest.Coverage(t, fmt.Sprint(c.settings), covering(records, c.metric, best), n, 0.86, 0.94)
		warned := len(slices.DeleteFunc(records, func(r *results.Record) bool { return len(r.Warnings) == 0 }))
		stattest.Coverage(t, "of those, with a warning", warned, n, 0, 0.2)
	}
}

// These runs meet enough PU periods, but few of the events that decide the metric. Without an allowance for those,
// they would cover 57 to 83% of the time. They may err wide. Where there is no model, all seeds together are the truth.
func TestCoverageWithRareShortages(t *testing.T) {
	rarePUs := []string{"pu.activity=0.02", "pu.mean_busy=300"}
	twoNodes := with(rarePUs, "network.nodes=2", "su.packet_size=0.5kB", "mac.access_probability=0.2",
		"mac.scheme=B0S0", "sensing.false_alarm=0")
	for _, c := range []struct {
		quick    int
		metrics  []results.MetricName
		settings []string
	}{
		{80, []results.MetricName{results.Throughput, results.DropProbability}, twoNodes},
		{80, []results.MetricName{results.Delay, results.Connections, results.PUInterference}, with(tenASecond,
			"pu.activity=0.1", "pu.mean_busy=1000", "mac.scheme=B1S1", "network.channels=4", "run.slots=1e6")},
		{0, []results.MetricName{results.Delay}, with(tenASecond,
			with(shortPUs, "pu.busy_law={law: gamma, shape: 0.1}", "mac.scheme=B1S1")...)},
		{0, []results.MetricName{results.Delay}, with(fourNodes,
			"su.arrival_rate=2", "pu.activity=0.1", "pu.mean_busy=100", "network.channels=12")},
		{0, []results.MetricName{results.OverflowProbability}, with(fourNodes,
			"su.arrival_rate=45", "su.queue=20", "run.precision=0.1")},
	} {
		sweep, n := seedSweep(c.quick, 400)
		if n == 0 {
			continue
		}
		records := runAll(t, load(t, "small", with(c.settings, sweep)...), Options{})
		for _, name := range c.metrics {
			truth := pooled(records, name)
			if m := records[0].Metric(name); m.PValue != nil {
				truth = *m.Model
			}
			stattest.Coverage(t, fmt.Sprint(c.settings, " ", name), covering(records, name, truth), n, 0.86, 1)
		}
	}
}

// These lean on the controls for what a long busy period meets. All seeds together are the truth.
func TestCoverageOfDelayBehindLongPUs(t *testing.T) {
	if !stattest.Study() {
		t.Skip("make study runs this")
	}
	sweep, n := seedSweep(0, 400)
	for _, settings := range [][]string{
		{"network.channels=8", "mac.control=dcc", "pu.busy_law=lognormal"},
		{"network.channels=6", "mac.control=dcc-shared", "pu.busy_law={law: weibull, shape: 0.5}"},
		{"network.channels=6", "mac.control=hcc", "pu.activity=0.2", "pu.busy_law={law: gamma, shape: 0.3}"},
		{"network.channels=8", "mac.control=hcc", "mac.scheme=B0S0", "pu.busy_law={law: lognormal, cv: 2}"},
	} {
		records := runAll(t, load(t, "small", with(settings, "network.nodes=8", "su.arrival_rate=3", "pu.mean_busy=200",
			"sensing.false_alarm=0.01", "run.precision=0.02", sweep)...), Options{})
		hits := covering(records, results.Delay, pooled(records, results.Delay))
		stattest.Coverage(t, fmt.Sprint(settings), hits, n, 0.86, 0.94)
	}
}

// Without switching, no node is favoured. With it, priority builds on itself.
func TestCoverageOfFairness(t *testing.T) {
	sweep, n := seedSweep(100, 1000)
	hits := 0
	for _, r := range runAll(t, load(t, "large", sweep), Options{}) {
		if *r.Metric(results.Fairness).High == 1 {
			hits++
		}
	}
	stattest.Coverage(t, "intervals that reach 1", hits, n, 0.9, 1)
	if m := simulate(t, "large", "mac.scheme=B0S1").Metric(results.Fairness); *m.High > 0.9 {
		t.Errorf("B0S1 has a fairness of %g", *m.Estimate)
	}
}

func TestCoverageOfDelay(t *testing.T) {
	sweep, n := seedSweep(80, 1000)
	length, precision := "run.slots=1e8", "run.precision=0.04"
	if stattest.Study() {
		length, precision = "run.slots=2e9", "run.precision=0.01"
	}
	long := simulate(t, "small", "su.arrival_rate=2", length, "run.seed=0")
	records := runAll(t, load(t, "small", "su.arrival_rate=2", precision, sweep), Options{})
	for _, name := range []results.MetricName{results.Delay, results.DelayP50, results.DelayP95, results.DelayP99} {
		truth := *long.Metric(name).Estimate
		stattest.Coverage(t, fmt.Sprintf("%s of %.2f ms", name, truth), covering(records, name, truth), n, 0.87, 0.93)
	}
	// A direct simulation gives 193.5 ms, with a standard error of 0.5.
	m := long.Metric(results.Delay)
	if se := (*m.High - *m.Low) / 2 / 1.67; math.Abs(*m.Estimate-193.5) > 5*math.Hypot(se, 0.5) {
		t.Errorf("the delay at 2 packets/s is %g ms, want 193.5", *m.Estimate)
	}
	// Little's law: the packets in a queue are their rate times their stay.
	got, want := *long.Metric(results.QueueLength).Estimate, 2**m.Estimate/1000
	if math.Abs(got/want-1) > 5/math.Sqrt(24e-3*float64(long.Slots)) {
		t.Errorf("the queue length is %g, want %g", got, want)
	}
}
