package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/scenarios"
)

// controls are the control variates of each kind of metric, the strongest first.
//
// All are sums of drawn inputs less their known means, or changes of the state. None knows a
// solution of the chain, so a wrong rule moves the estimate as much as it would without them.
// Which are used follows from the parameters and from counts of events, never from their fit.
type controls struct{ reports, traffic, delay []batchmeans.Control }

const packetsInput = "packet lengths"

// controlledKeys are those under which every control is known to average zero.
var controlledKeys = point.KeysOf(point.SensingKeys, point.RunKeys, point.PUKeys, point.MACKeys,
	"classes pu.width run.horizon mac.access mac.index mac.feedback")

func (p *profile) plain() bool {
	return p.Estimator == scenarios.PlainEstimator || p.Batches != scenarios.Auto || p.Beyond(controlledKeys) != "" ||
		p.HasPackets() && !p.Runner.Sums(boundary.Lengths)
}

func (p *profile) controls() (c controls) {
	if p.plain() {
		return c
	}
	c.reports = p.puSlots(0, p.Channels, column(colPUs))
	if !p.HasMAC() {
		return c
	}
	pus := slices.Concat(p.preemptions(), p.puSlots(p.FirstData(), p.Channels, column(colDataPURounds)), p.puPeriods(),
		p.verdictErrors())
	if p.waitsForControlChannel() {
		pus = append(pus, p.puSlots(0, 1, column(colControlPUs))...)
	}
	// What is drawn for the MAC averages zero only in the steady state.
	c.traffic, c.delay = pus, pus
	if p.Transient() || !p.HasPackets() {
		return c
	}
	if p.Runner.Sums(boundary.ConnectionsChange) {
		c.traffic, c.delay = p.connectionControls(pus)
	} else {
		c.traffic, c.delay = p.queueControls(pus)
	}
	return c
}

// arrivals control only the delay. With them, throughput would be the offered load, whatever the network did.
func (p *profile) arrivals() batchmeans.Control {
	return p.macInput("arrivals", boundary.Gaps, column(colArrived))
}

// connectionControls are for an engine that follows the draws behind each connection, with or without queues.
func (p *profile) connectionControls(pus []batchmeans.Control) (traffic, delay []batchmeans.Control) {
	lengths := p.macInput(packetsInput, boundary.Lengths, func(total batchmeans.Cell) float64 {
		return total[colEnded] * variance(p.packet)
	})
	traffic = append(slices.Clip(pus), p.macInput("lone requests", boundary.LoneRequests, column(colEnded)), lengths)
	if !p.Queued() || p.overloaded() {
		traffic = append(traffic, p.macInput("", boundary.ConnectionsChange, nil))
		return traffic, traffic
	}
	queueing := p.macInputs(boundary.GapsByBacklog, boundary.LengthsByBacklog, boundary.SquaredBacklogChange,
		boundary.QueuesJoined, boundary.SquaredQueuesChange, boundary.LengthsByQueue, boundary.LoneRequestsByBacklog,
		boundary.BacklogChange)
	return traffic, slices.Concat(traffic, []batchmeans.Control{p.arrivals()}, queueing, p.buildups())
}

// queueControls are for one that follows only what makes packets wait.
func (p *profile) queueControls(pus []batchmeans.Control) (traffic, delay []batchmeans.Control) {
	traffic = append(slices.Clip(pus), p.macInput("", boundary.Lengths, nil))
	if !p.Queued() || p.overloaded() {
		return traffic, traffic
	}
	delay = slices.Concat(traffic, []batchmeans.Control{p.arrivals()}, p.macInputs(boundary.LoneRequests))
	if p.utilisation() > queuesBuildUp {
		delay = append(delay, p.macInputs(boundary.QueuesJoined, boundary.LoneRequestsByQueue, boundary.SquaredQueuesChange,
			boundary.GapsByBacklog, boundary.LoneRequestsByBacklog, boundary.SquaredBacklogChange)...)
	}
	return traffic, slices.Concat(delay, p.risks(), p.buildups())
}

