package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// runPlan turns the run keys into a plan in slots, and settles those that are auto.
func (m *member) runPlan() batchmeans.Plan {
	plan := batchmeans.Plan{
		Replicas: m.replicaCount(), Confidence: m.Confidence, Samples: max(m.Slots, 0), Precision: m.Precision,
		MaxSamples: m.maxSlots(),
		Warmup:     m.Warmup, Batches: max(m.Batches, 0), Memory: m.puMemory * float64(m.Interval()),
	}
	learning, memory := m.learning()
	plan.MinWarmup, plan.Memory = int64(min(learning, 1e15)), max(plan.Memory, memory, float64(m.episodes.measured)/2)
	if m.Traits.LongRounds {
		plan.Memory = max(plan.Memory, float64(m.Interval())/2)
	}
	if !m.HasMAC() && plan.Warmup == scenarios.Auto {
		plan.Warmup = 0 // The PUs start in equilibrium, and sensing has no state.
	}
	for _, part := range m.withClasses() {
		part.addNeeds(&plan)
	}
	if m.Transient() {
		plan.Warmup, plan.Memory = 0, 0
	}
	return plan
}

func (m *member) addNeeds(plan *batchmeans.Plan) {
	plan.Memory = max(plan.Memory, m.callMemory())
	plan.MinSamples = max(plan.MinSamples, int64(min(m.slotsForWaiting(), float64(plan.MaxSamples)/16)))
	if d := m.PacketLaw.Dispersion(); m.packetLaw != nil && d > 2 && !point.InfiniteVariance(m.PacketLaw) {
		plan.Memory = max(plan.Memory, m.Layout.PacketSlots*d/2) // What is left of a packet met at random.
	}
	if m.classes == nil && m.overloaded() && m.queuesTurnOver() {
		plan.Memory = max(plan.Memory, m.queueTime()/4)
	}
	for _, each := range m.measures {
		// What the cap cannot meet gets a warning, and is not chased. A run grows in steps of up to a fifth.
		if slots, most := each.needs.slots, 0.8*float64(plan.MaxSamples); slots <= most {
			if each.name == results.QueueLength && !m.overloaded() {
				slots = min(m.slotsForShortages(slots), max(slots, most/m.capFactor()))
			}
			plan.MinSamples = max(plan.MinSamples, int64(slots))
		}
		m.addTarget(plan, each.name, m.lift(each.ratio))
		switch each.name {
		case results.Throughput, results.Connections, results.PUActivity, results.QueueLength:
			plan.Watch = append(plan.Watch, m.lift(each.ratio))
		default:
		}
	}
}

// isTarget reports whether run.precision applies to a metric. It does not where the
// parameters rule out any event, since a relative precision on 0 is never met.
func (m *member) isTarget(name results.MetricName) bool {
	alwaysPresent, alwaysAbsent := m.alwaysPresent(), m.alwaysAbsent()
	switch {
	case m.Uses("run.precision_of"):
		return string(name) == m.PrecisionOf
	case m.Traits.Controller:
		return m.isCallTarget(name)
	case m.HasMAC():
	case !m.FixesAlarms():
		return name == results.FalseAlarm && !alwaysPresent
	case m.Quality.Miss > 0 && m.Quality.Miss < 0.5: // The smaller of the two is the harder.
		return name == results.MissProbability && !alwaysAbsent
	default:
		return name == results.Detection && !alwaysAbsent
	}
	blocked := (m.Quality.Miss == 0 || alwaysAbsent) && (m.Quality.FalseAlarm == 1 || alwaysPresent)
	blocked = blocked && m.ChannelsSenseAlike() && !m.Policy.Genie ||
		alwaysPresent && (m.OnMiss == scenarios.Retransmit || !m.HasPackets())
	return !blocked && slices.ContainsFunc(m.parts(), func(part *profile) bool {
		return !part.silent() && (name == results.Throughput || name == results.Delay && part.Queued())
	}) || name == results.Regret && m.Policy.Learns
}

// silent reports whether the parameters keep the nodes from ever sending.
func (p *profile) silent() bool {
	if p.Traits.Agents {
		return p.Access == 0
	}
	jammed := p.Access == 0 || p.Access == 1 && !p.Queued() && p.Size > 1
	return p.ArrivalRate == 0 || p.ErrorProbability == 1 || jammed && p.Protocol.Waits != nil && p.Aloha()
}

// replicaCount is fixed by the parameters, so that the digits do not depend on the
// workers. Runs that will be long get enough to occupy a workstation.
func (p *profile) replicaCount() int {
	if p.Replicas != scenarios.Auto {
		return p.Replicas
	}
	replicas, work := 8, float64(p.maxSlots())/4096
	if p.Precision < 0.001 {
		replicas = 32
	}
	if p.Slots != scenarios.Auto {
		// Each replica pays for its own warm-up, so it must have a good share of the slots.
		share := max(250_000, 1000*p.puMemory*float64(p.Interval()), 250*float64(p.Interval()))
		if p.Queued() {
			share = max(share, 2_500_000)
		}
		if p.Traits.Controller {
			share = max(share, 1000*p.Layout.PacketSlots)
		}
		replicas, work = 64, float64(p.Slots)/share
	}
	if !p.PUs.KnownActivity { // Nothing says that one replica meets all that the PUs can do.
		work = max(work, min(8, float64(p.limit())/4096))
	}
	if p.Transient() {
		work = float64(p.limit()) / *p.Horizon / 4
	}
	for replicas > 1 && (float64(replicas) > work || p.Batches != scenarios.Auto && p.Batches%replicas != 0) {
		replicas /= 2
	}
	return replicas
}

// limit is the most slots that the run measures.
func (p *profile) limit() int64 {
	if p.Slots != scenarios.Auto {
		return p.Slots
	}
	return p.maxSlots()
}

func (p *profile) maxSlots() int64 {
	switch {
	case p.MaxSlots != scenarios.Auto:
		return p.MaxSlots
	// Its numbers say little more than that it is overloaded.
	case p.overloaded() && !slices.ContainsFunc(p.rivals, func(part *profile) bool { return !part.overloaded() }):
		return roundUp(float64(p.defaultCap()) / 20)
	}
	return roundUp(float64(p.defaultCap()) * p.capFactor())
}

// capFactor is how many times more slots the default cap allows, where the engine jumps over most of them, and has no
// Cost that says so.
func (p *profile) capFactor() float64 {
	const fewArrivals = 0.03 // a slot
	if p.MaxSlots == scenarios.Auto && p.Queued() && p.offeredToAll() < fewArrivals && !p.Cooperates() &&
		!p.Transient() && p.Runner.Cost == nil && p.Runner.Jumps != nil && p.Runner.Jumps(new(p.Setup())) {
		return 2.5
	}
	return 1
}

// defaultCap is about ten seconds of one core, unless the network is so large that
// this would be too few slots to learn anything.
func (p *profile) defaultCap() int64 {
	least := 1e5
	if p.Transient() { // It takes 64 runs to trust an interval.
		least = max(least, 128**p.Horizon)
	}
	return roundUp(max(min(1e10/p.cost(), 1e16), least))
}

// roundUp rounds up to two digits.
func roundUp(slots float64) int64 {
	slots = min(slots, 1e18)
	unit := math.Pow10(max(0, int(math.Log10(slots))-1))
	return int64(math.Ceil(slots/unit) * unit)
}
