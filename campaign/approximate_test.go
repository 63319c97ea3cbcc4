package campaign

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

// pointOfOtherLaws draws a saturated network that no exact chain is likely to describe.
func pointOfOtherLaws(r *rand.Rand) []string {
	channels := []int{2, 3, 4, 5, 6, 8, 12, 20, 40}[r.IntN(9)]
	nodes := []int{3, 4, 6, 12, 20, 40, 80}[r.IntN(7)]
	m := mixer{r, []string{fmt.Sprint("network.channels=", channels), fmt.Sprint("network.nodes=", nodes)}}
	m.add("mac.control=dcc", "mac.control=dcc-shared", "mac.control=hcc")
	m.add("mac.scheme=B0S0", "mac.scheme=B1S0", "mac.scheme=B0S1", "mac.scheme=B1S1")
	m.add("su.packet_size=0.5kB", "su.packet_size=1kB", "su.packet_size=2kB", "su.packet_size=5kB", "su.packet_size=20kB")
	m.add("", "", "sensing.detection=0.9", "sensing.detection=0.8")
	m.add("", "sensing.false_alarm=0.01", "sensing.false_alarm=0")
	m.add("", "", "", "mac.access_probability=0.05")
	m.add("", "", "", "", "", "mac.error_probability=0.02; mac.on_error=terminate", "mac.on_miss=retransmit",
		"mac.channel_choice=any")
	if r.IntN(12) == 0 {
		m.add("su.packet_law=fixed", "su.packet_law={law: lognormal, cv: 2}",
			"model=macroscopic; mac.scheme=B0S0; sensing.max_delay=200ms")
	}
	kinds := 1
	if r.IntN(3) == 0 {
		kinds = channels
	}
	var activities, periods []string
	for range kinds {
		activities = append(activities, fmt.Sprintf("%.2f", 0.05+0.75*r.Float64()))
		periods = append(periods, fmt.Sprintf("%.0f", 5*math.Pow(60, r.Float64())))
	}
	m.add("pu.activity=[" + strings.Join(activities, ",") + "]; pu.mean_busy=[" + strings.Join(periods, ",") + "]")
	laws := []string{
		"geometric", "fixed", "uniform", "lognormal", "{law: lognormal, cv: 2}", "{law: hyperexponential, cv: 3}",
		"{law: weibull, shape: 0.6}", "{law: gamma, shape: 2}", "{law: pareto, shape: 0.2}",
	}
	m.add("pu.busy_law=" + laws[r.IntN(len(laws))] + "; pu.idle_law=" + laws[r.IntN(len(laws))])
	return m.settings
}

// excess is how far a value lies from an estimate, as a share, beyond the estimate's noise of 4 standard errors. A study
// makes some 2,000 comparisons, most of them far inside the limit, so its false-alarm rate is about 1%.
func excess(m results.Metric) float64 {
	low, high := *m.Estimate-2.43*(*m.Estimate-*m.Low), *m.Estimate+2.43*(*m.High-*m.Estimate)
	return max(0, 1-*m.Model/max(low, 1e-300), *m.Model/max(high, 1e-300)-1)
}

