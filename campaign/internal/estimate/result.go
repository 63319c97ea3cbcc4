package estimate

import (
	"fmt"
	"math"
	"strings"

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
	estimates []Estimate
	settled   bool
	need      int64 // slots that the least trustworthy interval calls for
	warnings  []Warning
}

// Result may be called once Run has returned nil.
func (s *Simulation) Result() Result {
	b := resultBuilder{Simulation: s, estimates: make([]Estimate, 0, len(s.measures)+4)}
	r := Result{Slots: s.experiment.Measured(), Replicas: len(s.replicas)}
	r.Warmup, b.settled = s.experiment.Warmup()
	for _, m := range s.measures {
		b.read(m)
	}
	if s.HasMAC() {
		// With no interval to show its noise, the index needs several packets from each node.
		e, ok := fairness(s.replicas, s.Confidence)
		if ok && (e.Low != nil || s.experiment.Total()[colEnded] >= 10*float64(s.Nodes)) {
			b.estimates = append(b.estimates, e)
		}
	}
	if s.Queued() {
		b.readPercentiles()
		b.checkQueues()
	}
	r.Estimates, r.Warnings = b.estimates, append(b.lengthWarnings(), b.warnings...)
	return r
}

func warning(format string, args ...any) Warning { return Warning{Text: fmt.Sprintf(format, args...)} }

func (b *resultBuilder) warn(format string, args ...any) {
	b.warnings = append(b.warnings, warning(format, args...))
}

func (b *resultBuilder) read(m measure) {
	v, ok := b.experiment.Estimate(m.ratio)
	if !ok {
		if b.isTarget(m.name) {
			b.warn("the run saw nothing from which to estimate %s; raise %s", m.name, b.lengthKey())
		}
		return
	}
	b.need = max(b.need, v.Need)
	scaled := func(x float64) *float64 { return new(min(m.offset+m.scale*max(x, 0), m.most)) }
	e := Estimate{
		Name: m.name, Value: scaled(v.Estimate), ratio: v, offset: m.offset, scale: m.scale,
		trusted: v.Need == 0 && b.settled && !b.wildPUs,
	}
	if v.Batches >= 2 {
		e.Low, e.High = scaled(v.Low), scaled(v.High)
	}
	b.estimates = append(b.estimates, e)
	if b.isTarget(m.name) {
		b.checkPrecision(m.name, v)
	}
}

func (b *resultBuilder) lengthKey() string {
	if b.plan.Samples > 0 {
		return "run.slots"
	}
	return "run.max_slots"
}

func (b *resultBuilder) checkPrecision(name results.MetricName, v batchmeans.Interval) {
	reached := (v.High - v.Estimate) / v.Estimate
	switch {
	case v.Need > 0 || v.Batches < 2: // The run is too short to say more.
	case v.Sparse && !(reached < 0.3):
		b.warn("%s rests on few events or none, so its interval is only a bound; "+
			"raise %s to tighten it", name, b.lengthKey())
	case b.plan.Samples == 0 && reached > b.Precision:
		slots := float64(b.experiment.Measured()) * reached * reached / (b.Precision * b.Precision)
		note := fmt.Sprintf("%s reached ±%.2g%%, not ±%.2g%%, before the cap of %d slots; "+
			"raise run.max_slots to about %d",
			name, 100*reached, 100*b.Precision, b.plan.MaxSamples, roundUp(1.2*slots))
		if v.Batches == len(b.replicas) {
			note += ", and run.replicas if that does not help"
		}
		b.warn("%s", note)
	}
}

func (b *resultBuilder) lengthWarnings() (warnings []Warning) {
	if b.need > 0 {
		// Cells are never shorter than 64 slots, so a shorter run would be told this again.
		warnings = append(warnings, warning("the run is too short for its intervals to be trusted; "+
			"raise %s to at least %d",
			b.lengthKey(), roundUp(max(float64(b.need), 4096))))
	}
	if warmup, _ := b.experiment.Warmup(); !b.settled {
		warnings = append(warnings, warning("the network had not settled after a warm-up of %d slots; "+
			"raise %s to at least %d, or set run.warmup",
			warmup, b.lengthKey(), roundUp(4*float64(max(b.plan.Samples, b.experiment.Measured())))))
	}
	return warnings
}

// readPercentiles uses Woodruff's method: batch means give an interval for the share
// of delays below the percentile, and the histogram maps its ends back to delays.
func (b *resultBuilder) readPercentiles() {
	delays := b.experiment.Total()[colDelays:]
	for i, name := range [...]results.MetricName{results.DelayP50, results.DelayP95, results.DelayP99} {
		p := [...]float64{0.5, 0.95, 0.99}[i]
		at := histogram.Locate(delays, p)
		share := ratio(colCompleted, colCompleted, sized(1))
		share.Num = func(c batchmeans.Cell) float64 { return at.Below(c[colDelays:]) }
		v, ok := b.experiment.Estimate(share)
		if !ok {
			return
		}
		b.need = max(b.need, v.Need)
		millis := func(p float64) *float64 { return new(histogram.Locate(delays, p).Value() * b.Slot / 1000) }
		m, half := Estimate{Name: name, Value: millis(p)}, v.High-v.Estimate
		if m.Low = new(b.Slot / 1000); p-half > 0 {
			m.Low = millis(p - half)
		}
		if p+half < 1 {
			m.High = millis(p + half)
		} else {
			b.warn("too few packets completed to bound %s from above; raise %s", name,
				b.lengthKey())
		}
		b.estimates = append(b.estimates, m)
	}
}

func (b *resultBuilder) checkQueues() {
	total := b.experiment.Total()
	if lost := total[colOverflowed] / total[colArrived]; lost > 0.01 {
		b.warnings = append(b.warnings, Warning{Overload: true, Text: fmt.Sprintf(
			"%.2g%% of arrivals meet a full queue, so the load is more than these nodes carry and delay reflects "+
				"su.queue; lower su.arrival_rate", 100*lost)})
	}
	var losses []string
	if total[colDropped] > 0 {
		losses = append(losses, "preemption")
	}
	if total[colEnded] > total[colDropped]+total[colCompleted] {
		losses = append(losses, "errors")
	}
	if len(losses) > 0 {
		b.warn("delay counts only the packets that survive %s, which are mostly the short ones; "+
			"read it beside drop_probability", strings.Join(losses, " and "))
	}
}
