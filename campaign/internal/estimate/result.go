package estimate

import (
	"math"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/results"
)

// A Result is what a simulation has found.
type Result struct {
	Slots     int64 // measured, over all replicas
	Warmup    int64 // per replica
	Replicas  int
	Estimates []Estimate
	Warnings  []Warning
	Fault     string // says which input missed its known mean, if one did
	Light     bool   // the MAC was seen to be able to carry the load
}

// A Warning says why a result is not to be trusted, and what to do about it.
type Warning struct {
	Text     string
	Overload bool // it is about a load that the nodes cannot carry
}

// An Estimate is a metric with its interval. Nil marks an end that is not known.
type Estimate struct {
	Name             results.MetricName
	Value, Low, High *float64

	// The metric is offset + scale·ratio.
	ratio         batchmeans.Interval
	offset, scale float64
	trusted       bool
}

// Test holds an exact value against an estimate with an interval. The chance is that of
// so large a gap if the value is right, or nil if the run cannot tell.
func (e Estimate) Test(truth float64) (inside bool, chance *float64) {
	// The slack is for rounding, where the interval of a constant has no width.
	slack := 1e-11 * math.Abs(truth)
	inside = truth >= *e.Low-slack && truth <= *e.High+slack
	constant := e.scale == 0 || *e.High-*e.Low <= slack && e.ratio.Need == 0
	switch {
	case constant && inside:
		return true, new(1.0)
	case constant:
		return false, new(0.0)
	case e.trusted:
		return inside, new(e.ratio.PValue((truth - e.offset) / e.scale))
	}
	return inside, nil
}

// A resultBuilder reads the metrics off a finished simulation, and notes what is wrong with them.
type resultBuilder struct {
	*Simulation
	Result
	settled bool
	need    int64                                // slots that the least trustworthy interval calls for
	unmet   map[requirement][]results.MetricName // the metrics that have met too few of their inputs
}

// Result may be called once Run has returned nil.
func (s *Simulation) Result() Result {
	b := resultBuilder{Simulation: s, Result: Result{
		Slots: s.experiment.Measured(), Replicas: len(s.replicas), Estimates: make([]Estimate, 0, len(s.measures)+4),
		Light: s.load.state == light,
	}}
	b.Warmup, b.settled = s.experiment.Warmup()
	if s.Queued() {
		b.checkLoad()
	}
	for _, m := range s.measures {
		if b.read(m) && m.name == results.Delay {
			b.readPercentiles(m)
		}
	}
	if s.HasMAC() {
		// With no interval to show its noise, the index needs several packets from each node.
		e, ok := fairness(s.replicas, s.Confidence)
		if ok && (e.Low != nil || s.experiment.Total()[colEnded] >= 10*float64(s.Nodes)) {
			b.Estimates = append(b.Estimates, e)
		}
	}
	b.checkLength()
	if s.Queued() {
		b.checkLosses()
	}
	return b.Result
}

func (b *resultBuilder) read(m measure) bool {
	met := b.meets(m.name, m.needs)
	v, ok := b.experiment.Estimate(m.ratio)
	if b.need = max(b.need, v.Need); v.Stray != "" {
		b.reportFault(v.Stray)
	}
	if !ok {
		if b.isTarget(m.name) {
			b.warn("the run saw nothing from which to estimate %s; raise %s", m.name, b.lengthKey())
		}
		return false
	}
	scaled := func(x float64) *float64 { return new(min(m.offset+m.scale*max(x, 0), m.most)) }
	e := Estimate{
		Name: m.name, Value: scaled(v.Estimate), ratio: v, offset: m.offset, scale: m.scale,
		trusted: v.Need == 0 && b.settled && met,
	}
	if v.Batches >= 2 {
		e.Low, e.High = scaled(v.Low), scaled(v.High)
	}
	b.Estimates = append(b.Estimates, e)
	if b.isTarget(m.name) {
		b.checkPrecision(m.name, v)
	}
	return true
}

// readPercentiles uses Woodruff's method: batch means give an interval for the share
// of delays below the percentile, and the histogram maps it back to delays.
func (b *resultBuilder) readPercentiles(mean measure) {
	total := b.experiment.Total()
	if total[colPreloaded] > 0 || !b.queuesTurnOver() {
		return
	}
	delays := total[colDelays:]
	for i, name := range [...]results.MetricName{results.DelayP50, results.DelayP95, results.DelayP99} {
		p := [...]float64{0.5, 0.95, 0.99}[i]
		at := histogram.Locate(delays, p)
		share := ratio(colCompleted, colCompleted, sized(1))
		share.Num = func(c batchmeans.Cell) float64 { return at.Below(c[colDelays:]) }
		share.Controls = mean.ratio.Controls
		v, ok := b.experiment.Estimate(share) // The mean, which the same queues drive, has judged the length.
		if !ok {
			return
		}
		if len(share.Controls) > 0 {
			plain, _ := b.experiment.Estimate(batchmeans.Ratio{Num: share.Num, Den: share.Den})
			p -= v.Estimate - plain.Estimate // This run had that many more short delays than a typical one.
		}
		millis := func(p float64) *float64 { return new(histogram.Locate(delays, p).Value() * b.Slot / 1000) }
		e, half := Estimate{Name: name, Value: millis(p), Low: new(b.Slot / 1000)}, v.High-v.Estimate
		if p-half > 0 {
			e.Low = millis(p - half)
		}
		if p+half < 1 {
			e.High = millis(p + half)
		} else {
			b.warn("too few packets completed to bound %s from above; raise %s", name, b.lengthKey())
		}
		b.Estimates = append(b.Estimates, e)
	}
}
