package estimate

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

func (b *resultBuilder) where() string {
	if b.Class == "" {
		return ""
	}
	return "in the class " + b.Class + ", "
}

func (b *resultBuilder) warn(kind remark.Kind, format string, values ...any) {
	b.Warnings = append(b.Warnings, remark.New(kind, format, values...).Of(b.where()))
}

func (b *resultBuilder) lengthKey() string {
	if b.of.plan.Samples > 0 {
		return "run.slots"
	}
	return "run.max_slots"
}

func (b *resultBuilder) checkPrecision(name results.MetricName, v batchmeans.Interval) {
	reached := max(v.High-v.Estimate, v.Estimate-v.Low) / math.Abs(v.Estimate)
	switch {
	case v.Need > 0 || v.Batches < 2: // The run is too short to say more.
	case v.Sparse && !(reached < 0.3):
		b.warn(remark.Imprecise, "%s rests on few events or none, so its interval is only a bound; raise %s to tighten it", name,
			b.lengthKey())
	case b.of.plan.Samples == 0 && reached > b.Precision:
		slots, more := float64(b.Slots)*reached*reached/(b.Precision*b.Precision), ""
		if v.Batches == len(b.replicas) {
			more = ", and run.replicas if that does not help"
		}
		b.warn(remark.Imprecise, "%s reached ±%.2g%%, not ±%.2g%%, before the cap of %d slots; raise run.max_slots to about %d%s",
			name, 100*reached, 100*b.Precision, b.of.plan.MaxSamples, roundUp(1.2*slots), more)
	}
}

// meets reports whether the run is as long as a metric needs, and notes it if not.
func (b *resultBuilder) meets(name results.MetricName, r requirement) bool {
	if r.slots <= float64(b.Slots) {
		return true
	}
	if b.unmet == nil {
		b.unmet = map[requirement][]results.MetricName{}
	}
	b.unmet[r] = append(b.unmet[r], name)
	return false
}

func (b *resultBuilder) checkLength() {
	most := requirement{}
	for r, names := range b.unmet {
		switch {
		case !math.IsInf(r.slots, 1):
			if cmp.Or(cmp.Compare(r.slots, most.slots), cmp.Compare(r.input, most.input)) > 0 {
				most = r
			}
		case names[0] == results.QueueLength: // Other metrics need only a variance, and the point warns of that.
			b.warn(remark.InfiniteVariance,
				"%s has no fourth moment, so delay and queue length have infinite variance, and their intervals "+
					"may be too narrow however long the run; compare several seeds, or use a shape below 0.25",
				[...]string{puPeriods: "pu.busy_law", packetLengths: "su.packet_law"}[r.input])
		}
	}
	// Cells are never shorter than 64 slots, so a shorter run would be told this again.
	switch need := roundUp(max(float64(b.need), 1.25*most.slots, 4096)); {
	case b.need > 0:
		b.warn(remark.TooShort, "the run is too short for its intervals to be trusted; raise %s to at least %d",
			b.lengthKey(), need)
	case most.slots > 0:
		names := b.unmet[most]
		what := string(names[0])
		if slices.Contains(names, results.Delay) && len(b.unmet) == 1 && names[0] == results.QueueLength {
			what = "delay and queue_length"
		} else if len(names) > 1 || len(b.unmet) > 1 {
			what += " and others"
		}
		b.warn(remark.TooShort, "the run met too few long %s for the intervals of %s to be trusted; raise %s to at least %d",
			[...]string{puPeriods: "PU periods", packetLengths: "packets", arrivalGaps: "gaps between arrivals"}[most.input],
			what, b.lengthKey(), need)
	}
	if learning, _ := b.learning(); float64(b.Warmup) < learning {
		b.warn(remark.Unsettled, "the warm-up of %d slots ended while %s was still learning; set run.warmup to %.0f, "+
			"or lower mac.history",
			b.Warmup, b.ChannelChoice, learning)
	}
	if b.Policy.LearnsPeriods && b.HasPolicy() && b.puMemory > float64(b.History) {
		b.warn(remark.Unsettled, "the PUs are so slow that %s remembers few of their periods; raise mac.history to %d",
			b.ChannelChoice, roundUp(10*b.puMemory))
	}
	if b.keepsPhases && b.episodes.measured == 0 {
		b.warn(remark.TooShort, "the PUs or the arrivals keep their phases, and the run is too short to start them "+
			"afresh, so its intervals may be too "+
			"narrow; raise %s", b.lengthKey())
	}
	if !b.settled {
		b.warn(remark.Unsettled, "the network had not settled after a warm-up of %d slots; raise %s to at least %d, or "+
			"set run.warmup",
			b.Warmup, b.lengthKey(), roundUp(4*float64(b.Slots)))
	}
}

