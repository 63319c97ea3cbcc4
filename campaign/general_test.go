package campaign

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

func standardError(m results.Metric, confidence float64) float64 {
	return (*m.High - *m.Low) / 2 / distuv.UnitNormal.Quantile((1+confidence)/2)
}

// Each value is within five standard errors of the two together, which fails by chance once in a million.
func TestTheGeneralEngineMatchesTheLiteralSimulation(t *testing.T) {
	t.Parallel()
	for name, precision := range map[string]string{"classes": "0.02", "protocols": "0.015", "decentralized": "0.004",
		"learning": ""} {
		if stattest.Study() {
			precision = "0.004"
		}
		for _, row := range reference(t, name) {
			length := "run.precision=" + precision
			if name == "learning" && !stattest.Study() {
				length = "run.slots=4e5"
			}
			r := simulate(t, "small", with(row.settings, length)...)
			for metric, want := range row.want {
				spread, isValue := row.want[metric+"_se"]
				if m := r.Metric(metric); isValue &&
					(m.High == nil || math.Abs(*m.Estimate-want) > 5*math.Hypot(spread, standardError(m, 0.9))) {
					t.Errorf("%v: want %s %g: %s", row.settings, metric, want, asJSON(t, r))
				}
			}
		}
	}
}

func randomMix(r *rand.Rand) (settings []string) {
	for _, choices := range [][]string{
		{"network.channels=3", "network.channels=6", "network.channels=9 pu.width=3"},
		{"network.nodes=4", "network.nodes=9", "network.nodes=20"},
		{"mac.control=dcc", "mac.control=dcc-shared", "mac.control=hcc"},
		{"mac.scheme=B0S0", "mac.scheme=B1S0", "mac.scheme=B0S1", "mac.scheme=B1S1", "mac.scheme=B1S0 mac.max_pause=3"},
		{"", "", "su.arrival_rate=3", "su.arrival_rate=5 su.queue=2"},
		{"", "su.packet_law=fixed", "su.packet_law=uniform"},
		{"", "pu.mean_busy=8", "pu.mean_busy=8 pu.busy_law=uniform pu.idle_law=lognormal"},
		{"", "", "mac.error_probability=0.03", "mac.error_probability=0.03 mac.on_error=terminate"},
		{"", "sensing.detection=0.8 mac.on_miss=retransmit", "sensing.detector=energy",
			"model=macroscopic sensing.max_delay=5ms"},
		{"", "", "mac.channel_choice=any", "mac.channel_choice=longest-idle", "mac.channel_choice=least-busy"},
	} {
		settings = append(settings, strings.Fields(choices[r.IntN(len(choices))])...)
	}
	return append(settings, "su.packet_size=0.5kB", "pu.activity=0.25", "mac.access_probability=0.08", "run.estimator=plain")
}

// Two intervals at this confidence are apart by chance less than once in 10^7 times, and there are some 1,400 pairs.
// A small bias shows in the mean of a metric's gaps, which is held to five standard errors.
func TestTheTwoEnginesAgree(t *testing.T) {
	t.Parallel()
	const confidence = 0.9999
	source, gaps, slots := rand.New(rand.NewPCG(1, 2)), map[results.MetricName][]float64{}, "run.slots=200000"
	if stattest.Study() {
		slots = "run.slots=1e7"
	}
	for mixes := 0; mixes < 100; {
		settings := with(randomMix(source), slots, fmt.Sprint("run.confidence=", confidence), "run.engine=auto,general")
		s := load(t, "small", settings...)
		if _, err := New(t.Context(), s, Options{}); err != nil {
			continue
		}
		both := runAll(t, s, Options{})
		mixes++
		for _, a := range both[0].Metrics {
			b := both[1].Metric(a.Name)
			if a.High == nil || b.High == nil {
				if b.Name == "" {
					t.Errorf("%v: the general engine has no %s", settings, a.Name)
				}
				continue
			}
			if *a.Low > *b.High*(1+1e-12) || *b.Low > *a.High*(1+1e-12) {
				t.Errorf("%v: %s is %g, and %g on the general engine", settings, a.Name, *a.Estimate, *b.Estimate)
			} else if spread := math.Hypot(standardError(a, confidence), standardError(b, confidence)); spread > 0 {
				gaps[a.Name] = append(gaps[a.Name], (*a.Estimate-*b.Estimate)/spread)
			}
		}
	}
	for name, list := range gaps {
		if z := floats.Sum(list) / math.Sqrt(float64(len(list))); math.Abs(z) > 5 {
			t.Errorf("over %d mixes, %s differs by %.1f standard errors", len(list), name, z)
		}
	}
}