// queuesBuildUp is the utilisation above which packets often wait behind others. Below it, a control that is weighted
// by the queues rests on a few stretches of the run, and adds more noise than it takes away.
const queuesBuildUp = 0.15

// utilisation is the largest share of its capacity that the network, or one of its classes, is offered.
func (p *profile) utilisation() (most float64) {
	for _, part := range p.parts() {
		if part.load.capacity > 0 {
			most = max(most, part.load.offered/part.load.capacity)
		}
	}
	return most
}

// waitsForControlChannel reports whether a PU on channel 0 stops the handshakes.
func (p *profile) waitsForControlChannel() bool { return p.HasPackets() && p.waits().Control }

type sum = func(batchmeans.Cell) float64

func perRound(value float64) sum {
	return func(c batchmeans.Cell) float64 { return value * c[colRounds] }
}

func after(rounds float64) func(batchmeans.Cell) bool {
	return func(total batchmeans.Cell) bool { return total[colRounds] >= rounds }
}

func less(count, mean sum) sum { return func(c batchmeans.Cell) float64 { return count(c) - mean(c) } }

// macInput is tested against its mean if it has a variance.
func (p *profile) macInput(name string, input boundary.Input, variance sum) batchmeans.Control {
	packets := enoughEvents[firstOrder] * 2
	if input == boundary.Lengths || input == boundary.LengthsByBacklog || input == boundary.LengthsByQueue {
		packets = max(packets, p.packetsToMeet(firstOrder))
	}
	return batchmeans.Control{
		Name: name, Sum: column(colInputs + int(input)), Variance: variance,
		Ready: func(total batchmeans.Cell) bool { return total[colEnded] >= packets },
	}
}

// macInputs are those of the inputs that the engine sums.
func (p *profile) macInputs(inputs ...boundary.Input) (list []batchmeans.Control) {
	for _, input := range inputs {
		if p.Runner.Sums(input) {
			list = append(list, p.macInput("", input, nil))
		}
	}
	return list
}

func (p *profile) puSlots(from, to int, count sum) []batchmeans.Control {
	if p.pus == nil {
		return nil
	}
	var mean, variance float64
	for _, c := range p.pus[from:to] {
		mean, variance = mean+c.activity, variance+c.activityVariance()*min(c.width, float64(to-from))
	}
	control := batchmeans.Control{
		Name: "PU slots", Sum: less(count, perRound(mean)), Ready: after(roundsToMeet(p.seenPUs()[from:to], firstOrder)),
	}
	if !p.PUs.Recorded { // A capture is not drawn, and may drift.
		// Fixed periods have no variance, and rounding alone would then be too much.
		control.Variance = func(total batchmeans.Cell) float64 { return variance*total[colRounds] + 1 }
	}
	return []batchmeans.Control{control}
}

// watchesPUs reports whether the busy periods of the data channels are counted as they are drawn.
func (p *profile) watchesPUs() bool {
	return !p.plain() && p.HasMAC() && !p.Transient() && p.pus != nil && p.puMemory > 0 && !p.PUs.Recorded
}

func (p *profile) puPeriods() []batchmeans.Control {
	if !p.watchesPUs() {
		return nil
	}
	var rate, spread float64
	data := p.pus[p.FirstData():]
	for i, c := range data {
		if c.remembers && (p.FirstData()+i)%p.Width == 0 { // A wide PU is drawn on its first channel.
			rate, spread = rate+1/c.cycle(), spread+(variance(c.busy)+variance(c.idle))/math.Pow(c.cycle(), 3)
		}
	}
	if rate == 0 {
		return nil
	}
	// A renewal count is off by up to one, even if its periods are fixed.
	floor := func(total batchmeans.Cell) float64 { return spread*total[colRounds] + float64(len(data)) }
	return []batchmeans.Control{{
		Name: "PU periods", Sum: less(column(colPUPeriods), perRound(rate)), Variance: floor,
		Ready: after(max(roundsToMeet(data, firstOrder), 2*enoughEvents[firstOrder]/rate)),
	}}
}

