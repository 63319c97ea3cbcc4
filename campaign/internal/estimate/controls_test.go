package estimate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/internal/voting"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/sim"
	"github.com/osasim/osasim/traffic"
)

func simulate(t testing.TB, s *Simulation) Result {
	t.Helper()
	if err := s.Run(t.Context(), NewPool(2), nil); err != nil {
		t.Fatal(err)
	}
	return s.Result()
}

func start(t testing.TB, p *point.Point) *Simulation {
	t.Helper()
	s, err := New(p)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// A control with a wrong mean would be a silent bias. The replicas are independent and long.
func TestEveryControlAveragesZero(t *testing.T) {
	trace := "pu.trace=" + writeTrace(t, strings.Repeat("0,1\n0,0\n1,0\n1,nan\n0,0\n0,0\n0,1\n", 13))
	for _, settings := range [][]string{
		{"mac.scheme=B0S1", "pu.activity=[0.5,0.1,0.3]", "mac.error_probability=0.02", "mac.on_error=E2"},
		{"mac.control=hcc", "su.packet_law=uniform", "pu.mean_busy=1.5", "pu.busy_law=lognormal", "pu.idle_law=gamma"},
		{"model=macroscopic", "sensing.max_delay=7ms", "pu.mean_busy=3", "su.arrival_rate=1"},
		{"su.arrival_rate=2", "su.queue=2", "su.packet_law=weibull", "pu.mean_busy=[4,9,30]", "pu.busy_law=fixed"},
		{"su.arrival_rate=1", "mac.control=dcc-shared", "pu.mean_busy=6", "pu.busy_law={law: pareto, shape: 0.1}"},
		{
			"su.arrival_rate=1", "pu.mean_busy=40", "pu.busy_law=hyperexponential", "sensing.detection=0.5",
			"su.packet_size=1kB",
		},
		{"su.arrival_rate=2", "mac.control=dcc-shared", "pu.mean_busy=50", "pu.busy_law=lognormal", "sensing.detection=0.7"},
		{"su.arrival_rate=2", "mac.control=hcc", "network.channels=4", "pu.width=2", "pu.mean_busy=30", "pu.activity=0.3"},
		{"su.arrival_rate=2", "network.channels=5", "mac.channel_choice=any", "pu.mean_busy=30", "pu.activity=0.3"},
		{"su.arrival_rate=2", "network.channels=6", "pu.mean_busy=60", "pu.activity=0.4", "sensing.detection=0.8"},
		{"su.arrival_rate=30", "su.queue=3", "sensing.detector=energy"},
		{"su.arrival_rate=1", trace, "pu.sample_time=2.5ms"},
		{"su.arrival_rate=1", "mac.control=spcc", "mac.access=csma", "pu.mean_busy=6", "su.packet_law=weibull"},
		{"classes.a.nodes=3", "classes.a.su.arrival_rate=2", "classes.b.nodes=4", "mac.control=dcc-shared", "pu.mean_busy=9"},
		{"model=decentralized", "mac.channel_choice=myopic", "pu.mean_busy=6", "pu.idle_law=gamma"},
		{"su.arrival_rate=2", "mac.control=mrcc", "pu.mean_busy=[20,40,90]", "pu.activity=[0.5,0.3,0.2]"},
		{"su.arrival_rate=1", "mac.control=spcc", "mac.data_slots=4", "mac.control_slots=3", "pu.mean_busy=30", "pu.width=2"},
		{"mac.control=spcc", "pu.mean_busy=3", "mac.data_slots=4", "mac.control_slots=3"},
		{
			"classes.a.nodes=3", "classes.a.su.arrival_rate=6", "classes.b.nodes=4", "classes.b.su.arrival_rate=2",
			"mac.control=dcc-shared", "pu.mean_busy=40", "pu.activity=0.3", "sensing.detection=0.9", "su.packet_size=1kB",
		},
		{
			"su.arrival_rate=5", "mac.control=dcc-shared", "mac.access=csma", "pu.mean_busy=30", "pu.busy_law=lognormal",
			"pu.idle_law={law: geometric, min: 20}", "sensing.detection=0.8", "su.packet_size=1kB",
		},
	} {
		network := start(t, resolve(t, settings...)).members[0]
		var all []batchmeans.Control
		for _, m := range network.withClasses() {
			c := m.controls()
			all = append(all, m.lift(batchmeans.Ratio{Controls: slices.Concat(c.reports, c.traffic, c.delay)}).Controls...)
		}
		sums := make([][]float64, len(all))
		for replica := range 100 {
			var d draws
			e := sim.New(network.replicaConfig(&d), fmt.Sprint("controls", replica))
			e.Run(7 * 2000)
			d = draws{}
			counts := e.Run(7 * 4001)
			var cell batchmeans.Cell
			for _, m := range network.withClasses() {
				cell = m.addCounts(cell, &counts, &d)
			}
			for i, control := range all {
				sums[i] = append(sums[i], control.Sum(cell))
			}
		}
		for i, control := range all {
			stattest.Mean(t, fmt.Sprint(settings, " control ", i, " ", control.Name), sums[i], 0)
		}
	}
}

func TestABiasedSamplerIsReportedAndNotAbsorbed(t *testing.T) {
	for input, bias := range map[string]func(*sim.Config){
		"packet lengths": func(c *sim.Config) {
			law := &c.Internal.Nodes.Classes[0].Lengths
			draw := law.Draw
			law.Draw = func(s *random.Stream) int64 { return draw(s) * 11 / 10 }
		},
		"PU slots": func(c *sim.Config) { c.PUs[1] = traffic.Memoryless(0.11) },
		"verdicts": func(c *sim.Config) { c.Sensing.Alarm *= 1.05 },
	} {
		s := start(t, resolve(t, "run.slots=1e6"))
		m := s.members[0]
		for i := range m.replicas {
			config := m.replicaConfig(&m.replicas[i].draws)
			config.PUs = slices.Clone(config.PUs)
			bias(&config)
			m.replicas[i].engine = sim.New(config, fmt.Sprint("biased", i))
		}
		r := simulate(t, s)
		plain := m.measures[3].ratio
		plain.Controls = nil
		want, _ := s.experiment.Estimate(plain)
		got := r.Estimates[3]
		if !strings.Contains(r.Fault, input) || got.Name != results.Throughput || got.ratio.Estimate != want.Estimate {
			t.Errorf("%s: the fault is %q, and %s %g where the plain estimate is %g", input, r.Fault, got.Name,
				got.ratio.Estimate, want.Estimate)
		}
	}
}

type unknownProcess struct{ traffic.Memoryless }

func TestOnlyKnownControlsAreUsed(t *testing.T) {
	names := func(p *point.Point) (list []string) {
		for _, c := range start(t, p).members[0].controls().traffic {
			list = append(list, c.Name)
		}
		return list
	}
	custom := resolve(t)
	custom.UseModels([]traffic.Model{unknownProcess{0.4}})
	if got := names(custom); slices.Contains(got, "PU slots") || !slices.Contains(got, "verdicts") {
		t.Errorf("a custom process has the controls %q", got)
	}
	for _, setting := range []string{"run.estimator=plain", "run.batches=32"} {
		s := start(t, resolve(t, setting, "model=sensing", "sensing.kappa=4", "sensing.observe_time=200us"))
		if got := names(resolve(t, setting)); got != nil ||
			s.members[0].config.Sensing.Internal.Guesses[voting.RareAlarms] != 0 {
			t.Errorf("%s leaves the controls %q, or importance sampling", setting, got)
		}
	}
}

// unknownLaw hides what a built-in law knows of itself.
type unknownLaw struct{ traffic.Law }

func TestMemoryOfOwnLawsAndCaptures(t *testing.T) {
	law, err := point.Calibrated(traffic.Spec{
		Family: traffic.Empirical, Durations: []float64{1, 1, 1, 1, 1, 1, 1, 1, 1, 91},
	}, 10)
	if err != nil {
		t.Fatal(err)
	}
	// The mean of 256 residuals is within a quarter of its own at 6 standard errors.
	if got := momentsOf(unknownLaw{law}); math.Abs(got.Second/829-1) > 0.25 {
		t.Errorf("the second moment is %g, want 829", got.Second)
	}
	trace := writeTrace(t, strings.Repeat(strings.Repeat("1\n", 20)+strings.Repeat("0\n", 60), 5))
	if got := start(t, resolve(t, "pu.trace="+trace, "pu.sample_time=2ms")).members[0].puMemory; got != 30 {
		t.Errorf("periods of 40 and 120 slots have a memory of %g, want 30", got)
	}
}

func TestLawsOfOneFamilyAreKeptApart(t *testing.T) {
	spreadOf := func(cv float64) float64 {
		law, err := point.Calibrated(traffic.Spec{Family: traffic.LogNormal, CV: cv}, 1000)
		if err != nil {
			t.Fatal(err)
		}
		return spread(momentsOf(law))
	}
	if one, three := spreadOf(1), spreadOf(3); math.Abs(one-2) > 0.01 || math.Abs(three-10) > 0.01 {
		t.Errorf("got spreads of %g and %g, want 2 and 10", one, three)
	}
}

func TestAConstantThatDiffersHasNoChance(t *testing.T) {
	e := Estimate{Value: new(36.0), Low: new(36.0), High: new(36.0), scale: 1}
	if inside, chance := e.Test(37); inside || *chance != 0 {
		t.Errorf("37 against a constant 36 is inside: %t, with chance %g", inside, *chance)
	}
}