func TestTheGeneralEngineValidatesOnTheExactReferences(t *testing.T) {
	t.Parallel()
	step := 7
	if stattest.Study() {
		step = 1
	}
	var points [][]string
	for _, name := range []string{"mac", "bursty", "macroscopic"} {
		for i, row := range reference(t, name) {
			if i%step == 0 {
				points = append(points, with(row.settings, "run.engine=general", "analysis=exact"))
			}
		}
	}
	points = append(points, []string{"mac.control=spcc"}, []string{"mac.control=spcc", "mac.scheme=B0S1", "network.channels=5"},
		[]string{"run.distribution=connections"}, []string{"run.distribution=active_channels", "pu.mean_busy=9"},
		[]string{"model=decentralized", "pu.mean_busy=9", "pu.idle_law=fixed", "network.nodes=4"})
	var all results.Summary
	for _, settings := range points {
		r := runAll(t, load(t, "small", with(settings, "run.precision=0.02", "run.max_slots=2e6")...), Options{Validate: true})[0]
		for i, m := range r.Metrics {
			if m.Verdict == results.Disagrees { // as a campaign of one point
				r.Metrics[i].Verdict = results.Outside
			}
		}
		r.Judge(1000 * len(points)) // once in a million
		all.Add(r)
	}
	if !all.Agrees() || all.Compared < 5*len(points) {
		t.Error(all.Verdict(), all.Findings)
	}
}

// Bianchi (IEEE JSAC 18(3), 2000) takes the nodes to be independent, which is good to about 0.005.
func TestCSMAHasBianchisCollisionProbability(t *testing.T) {
	for _, contenders := range []float64{5, 10, 50} {
		const window, stages = 32, 5
		p := 0.1
		for range 2000 {
			sends := 2 / (1 + window + p*window*(1-math.Pow(2*p, stages))/(1-2*p))
			p += (1 - math.Pow(1-sends, contenders-1) - p) / 10
		}
		m := simulate(t, "small", "network.channels=2", fmt.Sprint("network.nodes=", contenders+2), "su.packet_size=2MB",
			"mac.access=csma", "mac.handshake_time=1ms", "run.slots=4e5", "run.warmup=20000").Metric(results.CollisionProbability)
		if math.Abs(*m.Estimate-p) > 0.005+5*standardError(m, 0.9) {
			t.Errorf("%g contenders: got %.4f, want %.4f", contenders, *m.Estimate, p)
		}
	}
}

var voiceAndData = []string{
	"network.channels=4", "pu.mean_busy=30", "classes.voice.nodes=4", "classes.voice.su.arrival_rate=8",
	"classes.voice.su.packet_size=0.5kB", "classes.voice.mac.access_probability=0.15", "classes.data.nodes=8",
	"classes.data.su.arrival_rate=1",
}

// The chain gives a capacity of 0.98, which is too close for the trial, and a network that starts empty lasts for long.
func TestShortQueuesAreNotSaidToBeFull(t *testing.T) {
	r := simulate(t, "small", "network.nodes=20", "network.channels=8", "pu.mean_busy=5", "su.packet_size=2kB",
		"su.arrival_rate=1", "mac.control=dcc-shared", "mac.access_probability=0.2581", "run.precision=0.03")
	if *r.Metric(results.Delay).High > 100 || warns(r, "reflects su.queue") || !warns(r, "just above the 0.9795") {
		t.Errorf("got %s", asJSON(t, r))
	}
}

// Hardly a packet gets through, so a short run has seen one or two.
func TestAFewSurvivorsGiveNoPreciseDelay(t *testing.T) {
	sweep, n := seedSweep(80, 400)
	records := runAll(t, load(t, "small", "network.channels=2", "network.nodes=6", "pu.activity=0.2", "pu.mean_busy=10",
		"pu.busy_law=fixed", "pu.idle_law=fixed", "mac.access_probability=0.05", "mac.scheme=B0S0", "su.packet_size=2kB",
		"su.packet_law=fixed", "su.arrival_rate=2", "sensing.detector=energy", "run.slots=6e5", sweep), Options{})
	misses, intervals := missesOf(records, results.Delay)
	if intervals < n/2 {
		t.Fatalf("only %d of %d runs have an interval", intervals, n)
	}
	stattest.Coverage(t, "delays that miss", misses, intervals, 0, 0.14)
}

// Genies lose a slot only while seven of the eight channels are busy, which most runs never see.
func TestRareLossesOfAgentsComeInBursts(t *testing.T) {
	sweep, n := seedSweep(80, 400)
	records := runAll(t, load(t, "small", "model=decentralized", "mac.channel_choice=genie", "network.nodes=2",
		"network.channels=8", "pu.activity=0.18", "pu.mean_busy=50", "run.slots=1e5", sweep), Options{})
	const busy = 0.18
	truth := 2 - 2*math.Pow(busy, 8) - 8*math.Pow(busy, 7)*(1-busy)
	stattest.Coverage(t, "throughput", covering(records, results.Throughput, truth), n, 0.86, 1)
}

