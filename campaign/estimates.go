package campaign

import (
	"fmt"
	"math"
	"strings"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/results"
)

// A reading collects the metrics of a finished simulation, and what is wrong with them.
type reading struct {
	*simulation
	model   model
	settled bool
	need    int64 // slots that the least trustworthy interval calls for
	notes   []string
}

// record sets the estimates beside the model's values.
func (s *simulation) record() *results.Record {
	r := s.newRecord()
	g := reading{simulation: s, model: s.solve()}
	r.Slots, r.Replicas = s.experiment.Measured(), len(s.replicas)
	r.Warmup, g.settled = s.experiment.Warmup()
	for _, m := range s.measures {
		g.read(m)
	}
	if s.hasMAC() {
		// With no interval to show its noise, the index needs several packets from each node.
		if m, ok := fairness(s.replicas, s.Confidence); ok && (m.Low != nil || s.experiment.Total()[colEnded] >= 10*float64(s.Nodes)) {
			*g.model.metric(results.Fairness) = m
		}
	}
	if s.Queued() {
		g.readPercentiles()
		g.checkQueues()
	}
	r.Metrics = g.model.metrics
	r.Warnings = append(append(r.Warnings, g.model.warnings...), g.lengthWarnings()...)
	r.Warnings = append(r.Warnings, g.notes...)
	return r
}

func (g *reading) read(m measure) {
	v, ok := g.experiment.Estimate(m.ratio)
	if !ok {
		if g.isTarget(m.name) {
			g.notes = append(g.notes, fmt.Sprintf("the run saw nothing from which to estimate %s; raise %s", m.name, g.lengthKey()))
		}
		return
	}
	g.need = max(g.need, v.Need)
	scaled := func(x float64) *float64 { return new(min(m.offset+m.scale*max(x, 0), m.most)) }
	out := g.model.metric(m.name)
	if out.Estimate = scaled(v.Estimate); v.Batches >= 2 {
		out.Low, out.High = scaled(v.Low), scaled(v.High)
	}
	if out.Low != nil && out.Model != nil && out.Verdict != results.Approximate {
		// The slack is for rounding, where the interval of a constant has no width.
		model, slack, chance := *out.Model, 1e-11*math.Abs(*out.Model), 0.0
		if out.Verdict = results.Outside; model >= *out.Low-slack && model <= *out.High+slack {
			out.Verdict, chance = results.Inside, 1
		}
		if m.scale == 0 || *out.High-*out.Low <= slack && v.Need == 0 {
			out.PValue = &chance
		} else if v.Need == 0 && g.settled && !g.pus.wild {
			out.PValue = new(v.PValue((model - m.offset) / m.scale))
		}
	}
	if g.isTarget(m.name) {
		g.checkPrecision(m.name, v)
	}
}

func (g *reading) lengthKey() string {
	if g.plan.Samples > 0 {
		return "run.slots"
	}
	return "run.max_slots"
}

func (g *reading) checkPrecision(name results.MetricName, v batchmeans.Interval) {
	reached := (v.High - v.Estimate) / v.Estimate
	switch {
	case v.Need > 0 || v.Batches < 2: // The run is too short to say more.
	case v.Sparse && !(reached < 0.3):
		g.notes = append(g.notes, fmt.Sprintf("%s rests on few events or none, so its interval is only a bound; raise %s to tighten it", name, g.lengthKey()))
	case g.plan.Samples == 0 && reached > g.Precision:
		slots := float64(g.experiment.Measured()) * reached * reached / (g.Precision * g.Precision)
		note := fmt.Sprintf("%s reached ±%.2g%%, not ±%.2g%%, before the cap of %d slots; raise run.max_slots to about %d",
			name, 100*reached, 100*g.Precision, g.plan.MaxSamples, roundUp(1.2*slots))
		if v.Batches == len(g.replicas) {
			note += ", and run.replicas if that does not help"
		}
		g.notes = append(g.notes, note)
	}
}

func (g *reading) lengthWarnings() (warnings []string) {
	if g.need > 0 {
		// Cells are never shorter than 64 slots, so a shorter run would be told this again.
		warnings = append(warnings, fmt.Sprintf("the run is too short for its intervals to be trusted; raise %s to at least %d",
			g.lengthKey(), roundUp(max(float64(g.need), 4096))))
	}
	if warmup, _ := g.experiment.Warmup(); !g.settled {
		warnings = append(warnings, fmt.Sprintf("the network had not settled after a warm-up of %d slots; raise %s to at least %d, or set run.warmup",
			warmup, g.lengthKey(), roundUp(4*float64(max(g.plan.Samples, g.experiment.Measured())))))
	}
	return warnings
}

// readPercentiles uses Woodruff's method: batch means give an interval for the share
// of delays below the percentile, and the histogram maps its ends back to delays.
func (g *reading) readPercentiles() {
	delays := g.experiment.Total()[colDelays:]
	for i, name := range [...]results.MetricName{results.DelayP50, results.DelayP95, results.DelayP99} {
		p := [...]float64{0.5, 0.95, 0.99}[i]
		at := histogram.Locate(delays, p)
		share := ratio(colCompleted, colCompleted, sized(1))
		share.Num = func(c batchmeans.Cell) float64 { return at.Below(c[colDelays:]) }
		v, ok := g.experiment.Estimate(share)
		if !ok {
			return
		}
		g.need = max(g.need, v.Need)
		millis := func(p float64) *float64 { return new(histogram.Locate(delays, p).Value() * g.Slot / 1000) }
		m, half := g.model.metric(name), v.High-v.Estimate
		m.Estimate = millis(p)
		if m.Low = new(g.Slot / 1000); p-half > 0 {
			m.Low = millis(p - half)
		}
		if p+half < 1 {
			m.High = millis(p + half)
		} else {
			g.notes = append(g.notes, fmt.Sprintf("too few packets completed to bound %s from above; raise %s", name, g.lengthKey()))
		}
	}
}

func (g *reading) checkQueues() {
	total := g.experiment.Total()
	if lost := total[colOverflowed] / total[colArrived]; lost > 0.01 && !g.model.overloaded {
		g.notes = append(g.notes, fmt.Sprintf(
			"%.2g%% of arrivals meet a full queue, so the load is more than these nodes carry and delay reflects su.queue; lower su.arrival_rate", 100*lost))
	}
	var losses []string
	if total[colDropped] > 0 {
		losses = append(losses, "preemption")
	}
	if total[colEnded] > total[colDropped]+total[colCompleted] {
		losses = append(losses, "errors")
	}
	if len(losses) > 0 {
		g.notes = append(g.notes, "delay counts only the packets that survive "+strings.Join(losses, " and ")+
			", which are mostly the short ones; read it beside drop_probability")
	}
}
