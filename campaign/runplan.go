package campaign

import (
	"math"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// runPlan turns the run keys into a plan, and settles those that are auto.
func (j *job) runPlan(measures []measure) batchmeans.Plan {
	p := batchmeans.Plan{
		Replicas: j.replicas(), Confidence: j.Confidence, Samples: max(j.Slots, 0), Precision: j.Precision, MaxSamples: j.maxSlots(),
		Warmup: j.Warmup, Batches: max(j.Batches, 0), Memory: j.pus.memory * float64(j.Interval()),
	}
	if j.macroscopic() {
		p.Memory = max(p.Memory, float64(j.Interval())/2)
	}
	if d := j.PacketLaw.Dispersion(); j.hasMAC() && d > 2 && !wild(j.PacketLaw) {
		p.Memory = max(p.Memory, j.layout.PacketSlots*d/2) // What is left of a packet met at random.
	}
	if !j.hasMAC() && p.Warmup == scenarios.Auto {
		p.Warmup = 0 // The PUs start in equilibrium, and sensing has no state.
	}
	for _, m := range measures {
		if j.isTarget(m.name) {
			p.Targets = append(p.Targets, m.ratio)
		}
		switch m.name {
		case results.Throughput, results.Connections, results.PUActivity, results.QueueLength:
			p.Watch = append(p.Watch, m.ratio)
		default:
		}
	}
	return p
}

// isTarget reports whether run.precision applies to a metric. It does not where the
// parameters rule out any event, since a relative precision on 0 is never met.
func (j *job) isTarget(name results.MetricName) bool {
	alwaysPresent := !j.pus.custom && j.pus.meanActivity(0) == 1
	if !j.hasMAC() {
		return name == results.FalseAlarm && !alwaysPresent
	}
	alwaysAbsent := !j.pus.custom && j.pus.meanActivity(0) == 0
	blocked := (j.Detection == 1 || alwaysAbsent) && (j.quality.FalseAlarm == 1 || alwaysPresent)
	silent := blocked || j.Access == 0 || j.ArrivalRate == 0 || j.ErrorProbability == 1 || j.Access == 1 && !j.Queued()
	return !silent && (name == results.Throughput || name == results.Delay)
}

// replicas is fixed by the parameters, so that the digits do not depend on the
// workers. Runs that will be long get enough to occupy a workstation.
func (j *job) replicas() int {
	if j.Replicas != scenarios.Auto {
		return j.Replicas
	}
	replicas, work := 8, float64(j.maxSlots())/4096
	if j.Precision < 0.001 {
		replicas = 32
	}
	if j.Slots != scenarios.Auto {
		// Each replica pays for its own warm-up, so it must have a good share of the slots.
		share := max(250_000, 1000*j.pus.memory*float64(j.Interval()), 250*float64(j.Interval()))
		if j.Queued() {
			share = max(share, 2_500_000)
		}
		replicas, work = 64, float64(j.Slots)/share
	}
	for replicas > 1 && (float64(replicas) > work || j.Batches != scenarios.Auto && j.Batches%replicas != 0) {
		replicas /= 2
	}
	return replicas
}

// maxSlots caps a run at about ten seconds of one core, unless the network is so
// large that this would be too few slots to learn anything.
func (j *job) maxSlots() int64 {
	if j.MaxSlots != scenarios.Auto {
		return j.MaxSlots
	}
	least := 1e5
	if j.hasMAC() {
		least = 1e6
	}
	return roundUp(max(1e10/j.cost(), least))
}

// roundUp rounds to two digits.
func roundUp(slots float64) int64 {
	slots = min(slots, 1e18)
	unit := math.Pow10(max(0, int(math.Log10(slots))-1))
	return int64(math.Ceil(slots/unit) * unit)
}