func TestOverloadIsJudgedClassByClass(t *testing.T) {
	r := simulate(t, "small", with(voiceAndData, "classes.data.su.arrival_rate=30", "classes.voice.su.arrival_rate=1",
		"classes.data.mac.access_probability=0.002", "run.precision=0.05")...)
	if !warns(r, "data") || warns(r, "voice") || r.Metric("voice.delay").High == nil ||
		*r.Metric("voice.overflow_probability").Estimate > 0 {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestNewKindsOfPointResumeAndIgnoreTheWorkers(t *testing.T) {
	t.Parallel()
	for _, settings := range [][]string{
		voiceAndData, {"mac.control=spcc", "mac.access=csma", "su.arrival_rate=1"}, {"mac.control=mrcc", "run.horizon=700"},
		{"model=decentralized", "network.nodes=2", "mac.channel_choice=mctopm", "mac.index=kl-ucb", "run.horizon=3000"},
	} {
		s := load(t, "small", with(settings, "run.slots=6e5")...)
		want, o := asJSON(t, runAll(t, s, Options{Workers: 1})...), Options{Workers: 3, Dir: t.TempDir()}
		var got string
		for wait := time.Millisecond; got == ""; wait *= 2 { // Wherever it stops, the digits must be the same.
			c, err := New(t.Context(), s, o)
			if err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithTimeout(t.Context(), wait)
			if err = c.Run(ctx, func(r *results.Record) error { got = asJSON(t, r); return nil }); err != nil &&
				ctx.Err() == nil {
				t.Fatal(err)
			}
			cancel()
		}
		if got != want {
			t.Errorf("%v: got\n%swant\n%s", settings, got, want)
		}
	}
}

// All seeds together are the truth.
func TestCoverageOnTheGeneralEngine(t *testing.T) {
	bursty := []string{"network.channels=6", "pu.activity=0.3", "pu.mean_busy=40", "run.precision=0.02"}
	queued := []string{"su.arrival_rate=1", "pu.mean_busy=20", "run.precision=0.03"}
	longPUs := []string{"network.channels=8", "pu.activity=0.2", "pu.mean_busy=200", "su.packet_size=1kB", "run.precision=0.03"}
	twoLoads := with(longPUs, "classes.a.nodes=8", "classes.a.su.arrival_rate=0.8", "classes.b.nodes=16",
		"classes.b.su.arrival_rate=0.3")
	classDelays := []results.MetricName{results.Delay, "a.delay", "b.delay"}
	sent, delay := []results.MetricName{results.Throughput, results.CollisionProbability}, []results.MetricName{results.Delay}
	for _, c := range []struct {
		quick    int
		metrics  []results.MetricName
		settings []string
	}{
		{0, []results.MetricName{"voice.delay", "data.delay", "voice.throughput", "data.throughput", "voice.delay_p99"},
			with(voiceAndData, "run.precision=0.04")},
		{80, sent, with(bursty, "mac.control=spcc")}, {0, delay, with(queued, "mac.control=spcc")},
		{80, sent, with(bursty, "mac.control=mrcc")}, {0, delay, with(queued, "mac.control=mrcc")},
		{0, sent, with(bursty, "mac.access=csma", "mac.scheme=B0S0")}, {0, delay, with(queued, "mac.access=csma")},
		{0, delay, with(longPUs, "mac.control=spcc", "network.nodes=24", "su.arrival_rate=0.5", "pu.busy_law=lognormal")},
		{0, delay, with(longPUs, "mac.control=dcc-shared", "mac.access=csma", "network.nodes=24", "su.arrival_rate=0.5")},
		{0, classDelays, with(twoLoads, "mac.access=csma")}, {0, classDelays, with(twoLoads, "mac.control=mrcc")},
		{0, classDelays, with(twoLoads, "mac.control=spcc")},
		{80, sent[:1], []string{"run.horizon=100", "pu.mean_busy=30", "run.precision=0.03"}},
		{0, []results.MetricName{results.Regret}, with(nineChannels, "network.nodes=3", "mac.channel_choice=mctopm",
			"mac.index=kl-ucb", "run.horizon=500", "run.precision=0.05")},
		{0, []results.MetricName{results.Regret}, with(nineChannels, "network.nodes=6", "mac.channel_choice=rho-rand",
			"run.horizon=1000", "run.precision=0.02")},
		{0, []results.MetricName{"connections_cdf@1"}, []string{"run.distribution=connections", "run.slots=5e5"}},
	} {
		sweep, n := seedSweep(c.quick, 400)
		if n == 0 {
			continue
		}
		records := runAll(t, load(t, "small", with(c.settings, sweep)...), Options{})
		for _, name := range c.metrics {
			stattest.Coverage(t, fmt.Sprint(c.settings, " ", name), covering(records, name, pooled(records, name)), n, 0.86, 0.94)
		}
	}
}