// A study prints the errors that docs/model.md gives. These points had no part in setting the limits of doubt.
func TestCoverageOfTheApproximateModel(t *testing.T) {
	t.Parallel()
	points, slots := 12, "run.slots=1e6"
	if stattest.Study() {
		points, slots = 500, "run.slots=4e6"
	}
	source := rand.New(rand.NewPCG(15, 16))
	errors, leftOut := map[results.MetricName][]float64{}, map[results.MetricName]int{}
	var warned []float64
	for done := 0; done < points; {
		settings := pointOfOtherLaws(source)
		_, err := New(t.Context(), load(t, "small", settings...), Options{})
		if err != nil || solve(t, settings...).Metric(results.Throughput).Verdict != results.Approximate {
			continue
		}
		done++
		r := simulate(t, "small", with(settings, slots)...)
		if warns(r, "the model is weak") {
			warned = append(warned, throughputGap(r))
			continue
		}
		for _, name := range []results.MetricName{
			results.Throughput, results.Connections, results.DropProbability, results.LossProbability, results.PUInterference,
		} {
			switch m := r.Metric(name); {
			case m.Model == nil:
				leftOut[name]++
			case m.High == nil || *m.Model == 0 && *m.Estimate == 0:
			case excess(m) > 0.05:
				t.Errorf("%q: %s is %g, and %g by the model", settings, name, *m.Estimate, *m.Model)
			case *m.High-*m.Low < 0.04**m.Estimate: // The others would show the noise of the simulation.
				errors[name] = append(errors[name], math.Abs(*m.Model / *m.Estimate - 1))
			}
		}
	}
	if stattest.Study() && len(warned) > points/5 {
		t.Errorf("%d of %d points are warned of", len(warned), points)
	}
	errors["throughput with a warning"] = warned
	for name, list := range errors {
		slices.Sort(list)
		if len(list) > 0 {
			t.Logf("%s, %d values and %d left out: median %.1f%%, nine in ten %.1f%%, worst %.1f%%", name, len(list),
				leftOut[name], 100*list[len(list)/2], 100*list[len(list)*9/10], 100*slices.Max(list))
		}
	}
}

// The right values are from a separate, literal simulation.
func TestTheApproximateModelIsRightOrSaysSo(t *testing.T) {
	oneChannel := solve(t, "network.channels=2", "network.nodes=6", "mac.control=dcc-shared", "mac.scheme=B0S1",
		"pu.activity=0.8", "pu.mean_busy=8", "pu.busy_law=fixed", "pu.idle_law={law: hyperexponential, cv: 3}")
	if got := *oneChannel.Metric(results.Throughput).Model; math.Abs(got/0.0172-1) > 0.05 {
		t.Errorf("the throughput is %g, want 0.0172", got)
	}
	unequal := solve(t, "network.channels=4", "network.nodes=3", "mac.scheme=B1S1", "pu.activity=[0.19,0.07,0.22,0.6]",
		"pu.mean_busy=4", "su.packet_size=0.5kB", "sensing.detection=0.8", "pu.busy_law={law: lognormal, cv: 2}",
		"pu.idle_law={law: lognormal, cv: 2}")
	if got := unequal.Metric(results.PUInterference).Model; got != nil || len(unequal.Notes) != 1 {
		t.Errorf("the interference is in doubt, but got %s", asJSON(t, unequal))
	}
	onePair := solve(t, "mac.control=hcc", "mac.scheme=B0S0", "network.nodes=3", "network.channels=40", "pu.activity=0.3",
		"sensing.false_alarm=0", "pu.mean_busy=1000", "su.packet_size=1MB")
	if got := *onePair.Metric(results.Connections).Model; got > 1 || got < 0.98 {
		t.Errorf("three nodes have %g connections, want 0.998", got)
	}
}

// Chances of 0 and 1 split a chain, and the model must keep to the part that an empty network reaches.
func TestTheModelHoldsWhereNothingIsLeftToChance(t *testing.T) {
	source := rand.New(rand.NewPCG(7, 8))
	for range 120 {
		m := mixer{source, []string{"run.slots=40000", "su.packet_size=0.5kB"}}
		m.add("mac.control=dcc", "mac.control=dcc-shared", "mac.control=hcc", "mac.control=spcc", "mac.control=spcc")
		m.add("mac.scheme=B0S0", "mac.scheme=B1S0")
		m.add("pu.activity=1", "pu.activity=1", "pu.activity=0", "")
		m.add("sensing.detection=1", "sensing.detection=1", "sensing.detection=0")
		m.add("sensing.false_alarm=1", "sensing.false_alarm=0", "")
		m.add("", "", "mac.access_probability=0", "mac.access_probability=1", "mac.error_probability=1")
		got := simulate(t, "small", m.settings...).Metric(results.Connections)
		if math.Abs(*got.Model-*got.Estimate) > 0.01+3*(*got.High-*got.Low) {
			t.Errorf("%q: %g connections, and %g by the model", m.settings, *got.Estimate, *got.Model)
		}
	}
}
