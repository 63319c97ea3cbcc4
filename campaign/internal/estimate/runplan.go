package estimate

import (
	"math"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// runPlan turns the run keys into a plan, and settles those that are auto.
func (m *member) runPlan(measures []measure) batchmeans.Plan {
	plan := batchmeans.Plan{
		Replicas: m.replicaCount(), Confidence: m.Confidence, Samples: max(m.Slots, 0), Precision: m.Precision,
		MaxSamples: m.maxSlots(),
		Warmup:     m.Warmup, Batches: max(m.Batches, 0), Memory: m.puMemory * float64(m.Interval()),
	}
	learning, memory := m.learning()
	plan.MinWarmup, plan.Memory = int64(min(learning, 1e15)), max(plan.Memory, memory, float64(m.episodes.measured)/2)
	if m.Macroscopic() {
		plan.Memory = max(plan.Memory, float64(m.Interval())/2)
	}
	if d := m.PacketLaw.Dispersion(); m.HasMAC() && d > 2 && !point.InfiniteVariance(m.PacketLaw) {
		plan.Memory = max(plan.Memory, m.Layout.PacketSlots*d/2) // What is left of a packet met at random.
	}
	if m.load.state == overloaded && m.queuesTurnOver() {
		plan.Memory = max(plan.Memory, m.queueTime()/4)
	}
	if !m.HasMAC() && plan.Warmup == scenarios.Auto {
		plan.Warmup = 0 // The PUs start in equilibrium, and sensing has no state.
	}
	for _, each := range measures {
		// What the cap cannot meet gets a warning, and is not chased.
		if slots, most := each.needs.slots, 0.8*float64(plan.MaxSamples); slots <= most {
			if each.name == results.QueueLength && m.load.state != overloaded {
				slots = min(m.slotsForShortages(slots), most)
			}
			plan.MinSamples = max(plan.MinSamples, int64(slots))
		}
		if m.isTarget(each.name) {
			plan.Targets = append(plan.Targets, each.ratio)
		}
		switch each.name {
		case results.Throughput, results.Connections, results.PUActivity, results.QueueLength:
			plan.Watch = append(plan.Watch, each.ratio)
		default:
		}
	}
	return plan
}

// isTarget reports whether run.precision applies to a metric. It does not where the
// parameters rule out any event, since a relative precision on 0 is never met.
func (p *subject) isTarget(name results.MetricName) bool {
	alwaysPresent, alwaysAbsent := p.alwaysPresent(), p.alwaysAbsent()
	switch {
	case p.HasMAC():
	case !p.FixesAlarms():
		return name == results.FalseAlarm && !alwaysPresent
	case p.Quality.Miss > 0 && p.Quality.Miss < 0.5: // The smaller of the two is the harder.
		return name == results.MissProbability && !alwaysAbsent
	default:
		return name == results.Detection && !alwaysAbsent
	}
	blocked := (p.Quality.Miss == 0 || alwaysAbsent) && (p.Quality.FalseAlarm == 1 || alwaysPresent)
	blocked = blocked || alwaysPresent && p.OnMiss == scenarios.Retransmit
	silent := blocked || p.Access == 0 || p.ArrivalRate == 0 || p.ErrorProbability == 1 || p.Access == 1 && !p.Queued()
	return !silent && (name == results.Throughput || name == results.Delay)
}

// replicaCount is fixed by the parameters, so that the digits do not depend on the
// workers. Runs that will be long get enough to occupy a workstation.
func (p *subject) replicaCount() int {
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
		replicas, work = 64, float64(p.Slots)/share
	}
	for replicas > 1 && (float64(replicas) > work || p.Batches != scenarios.Auto && p.Batches%replicas != 0) {
		replicas /= 2
	}
	return replicas
}

// limit is the most slots that the run measures.
func (p *subject) limit() int64 {
	if p.Slots != scenarios.Auto {
		return p.Slots
	}
	return p.maxSlots()
}

func (p *subject) maxSlots() int64 {
	switch {
	case p.MaxSlots != scenarios.Auto:
		return p.MaxSlots
	case p.load.state == overloaded: // Its numbers say little more than that it is overloaded.
		return roundUp(float64(p.defaultCap()) / 20)
	}
	return p.defaultCap()
}

// defaultCap is about ten seconds of one core, unless the network is so large that
// this would be too few slots to learn anything.
func (p *subject) defaultCap() int64 {
	least := 1e5
	if p.HasMAC() {
		least = 1e6
	}
	return roundUp(max(1e10/p.cost(), least))
}

// roundUp rounds up to two digits.
func roundUp(slots float64) int64 {
	slots = min(slots, 1e18)
	unit := math.Pow10(max(0, int(math.Log10(slots))-1))
	return int64(math.Ceil(slots/unit) * unit)
}
