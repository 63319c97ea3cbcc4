package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

// NewComparison sets up points that run in step, until each differs from the first, the baseline, by an
// amount that is known to the precision. The intervals of one metric hold together.
func NewComparison(points []*point.Point, seed string) (*Simulation, error) {
	return newSimulation(points, forAResult, func(s *Simulation) {
		s.alignEpisodes()
		s.planComparison()
		s.start("", func(m *member) boundary.Seeds { return m.sharedSeeds(seed) })
	})
}

func (s *Simulation) planComparison() {
	base := s.members[0]
	s.plan = base.runPlan()
	s.plan.MinSamples, s.plan.Targets, s.plan.Watch = 0, nil, nil
	// Šidák's rule, which holds for normal estimates however they are correlated.
	s.plan.Confidence = math.Pow(s.plan.Confidence, 1/float64(len(s.members)-1))
	for _, m := range s.members {
		own := m.runPlan()
		s.plan.Memory, s.plan.MinSamples = max(s.plan.Memory, own.Memory), max(s.plan.MinSamples, own.MinSamples)
		s.plan.MinWarmup, s.plan.MaxSamples = max(s.plan.MinWarmup, own.MinWarmup), min(s.plan.MaxSamples, own.MaxSamples)
		s.plan.Watch = append(s.plan.Watch, own.Watch...)
		if own.Warmup < 0 || s.plan.Warmup >= 0 && own.Warmup > s.plan.Warmup {
			s.plan.Warmup = own.Warmup
		}
		for _, part := range m.withClasses() {
			for _, target := range part.measures {
				if twin, ok := base.term(target.name.Of(part.Class)); ok && m != base {
					twin.addTarget(&s.plan, target.name, difference(twin, term{part, target}, false))
				}
			}
		}
	}
}

// alignEpisodes gives the members that have episodes the longest of them, so that they can share draws.
func (s *Simulation) alignEpisodes() {
	for _, m := range s.members {
		for _, other := range s.members {
			if e := &m.episodes; e.measured > 0 && other.Interval() == m.Interval() {
				*e = episodes{max(e.discarded, other.episodes.discarded), max(e.measured, other.episodes.measured)}
			}
		}
	}
}

// sharedSeeds are equal for members whose PUs, or arrivals, stay in step if they get the same draws. Draws
// that fell out of step would tie one member's batches to other batches of the next, unseen by the interval.
func (m *member) sharedSeeds(seed string) (s boundary.Seeds) {
	if m.episodes.measured > 0 {
		seed += fmt.Sprint(m.episodes)
	}
	s.PUs = fmt.Sprint(seed, m.Channels, m.Interval(), m.PUs.Activity, m.PUs.MeanBusy, m.BusyLaw, m.IdleLaw,
		m.BusyLaws, m.IdleLaws, m.Width,
		m.PUs.Digest) + m.PUs.Identity
	if m.Queued() && m.inEveryQueue(func(part *profile) bool { return part.load.state == light && part.Queue >= 100 }) {
		s.Arrivals = seed
		for _, part := range m.parts() {
			s.Arrivals += fmt.Sprint(part.Size, part.ArrivalsPerSlot())
			if part.gapLaw != nil {
				s.Arrivals += part.ArrivalLaw.String()
			}
		}
	}
	return s
}

func find(measures []measure, name results.MetricName) (measure, bool) {
	i := slices.IndexFunc(measures, func(m measure) bool { return m.name == name })
	if i < 0 {
		return measure{}, false
	}
	return measures[i], true
}

// A term is a member's measure, to first order about its value over the whole run.
type term struct {
	*member
	measure measure
}

// A tangent gives a term's value, and what a cell adds to its error, times the run's slots.
type tangent struct {
	value, ratio, weight float64
	num, den             sum
}

func (t term) tangent() tangent {
	r, total := t.lift(t.measure.ratio), t.of.experiment.Total()
	g := tangent{num: r.Num, den: r.Den}
	if den := r.Den(total); den > 0 {
		g.ratio, g.weight = r.Num(total)/den, t.measure.scale*total[colSlots]/den
		g.value = t.measure.offset + t.measure.scale*g.ratio
	} else {
		g.value = math.NaN()
	}
	return g
}

func (g *tangent) error(c batchmeans.Cell) float64 { return g.weight * (g.num(c) - g.ratio*g.den(c)) }

// difference is a ratio whose error is that of other − base, or of other/base. So that a relative
// precision is one of the baseline, its value is the baseline's, or 1.
func difference(base, other term, relative bool) batchmeans.Ratio {
	var a, b tangent
	var slots, perBase, perOther, level float64
	refresh := func() {
		if now := base.of.experiment.Total()[colSlots]; now != slots {
			a, b, slots = base.tangent(), other.tangent(), now
			perBase, perOther, level = 1, 1, math.Abs(a.value)
			if relative {
				perBase, perOther, level = b.value/(a.value*a.value), 1/a.value, 1
			}
		}
	}
	first, second := base.lift(base.measure.ratio), other.lift(other.measure.ratio)
	r := batchmeans.Ratio{
		Num: func(c batchmeans.Cell) float64 {
			refresh()
			return level*c[colSlots] + (perOther*b.error(c) - perBase*a.error(c))
		},
		Den: func(c batchmeans.Cell) float64 {
			refresh()
			if math.IsNaN(a.value+b.value) || relative && a.value == 0 {
				return 0
			}
			return c[colSlots]
		},
		Event: func(total batchmeans.Cell) float64 {
			refresh()
			return max(math.Abs(perBase*a.weight)*first.Event(total), math.Abs(perOther*b.weight)*second.Event(total))
		},
	}
	// They take turns, since a short run uses only the first few.
	for i := range max(len(first.Controls), len(second.Controls)) {
		r.Controls = slices.Concat(r.Controls,
			first.Controls[min(i, len(first.Controls)):min(i+1, len(first.Controls))],
			second.Controls[min(i, len(second.Controls)):min(i+1, len(second.Controls))])
	}
	return r
}

