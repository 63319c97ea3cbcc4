package campaign

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A drawnProblem is a search by the exact model, under constraints that some designs meet.
type drawnProblem struct {
	scenarios.Overrides
	keys   []drawnRange
	goal   results.MetricName
	limits map[results.MetricName][2]float64
}

type drawnRange struct {
	name, unit string
	low, high  float64
	whole      bool
}

func (r drawnRange) setting(x float64) string { return r.name + "=" + units.Format(x) + r.unit }

// dense is evenly spaced both by differences and by ratios.
func (r drawnRange) dense(points int) (xs []float64) {
	xs = floats.Span(make([]float64, points), r.low, r.high)
	xs = append(xs, floats.LogSpan(make([]float64, points), max(r.low, r.high/1000), r.high)[1:points-1]...)
	for i := 0; r.whole && i < len(xs); i++ {
		xs[i] = math.Round(xs[i])
	}
	return slices.Compact(slices.Sorted(slices.Values(xs)))
}

func drawProblem(r *rand.Rand, ranges int) drawnProblem {
	pick := func(values ...string) string { return values[r.IntN(len(values))] }
	between := func(low, high float64) float64 { return units.Round(low*math.Pow(high/low, r.Float64()), 2) }
	p := drawnProblem{goal: results.Throughput}
	keys := []drawnRange{
		{"mac.access_probability", "", between(0.0005, 0.02) * float64(min(1, r.IntN(5))), between(0.1, 1), false},
		{"su.packet_size", "kB", between(0.2, 1), between(3, 60), false},
		{"network.nodes", "", float64(2 + r.IntN(5)), float64(15 + r.IntN(70)), true},
		{"sensing.false_alarm", "", between(0.001, 0.05), between(0.2, 0.9), false},
		{"sensing.detection", "", between(0.5, 0.9), 0.999, false},
		{"network.slot", "us", between(250, 500), between(800, 1500), false},
		{"pu.activity", "", between(0.01, 0.1), between(0.4, 0.9), false},
	}
	r.Shuffle(len(keys)-1, func(i, j int) { keys[i+1], keys[j+1] = keys[j+1], keys[i+1] })
	p.keys = keys[r.IntN(3)/2:][:ranges] // Two in three vary the access probability, whose feasible sets have gaps.
	p.Set = []string{
		fmt.Sprint("network.channels=", 2+r.IntN(9)), "mac.control=" + pick("dcc", "dcc-shared"),
		"mac.scheme=" + pick("B0S0", "B0S1", "B1S0", "B1S1"),
	}
	if r.IntN(4) == 0 {
		p.Set[1], p.Set[2] = "mac.control=hcc", "mac.scheme="+pick("B0S0", "B1S0")
	}
	for _, k := range keys[ranges+1:] {
		if k.name != "network.nodes" {
			p.Set = append(p.Set, k.setting(between(k.low, k.high)))
		}
	}
	for _, k := range p.keys {
		p.Vary = append(p.Vary, k.setting(k.low)+":"+units.Format(k.high)+k.unit)
	}
	return p
}

// solveGrid gives the model's records for all combinations of some values of the keys.
func (p *drawnProblem) solveGrid(t *testing.T, values func(drawnRange) []float64) []*results.Record {
	o := scenarios.Overrides{Set: p.Set}
	for _, k := range p.keys {
		var texts []string
		for _, x := range values(k) {
			texts = append(texts, units.Format(x)+k.unit)
		}
		o.Sweep = append(o.Sweep, k.name+"="+strings.Join(texts, ","))
	}
	s, err := scenarios.LoadBuiltin("small", o)
	if err != nil {
		t.Fatal(err)
	}
	return runAll(t, s, Options{ModelOnly: true})
}

// constrain puts limits where a random design of the grid has its values, and may turn the problem round.
func (p *drawnProblem) constrain(r *rand.Rand, grid []*results.Record) {
	names := []results.MetricName{results.PUInterference, results.Connections, results.DropProbability}[r.IntN(3):]
	names = names[:min(len(names), 1+r.IntN(4)/3)]
	if r.IntN(4) == 0 {
		p.goal, p.Minimize, names = names[0], string(names[0]), []results.MetricName{results.Throughput}
	}
	p.limits = map[results.MetricName][2]float64{}
	sample := grid[r.IntN(len(grid))]
	for _, name := range names {
		value := *cmp.Or(sample.Metric(name).Model, new(0.5))
		if name == results.Throughput {
			p.limits[name] = [2]float64{units.Round(0.99*value, 3), math.Inf(1)}
			p.SubjectTo = append(p.SubjectTo, fmt.Sprint(name, ">=", p.limits[name][0]))
		} else {
			p.limits[name] = [2]float64{0, units.Round(1.01*value, 3)}
			p.SubjectTo = append(p.SubjectTo, fmt.Sprint(name, "<=", p.limits[name][1]))
		}
	}
}

// score is −Inf for a design that is not feasible.
func (p *drawnProblem) score(r *results.Record) float64 {
	for name, limit := range p.limits {
		if v := r.Metric(name).Model; v == nil || *v < limit[0] || *v > limit[1] {
			return math.Inf(-1)
		}
	}
	switch v := r.Metric(p.goal).Model; {
	case v == nil:
		return math.Inf(-1)
	case p.Minimize != "":
		return -*v
	default:
		return *v
	}
}

