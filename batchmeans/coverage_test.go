package batchmeans

import (
	"fmt"
	"math"
	"testing"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
)

// A process yields a series that starts far from its long-run mean.
type process struct {
	name      string
	mean      float64
	precision float64
	start     func(*random.Stream) func() float64
}

var processes = []process{
	{"AR(1), φ = 0.995", 100, 0.005, func(s *random.Stream) func() float64 {
		x := 0.0
		return func() float64 { x = 100 + 0.995*(x-100) + s.NormFloat64(); return x }
	}},
	{"M/M/1 waits, load 0.9", 9, 0.05, func(s *random.Stream) func() float64 {
		wait := 0.0
		return func() float64 { wait = max(0, wait+s.ExpFloat64()-s.ExpFloat64()/0.9); return wait }
	}},
}

var plainMean = Ratio{Num: func(c Cell) float64 { return c[0] }, Den: func(c Cell) float64 { return c[1] }}

func drive(p Plan, start func(replica int) func() float64) *Experiment {
	e := NewExperiment(p)
	sources := make([]func() float64, p.Replicas)
	for r := range sources {
		sources[r] = start(r)
	}
	for more := true; more; more = e.Advance() {
		for r, next := range sources {
			for n := e.Next(r); n > 0; n = e.Next(r) {
				sum := 0.0
				for range n {
					sum += next()
				}
				e.Add(r, Cell{sum, float64(n)})
			}
		}
	}
	return e
}

func automatic(replicas int, precision float64) Plan {
	return Plan{
		Replicas: replicas, Confidence: 0.9, Precision: precision, MaxSamples: 1e9, Warmup: -1,
		Targets: []Ratio{plainMean}, Watch: []Ratio{plainMean},
	}
}

func seeds() int {
	if stattest.Study() {
		return 1000
	}
	return 120
}

func covers(v Interval, mean float64) int {
	if v.Low <= mean && mean <= v.High {
		return 1
	}
	return 0
}

func TestCoverageOfAutomaticPlan(t *testing.T) {
	for _, p := range processes {
		for _, replicas := range []int{1, 8} {
			t.Run(fmt.Sprint(p.name, "/", replicas), func(t *testing.T) {
				t.Parallel()
				hits := 0
				for seed := range seeds() {
					e := drive(automatic(replicas, p.precision), func(r int) func() float64 {
						return p.start(random.New(fmt.Sprint(seed), fmt.Sprint(r, replicas)))
					})
					v, _ := e.Estimate(plainMean)
					if v.Need > 0 || v.High-v.Estimate > p.precision*v.Estimate {
						t.Fatalf("seed %d stopped early: %+v", seed, v)
					}
					hits += covers(v, p.mean)
				}
				stattest.Coverage(t, "90% intervals", hits, seeds(), 0.87, 0.93)
			})
		}
	}
}

func TestCoverageOfMean(t *testing.T) {
	for _, p := range processes {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			for _, length := range []int{10_000, 500_000} {
				hits, warned := 0, 0
				samples := make([]float64, length)
				for seed := range seeds() {
					next := p.start(random.New(fmt.Sprint(seed), "mean"))
					for i := range samples {
						samples[i] = next()
					}
					v := Mean(samples, 0.9)
					hits += covers(v, p.mean)
					if v.Need > int64(length) {
						warned++
					}
				}
				if length == 10_000 {
					// That is some 25 independent samples: too few, and it must say so.
					stattest.Coverage(t, "short series that say so", warned, seeds(), 0.85, 1)
					stattest.Coverage(t, "their 90% intervals", hits, seeds(), 0.75, 0.97)
				} else {
					stattest.Coverage(t, "long series that say they are short", warned, seeds(), 0, 0.02)
					stattest.Coverage(t, "their 90% intervals", hits, seeds(), 0.87, 0.93)
				}
			}
		})
	}
}