// verdictErrors are the false alarms less the misses. Only the fixed detector draws those with known chances.
func (p *profile) verdictErrors() []batchmeans.Control {
	if p.Energy() || p.Traits.SensesAlone {
		return nil
	}
	data := float64(p.Channels - p.FirstData())
	over := func(present, absent float64) sum {
		return func(c batchmeans.Cell) float64 {
			return present*c[colDataPURounds] + absent*(data*c[colRounds]-c[colDataPURounds])
		}
	}
	variance := over(p.Detection*(1-p.Detection), p.FalseAlarm*(1-p.FalseAlarm))
	return []batchmeans.Control{{
		Name: "verdicts", Sum: less(column(colDataBusy), over(p.Detection, p.FalseAlarm)), Variance: variance,
		Ready: func(total batchmeans.Cell) bool { return variance(total) >= 2*enoughEvents[firstOrder] },
	}}
}

// preemptions are the busy verdicts on held channels, less their mean. They decide how long a connection lasts if it
// is dropped at the first. Only without memory does a held channel have the same chance of one as any other.
func (p *profile) preemptions() []batchmeans.Control {
	if !p.Runner.Sums(boundary.Exposed) || p.Transient() || p.Energy() || !p.ChannelsAlike() ||
		p.Pauses() || p.Scheme.Switches() {
		return nil
	}
	q := p.PUs.MeanActivity(0)
	busy, exposed := q*p.Detection+(1-q)*p.FalseAlarm, column(colInputs+int(boundary.Exposed))
	variance := func(c batchmeans.Cell) float64 { return busy * (1 - busy) * exposed(c) }
	return []batchmeans.Control{{
		Name: "verdicts on held channels", Variance: variance,
		Sum:   less(column(colDropped), func(c batchmeans.Cell) float64 { return busy * exposed(c) }),
		Ready: func(total batchmeans.Cell) bool { return variance(total) >= 2*enoughEvents[firstOrder] },
	}}
}

func (p *profile) watchesBuildups() bool { return p.Queued() && !p.plain() && !p.Transient() }

// fillTime is the slots in which the first of the network's queues would fill, if nothing left it. Buildups are cut off there.
func (p *profile) fillTime() float64 {
	slots := math.Inf(1)
	for _, part := range p.rivals {
		if part.Queued() {
			slots = min(slots, float64(part.Queue)/part.ArrivalsPerSlot())
		}
	}
	return slots
}

// buildups stand for the squares of the packets and busy periods, which delay follows.
func (p *profile) buildups() (list []batchmeans.Control) {
	if !p.watchesBuildups() {
		return nil
	}
	const early = 4 // A control helps long before the run is long enough to be trusted.
	packets := p.packetsToMeet(secondOrder) / early
	list = append(list, batchmeans.Control{
		Sum: column(colPacketBuildup), Ready: func(total batchmeans.Cell) bool { return total[colEnded] >= packets },
	})
	if !p.watchesPUs() {
		return list
	}
	ready := func(channels []puChannel) func(batchmeans.Cell) bool {
		return after(roundsToMeet(channels, secondOrder) / early)
	}
	list = append(list, batchmeans.Control{Sum: column(colPUBuildup), Ready: ready(p.pus[p.FirstData():])})
	if p.waitsForControlChannel() {
		list = append(list, batchmeans.Control{Sum: column(colControlBuildup), Ready: ready(p.pus[:1])})
	}
	met := p.holdupChannels()
	if len(met) > 0 && met[0] == 0 && p.waitsForControlChannel() {
		list = append(list, batchmeans.Control{Sum: column(colControlBacklog), Ready: ready(p.pus[:1])})
	}
	if len(met) > 0 && met[len(met)-1] >= p.FirstData() {
		list = append(list, batchmeans.Control{Sum: column(colPausedSquares), Ready: ready(p.pus[p.FirstData():])},
			batchmeans.Control{Sum: column(colPausedQueues), Ready: ready(p.pus[p.FirstData():])})
	}
	return list
}
