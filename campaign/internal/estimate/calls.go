package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// These are what the statistics know of calls.

// eventCost is the nanoseconds of a slot, where only its events cost any.
func (p *profile) eventCost() float64 {
	const perCall, perPU = 120, 60
	cost := perPU*p.PUChanges() + 1e-7
	for _, part := range p.parts() {
		cost += perCall * part.ArrivalsPerSlot()
	}
	if p.PUs.Recorded {
		cost += perPU * float64(p.Channels) / 64 / p.config.PUs[0].(traffic.Replay).Stretch
	} else if p.PUs.Drift.Cycle > 0 {
		cost += perPU * float64(p.Channels) / max(1, p.PUs.Drift.Memory)
	}
	return cost
}

// callsWait reports whether a call can take longer than its length.
func (p *profile) callsWait() bool {
	return p.Scheme.Buffers() || slices.ContainsFunc(p.rivals, func(part *profile) bool { return part.WaitingRoom > 0 })
}

// callMemory is the slots that a network of calls remembers at least: a call's length, and the time to the next.
func (p *profile) callMemory() float64 {
	if p.ArrivalRate == 0 || !p.Traits.Controller || p.classes != nil {
		return 0
	}
	return max(p.Layout.PacketSlots, min(1/p.ArrivalsPerSlot(), 1/(p.offeredToAll()+1e-300)))
}

func (p *profile) offeredToAll() (calls float64) {
	parts := p.Parts()
	if p.rivals != nil {
		parts = nil
		for _, rival := range p.rivals {
			parts = append(parts, rival.Point)
		}
	}
	for _, part := range parts {
		if part.Queued() {
			calls += part.ArrivalsPerSlot() * float64(part.Size)
		}
	}
	return calls
}

// blockingEvent is the calls that one spell without room turns away, when met at random. The spell ends as any of the
// calls or PUs that fill the band leaves, and may be followed at once by another.
func (p *profile) blockingEvent(total batchmeans.Cell) float64 {
	spell := p.Layout.PacketSlots / float64(p.MostConnections())
	for _, pu := range p.pus {
		if remaining := pu.remaining(); !math.IsInf(remaining, 1) {
			spell = max(spell, remaining*float64(min(p.Width, p.Channels))/float64(p.Channels))
		}
	}
	size := 1 + 2*spell*total[colArrived]/total[colSlots]
	if p.callsWait() {
		size = max(size, p.overflowEvent(total))
	}
	return max(1, size*rarity(total[colOverflowed]/size))
}

// droppingEvent is the calls that one PU can end.
func (p *profile) droppingEvent(total batchmeans.Cell) float64 {
	size := float64(min(p.Width, p.MostConnections()))
	return max(1, size*rarity(total[colDropped]/size))
}

// isCallTarget applies the precision to blocking and drops where there are any, and else to delay. Behind a waiting
// room, there is blocking only once the run has seen some.
func (m *member) isCallTarget(name results.MetricName) bool {
	if m.classes != nil {
		return slices.ContainsFunc(m.classes, func(class *member) bool { return class.isCallTarget(name) }) &&
			(name != results.Delay || !m.isCallTarget(results.BlockingProbability) && !m.isCallTarget(results.DropProbability))
	}
	hit := !m.alwaysAbsent() && m.Quality.Detection > 0 || m.Quality.FalseAlarm > 0 ||
		m.Priority == scenarios.Preempt && m.class > 1
	drops := hit && !m.Scheme.Buffers()
	blocks := m.WaitingRoom == 0 || m.total() != nil && m.total()[int(metrics.Overflowed)] > 0
	switch name {
	case results.BlockingProbability:
		return m.ArrivalRate > 0 && blocks
	case results.DropProbability:
		return m.ArrivalRate > 0 && drops && !m.alwaysPresent()
	default:
		return name == results.Delay && m.ArrivalRate > 0 && !blocks && !drops
	}
}

// whileTarget makes a ratio that needs no precision at the times when its metric is no target.
func (m *member) whileTarget(name results.MetricName, r batchmeans.Ratio) batchmeans.Ratio {
	var slots float64
	var is bool
	either := func(own, constant sum) sum {
		return func(c batchmeans.Cell) float64 {
			if now := m.of.experiment.Total()[colSlots]; now != slots {
				slots, is = now, m.isTarget(name)
			}
			if is {
				return own(c)
			}
			return constant(c)
		}
	}
	r.Num, r.Den, r.Event = either(r.Num, column(colSlots)), either(r.Den, column(colSlots)), either(r.Event, sized(0))
	return r
}

// addTarget plans for a metric that is a target, or may become one.
func (m *member) addTarget(plan *batchmeans.Plan, name results.MetricName, r batchmeans.Ratio) {
	changes := m.Traits.Controller && !m.Uses("run.precision_of") &&
		(name == results.BlockingProbability || name == results.Delay)
	if changes {
		plan.Targets = append(plan.Targets, m.whileTarget(name, r))
	} else if m.isTarget(name) {
		plan.Targets = append(plan.Targets, r)
	}
}

// slotsForWaiting keeps a run of calls that wait from stopping early by luck. Their delay is skewed, and has no controls.
func (p *profile) slotsForWaiting() float64 {
	const enoughCalls = 3e5
	if !p.Traits.Controller || !p.callsWait() || p.Transient() || p.offeredToAll() == 0 {
		return 0
	}
	return enoughCalls / p.offeredToAll()
}