func (b *resultBuilder) checkLoad() {
	l, total := b.load, b.total()
	perNode := 1e6 / b.Slot / float64(b.Size)
	lost := total[colOverflowed] / total[colArrived]
	switch {
	case l.state == overloaded:
		// The run has measured the capacity better than the trial did.
		carried := perNode * total[colEnded] / total[colSlots]
		b.warn(remark.Overload, "overload: the offered load of %g packets/s per node is more than this MAC can carry, which "+
			"is about %.3g, so delay only reflects su.queue; lower su.arrival_rate", b.ArrivalRate, carried)
		if l.bistable && b.Protocol.Waits != nil && b.Aloha() {
			b.warn(remark.Congested,
				"ALOHA is bistable here: a network that starts empty carries this load for a while, but that does "+
					"not last. Once the queues build up, requests collide and it does not recover. These results are "+
					"for the congested state; lower mac.access_probability")
		} else if l.bistable {
			b.warn(remark.Congested,
				"a network that starts empty carries this load for a while, but not once its queues have built up. "+
					"These results are for the congested state; lower su.arrival_rate")
		}
		if total[colPreloaded] > 0 || !b.queuesTurnOver() {
			lacks := "percentiles of delay"
			if !b.hasMeanDelay() {
				lacks = "mean or " + lacks
			}
			b.warn(remark.Congested,
				"an overloaded point starts with full queues and stops early, before its packets have passed "+
					"through them, so it has no %s; for those, lower su.queue or raise %s", lacks, b.lengthKey())
		}
	case lost > 0.01:
		b.warn(remark.Overload, "%.2g%% of arrivals meet a full queue, so the load is more than these nodes carry and delay "+
			"reflects su.queue; lower su.arrival_rate", 100*lost)
	case l.state == undecided:
		b.Undecided = true
		b.warn(remark.Overload, "a trial with saturated nodes could not tell whether this MAC carries the load in the long "+
			"run, so the queues may be in a state that will not last; lower su.arrival_rate, or raise %s",
			b.lengthKey())
	}
}

func (b *resultBuilder) checkLosses() {
	total := b.total()
	if b.Transient() {
		b.Notes = append(b.Notes, remark.New(remark.Survivors,
			"delay counts only the packets that were completed within the horizon"))
	}
	beside := results.LossProbability
	if _, measured := find(b.measures, beside); !measured {
		beside = results.DropProbability
	}
	var losses []string
	if total[colDropped] > 0 {
		losses = append(losses, "preemption")
	}
	if total[colAborted] > 0 {
		losses = append(losses, "errors")
	}
	if len(losses) > 0 {
		b.Notes = append(b.Notes, remark.New(remark.Survivors,
			"delay counts only the packets that survive %s, which are mostly the "+
				"short ones; read it beside %s", strings.Join(losses, " and "), beside))
	}
}

// stillFilling reports whether the connections changed by more than the noise of their lengths. A length counts
// as it is sent, so its control then strays through no fault of the draws.
func (b *resultBuilder) stillFilling() bool {
	total := b.total()
	unsent := total[colInputs+int(boundary.ConnectionsChange)] * b.packet.Second / (2 * b.packet.First)
	return unsent*unsent > total[colEnded]*variance(b.packet)
}

func (b *resultBuilder) reportFault(input string) {
	if b.Fault == "" && (input != packetsInput || !b.stillFilling()) {
		b.Fault = "the " + input + " that were drawn are too far from their known mean for chance"
		b.warn(remark.Fault, "%s, so they were not used as control variates; check the Mean of any law of your own, "+
			"or else report this as a fault", b.Fault)
	}
}

func (b *resultBuilder) checkTarget() {
	if _, measured := find(b.measures, results.MetricName(b.PrecisionOf)); b.Uses("run.precision_of") && !measured {
		b.warn(remark.Imprecise, "run.precision_of names %s, which this point does not have, so the run had no precision "+
			"to reach; name another", b.PrecisionOf)
	}
}