var (
	flatWarning  = regexp.MustCompile(`is flat: .* from ([\w.]+)=([\d.e+-]+)\w* to [\w.]+=([\d.e+-]+)`)
	boundWarning = regexp.MustCompile(`on a bound of its range, at ([\w.]+)=`)
)

func (p *drawnProblem) checkWarnings(t *testing.T, winner *results.Record, optimum float64) (checked int) {
	along := func(key string, xs []float64) []*results.Record {
		return p.solveGrid(t, func(k drawnRange) []float64 {
			if k.name == key {
				return xs
			}
			return []float64{chosen(winner, k.name)}
		})
	}
	named := func(key string) drawnRange {
		return p.keys[slices.IndexFunc(p.keys, func(k drawnRange) bool { return k.name == key })]
	}
	for _, w := range winner.Warnings {
		if m := flatWarning.FindStringSubmatch(w); m != nil {
			stretch := named(m[1])
			stretch.low, _ = strconv.ParseFloat(m[2], 64)
			stretch.high, _ = strconv.ParseFloat(m[3], 64)
			gaps := 0
			for _, r := range along(m[1], stretch.dense(30)) {
				if math.IsInf(p.score(r), -1) && gaps < 3 && strings.Contains(w, "wherever it meets the constraints") {
					gaps++
				} else if p.score(r) < optimum-0.01*math.Abs(optimum) {
					t.Errorf("%+v: %s, but %s gives %g for %g", p, w, r.Param(m[1]).Text, p.score(r), optimum)
				}
			}
			checked++
		} else if m := boundWarning.FindStringSubmatch(w); m != nil {
			k, x := named(m[1]), chosen(winner, m[1])
			worse := func(r *results.Record) bool { return p.score(r) < p.score(winner) }
			if x != k.low && x != k.high || !slices.ContainsFunc(along(m[1], k.dense(30)), worse) {
				t.Errorf("%+v: %s, but it is at %g, or the key does not matter", p, w, x)
			}
			checked++
		}
	}
	return checked
}

func TestConstrainedSearchesMatchADenseGrid(t *testing.T) {
	t.Parallel()
	problems, worst, warnings, unsure := 30, 0.0, 0, 0
	points := [...]int{1: 200, 2: 25}
	if stattest.Study() {
		problems, points = 1000, [...]int{1: 1000, 2: 60}
	}
	for seed := range problems {
		r := rand.New(rand.NewPCG(uint64(seed), 21))
		p := drawProblem(r, 1+seed%2)
		grid := p.solveGrid(t, func(k drawnRange) []float64 { return k.dense(points[len(p.keys)]) })
		p.constrain(r, grid)
		optimum := p.score(slices.MaxFunc(grid, func(a, b *results.Record) int {
			return cmp.Compare(p.score(a), p.score(b))
		}))
		winner := best(t, p.Overrides)
		if short := optimum - p.score(winner); short > 0.005*math.Abs(optimum) {
			t.Errorf("%+v: the search gives %g, and the grid %g: %q", p, p.score(winner), optimum, winner.Warnings)
		} else if short > 0 {
			worst = max(worst, short/math.Abs(optimum))
		}
		warnings += p.checkWarnings(t, winner, optimum)
		if warns(winner, "could not tell") {
			unsure++
		}
	}
	t.Logf("of %d problems the worst is %.3f%% short, and %d are unsure; %d warnings were checked", problems, 100*worst,
		unsure, warnings)
	if warnings < problems/10 || unsure > problems/50 {
		t.Errorf("%d warnings were checked, and %d searches were unsure", warnings, unsure)
	}
}

// The limit fixes the connections that send, since interference is E[X]·(1 − p_d)/((1 − p_c)·M_D).
func TestAFeasibleSetInTwoPieces(t *testing.T) {
	for want, o := range map[float64]scenarios.Overrides{
		0.9 * 0.008 * 0.811 * 2 / 0.01: {Vary: []string{"mac.access_probability=0.005:0.5"}},
		0.9 * 0.008 * 0.811 * 11 / 0.01: {
			Vary: []string{"mac.access_probability=0.001:0.5"},
			Set:  []string{"network.channels=12", "network.nodes=40", "su.packet_size=20kB"},
		},
	} {
		o.SubjectTo, o.Maximize = []string{"PU_Interference<=0.008"}, "THROUGHPUT"
		if r := best(t, o); math.Abs(*r.Metric(results.Throughput).Model/want-1) > 1e-4 || warns(r, "flat") ||
			warns(r, "bound of") {
			t.Errorf("want %g: %s", want, asJSON(t, r))
		}
	}
}

// Without requests nothing is dropped, so the end of the range has no drop probability. All feasible designs lie near it.
func TestASearchLooksCloseToAnUnusableZero(t *testing.T) {
	r := best(t, scenarios.Overrides{
		Set: strings.Fields("network.channels=6 mac.control=dcc-shared mac.scheme=B0S0 pu.activity=0.24 " +
			"sensing.detection=0.6 network.slot=330us"),
		Vary:      []string{"mac.access_probability=0:0.31", "sensing.false_alarm=0.0012:0.62"},
		SubjectTo: []string{"connections<=0.0181", "drop_probability<=0.996"},
	})
	if m := r.Metric(results.Throughput); m.Model == nil || *m.Model < 0.012576 {
		t.Errorf("got %s", asJSON(t, r))
	}
}