// Each replica keeps an offset of its own, too small to show as correlation.
func TestCoverageWhenReplicasDiffer(t *testing.T) {
	hits := 0
	for seed := range seeds() {
		e := drive(Plan{Replicas: 8, Confidence: 0.9, Samples: 1 << 15}, func(r int) func() float64 {
			s := random.New(fmt.Sprint(seed), fmt.Sprint("offset", r))
			offset := 0.06 * s.NormFloat64()
			return func() float64 { return offset + s.NormFloat64() }
		})
		v, _ := e.Estimate(plainMean)
		hits += covers(v, 0)
	}
	stattest.Coverage(t, "90% intervals", hits, seeds(), 0.85, 0.93)
}

func TestFixedPlanIsTheClassicalMethod(t *testing.T) {
	n := 0.0
	e := drive(Plan{Replicas: 1, Confidence: 0.9, Samples: 40, Batches: 4, Warmup: 5}, func(int) func() float64 {
		return func() float64 { n++; return n }
	})
	// The batch means are 10.5, 20.5, 30.5 and 40.5, and t(3) at 95% is 2.353363.
	v, _ := e.Estimate(plainMean)
	if want := 2.353363 * math.Sqrt(500.0/3) / 2; v.Estimate != 25.5 || math.Abs(v.High-25.5-want) > 1e-5 || n != 45 {
		t.Errorf("got %+v after %g samples, want 25.5 ± %g after 45", v, n, want)
	}
}

func TestLengthsAreKept(t *testing.T) {
	for _, samples := range []int64{8, 9, 1000, 65_537, 1_000_003} {
		noise := func(r int) func() float64 { return random.New("length", fmt.Sprint(r)).NormFloat64 }
		if got := drive(Plan{Replicas: 8, Confidence: 0.9, Samples: samples, Warmup: -1},
			noise).Total()[1]; got != float64(samples) {
			t.Errorf("asked for %d samples, got %g", samples, got)
		}
		p := automatic(8, 1e-9)
		p.MaxSamples = samples
		e := drive(p, noise)
		if got := e.Total()[1]; got > float64(samples) || got < float64(samples)/2 || got != float64(e.Measured()) {
			t.Errorf("capped at %d samples, got %g", samples, got)
		}
		if cells := len(e.state.Cells[0]) * 8; cells > 2*measuredCells {
			t.Errorf("%d cells are kept", cells)
		}
	}
}

func TestNoEventsGiveABound(t *testing.T) {
	rare := plainMean
	rare.Event = func(Cell) float64 { return 1 }
	e := drive(Plan{Replicas: 1, Confidence: 0.9, Samples: 100_000}, func(int) func() float64 {
		return func() float64 { return 0 }
	})
	// The exact one-sided 95% bound is 3.0 events, and Wilson's is 2.7.
	v, _ := e.Estimate(rare)
	if events := v.High * 1e5; !v.Sparse || events < 2.7 || events > 3 {
		t.Errorf("got %+v", v)
	}
	if p := v.PValue(5e-5); p < math.Exp(-5) {
		t.Errorf("no events where 5 were expected has p = %g, below its true chance", p)
	}
	if p := v.PValue(1e-3); p > 1e-9 {
		t.Errorf("no events where 100 were expected has p = %g", p)
	}
}

// With 25 events in a run, an allowance for unseen ones on both sides would cover 94%.
// With a handful the interval may err wide, but not narrow.
func TestCoverageOfARareShare(t *testing.T) {
	const runs, samples = 8000, 4096
	rare := plainMean
	rare.Event, rare.Share = func(Cell) float64 { return 1 }, true
	for events, most := range map[float64]float64{0.2: 1, 1.2: 1, 6: 1, 25: 0.92, samples - 25: 0.92} {
		s, p, hits := random.New("share", fmt.Sprint(events)), events/samples, 0
		for range runs {
			v, _ := drive(Plan{Replicas: 1, Confidence: 0.9, Samples: samples, Batches: 64}, func(int) func() float64 {
				return func() float64 { return math.Floor(p + s.Float64()) }
			}).Estimate(rare)
			hits += covers(v, p)
		}
		stattest.Coverage(t, fmt.Sprint("90% intervals with a mean of ", events), hits, runs, 0.88, most)
	}
}
