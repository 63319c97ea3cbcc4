package campaign

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/traffic"
)

// twoValued periods are half their mean, or one and a half times it.
type twoValued int64

func (l twoValued) Mean() float64             { return 2 * float64(l) }
func (l twoValued) Draw(r traffic.Rand) int64 { return int64(l) * int64(1+r.Uint64()&2) }

func (l twoValued) Residual(r traffic.Rand) int64 {
	length := float64(l) * [...]float64{1, 3, 3, 3}[r.Uint64()&3]
	return 1 + int64(r.Float64()*length)
}

// A hopper is one PU that moves to a random channel after each stay.
type hopper struct {
	stay int64
	pus  int
	rand traffic.Rand
}

func (h hopper) Start(pus int, r traffic.Rand) traffic.BandProcess { return hopper{h.stay, pus, r} }
func (hopper) State() []any                                        { return nil }

func (h hopper) Next(busy traffic.Channels) int64 {
	clear(busy)
	busy.Set(int(h.rand.Float64()*float64(h.pus)), true)
	return h.stay
}

func init() {
	traffic.RegisterLaw("two-valued", func(_ traffic.Spec, mean float64) (traffic.Law, error) {
		return twoValued(math.Round(mean / 2)), nil
	})
	traffic.RegisterBand("hopper", func(s traffic.BandSettings) (traffic.BandModel, error) {
		return hopper{stay: int64(s.MeanBusy[0])}, nil
	})
}

func TestRegisteredTrafficIsSweptComparedAndStored(t *testing.T) {
	s := load(t, "small", "pu.process=hopper", "pu.mean_busy=3,100", "mac.scheme=B0S0", "run.precision=0.02")
	stored := Options{Dir: t.TempDir()}
	records := runAll(t, s, stored)
	if got := *records[1].Metric(results.PUActivity).Estimate; math.Abs(got-1.0/3) > 1e-12 ||
		records[1].Metric(results.Throughput).Model != nil {
		t.Errorf("one PU on three channels gives %s", asJSON(t, records[1]))
	}
	if asJSON(t, runAll(t, s, stored)...) != asJSON(t, records...) {
		t.Error("the stored records differ")
	}
	if m := runAll(t, s, Options{By: "pu.mean_busy"})[0].Metric(results.Throughput); m.Change.Outcome != results.Higher {
		t.Errorf("a PU that moves less often leaves %+v", m.Change)
	}
	own := []string{"pu.busy_law=two-valued", "pu.activity=0.25", "run.precision=0.02"}
	if m := simulate(t, "small", with(own, "pu.mean_busy=8")...).Metric(results.PUActivity); !near(m, 0.25, 3.3) {
		t.Errorf("the activity is %g", *m.Estimate)
	}
	c, _ := New(t.Context(), load(t, "small", with(own, "pu.mean_busy=7")...), Options{})
	if err := c.Run(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "does not have the mean") {
		t.Errorf("a law with the wrong mean gives %v", err)
	}
}

func TestASpanAndABeginningPlaceTheSamples(t *testing.T) {
	replay := []string{"pu.trace=" + writeTrace(t, strings.Repeat("0\n", 130)+strings.Repeat("1\n", 70)), "run.slots=20000",
		"network.channels=1", "mac.control=hcc"}
	regimes := "pu.regimes={next: [[0, 1], [0, 1]], start: [0, 1], stop: [1, 0]}"
	for want, settings := range map[float64][]string{
		0:    with(replay, "pu.span=0%:65%"),
		0.7:  with(replay, "pu.span=50%:100%", "pu.start=beginning", "run.horizon=100"),
		0.25: with(replay, "pu.span=50%:100%", "pu.start=beginning", "run.horizon=40"),
		0.8:  {regimes, "pu.sample_time=10ms", "pu.start=beginning", "run.horizon=50", "run.slots=20000"},
	} {
		if m := simulate(t, "small",
			settings...).Metric(results.PUActivity); math.Abs(*m.Estimate-want)+math.Abs(*m.Model-want) > 1e-12 {
			t.Errorf("%q: got %g, and %g by the model; want %g", settings, *m.Estimate, *m.Model, want)
		}
	}
}

// The mean of all seeds stands in for the true value.
func TestCoverageWithSlowRegimes(t *testing.T) {
	if !stattest.Study() {
		t.Skip("make study runs this")
	}
	slow := "pu.regimes={next: [[0.9999, 0.0001], [0.0001, 0.9999]], start: [0.01, 0.1], stop: [0.1, 0.1]}"
	for name, load := range map[results.MetricName]string{results.Throughput: "saturated", results.Delay: "1"} {
		checkCoverage(t, name, 400, "small", slow, "su.arrival_rate="+load, "run.precision=0.03")
	}
}

// checkCoverage holds the intervals without a warning to 86 to 94%.
func checkCoverage(t *testing.T, name results.MetricName, seeds int, scenario string, settings ...string) {
	t.Helper()
	misses, intervals := missesOf(runAll(t, load(t, scenario, with(settings, fmt.Sprintf("run.seed=1:%d:1", seeds))...),
		Options{}), name)
	if intervals < seeds/2 {
		t.Errorf("%s of %q: only %d of %d seeds have no warning", name, settings, intervals, seeds)
	}
	stattest.Coverage(t, fmt.Sprint(name, settings), intervals-misses, intervals, 0.86, 0.94)
}