// A Difference is a metric of one point less that of the baseline.
type Difference struct {
	Estimate
	Baseline float64
	Percent  *Estimate // nil if the baseline is 0
}

// Differences may be called once Run has returned nil. The result has the warnings of the
// member and of the baseline, and no estimates.
func (s *Simulation) Differences(index int) (Result, []Difference) {
	base, other := s.members[0], s.members[index]
	a, b := base.result(), other.result()
	var list []Difference
	for _, e := range b.Estimates {
		i := slices.IndexFunc(a.Estimates, func(twin Estimate) bool { return twin.Name == e.Name })
		if i < 0 {
			continue
		}
		d := Difference{Baseline: *a.Estimates[i].Value}
		from, _ := base.term(e.Name)
		to, _ := other.term(e.Name)
		if e.Name.Base() == results.Fairness {
			d.Estimate = independentDifference(a.Estimates[i], e)
			d.Percent = new(d.scaled(100 / d.Baseline))
		} else if !b.addDifference(&d, from, to, a.Estimates[i].trusted && e.trusted) {
			continue
		}
		list = append(list, d)
	}
	for _, w := range a.Warnings {
		if !slices.Contains(b.Warnings, w) {
			b.Warnings = append(b.Warnings, w.Of("the baseline: "))
		}
	}
	for _, note := range a.Notes {
		if !slices.Contains(b.Notes, note) {
			b.Notes = append(b.Notes, note.Of("the baseline: "))
		}
	}
	b.Estimates, b.Fault = nil, cmp.Or(b.Fault, a.Fault)
	return b.Result, list
}

// term finds a metric of the member, or of one of its classes.
func (m *member) term(name results.MetricName) (term, bool) {
	for _, part := range m.withClasses() {
		for _, mean := range part.measures {
			for i := 0; mean.observed != nil && i < len(metrics.Percentiles); i++ {
				if percentileName(mean, i).Of(part.Class) == name {
					return term{part, part.percentile(mean, i)}, true
				}
			}
		}
		for _, own := range slices.Concat(part.measures, part.shares) {
			if own.name.Of(part.Class) == name {
				return term{part, own}, true
			}
		}
	}
	return term{}, false
}

func (b *resultBuilder) addDifference(d *Difference, base, other term, trusted bool) bool {
	from, to := base.tangent().value, other.tangent().value
	read := func(relative bool, offset, scale float64) (*Estimate, batchmeans.Interval) {
		v, ok := b.of.experiment.Estimate(difference(base, other, relative))
		if !ok {
			return nil, v
		}
		e := Estimate{
			Name:    other.measure.name.Of(other.Class),
			ratio:   v,
			offset:  offset,
			scale:   scale,
			trusted: trusted && v.Need == 0,
		}
		e.Value = new(offset + scale*v.Estimate)
		if math.Abs(*e.Value) < 1e-13*math.Abs(offset) {
			*e.Value = 0 // Shared draws give equal values, and the rest is rounding.
		}
		if v.Batches >= 2 {
			e.Low, e.High = new(offset+scale*v.Low), new(offset+scale*v.High)
		}
		return &e, v
	}
	absolute, v := read(false, to-from-math.Abs(from), 1)
	if absolute == nil {
		return false
	}
	d.Estimate = *absolute
	if base.isTarget(base.measure.name) {
		b.checkPrecision(d.Name, v)
		if v.Need > 0 && trusted {
			b.warn(remark.TooShort, "the run is too short for the difference in %s to be trusted; raise %s to at least %d",
				d.Name,
				b.lengthKey(), roundUp(float64(v.Need)))
		}
	}
	d.Percent, _ = read(true, 100*(to/from-2), 100)
	return true
}

// independentDifference takes no account of shared draws, and so errs wide.
func independentDifference(base, other Estimate) Estimate {
	d := other
	d.Value, d.Low, d.High = new(*other.Value-*base.Value), nil, nil
	if base.Low != nil && other.Low != nil {
		d.Low = new(*d.Value - math.Hypot(*other.Value-*other.Low, *base.High-*base.Value))
		d.High = new(*d.Value + math.Hypot(*other.High-*other.Value, *base.Value-*base.Low))
	}
	return d
}

func (e Estimate) scaled(by float64) Estimate {
	for _, v := range [...]**float64{&e.Value, &e.Low, &e.High} {
		if *v != nil {
			*v = new(**v * by)
		}
	}
	return e
}
