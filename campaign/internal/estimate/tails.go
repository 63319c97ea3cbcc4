package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/internal/moment"
)

// An order is the moment of the periods that a metric's mean follows. Its variance follows twice that.
type order int

const (
	firstOrder  order = iota // throughput, activity and the like
	secondOrder              // delay and queue length: a period twice as long holds up four times as much
)

// enoughEvents is how many periods of equal weight a run must meet. A skewed law needs
// more, by the factor that its tail gives. With 50, the t interval of a sum of exponential terms covers within a point.
var enoughEvents = [...]float64{firstOrder: 50, secondOrder: 50}

// spread is E[T²]/E[T]²: how many periods count as one, for a sum of their lengths.
func spread(m moment.Moments) float64 { return m.Second / (m.First * m.First) }

// squaredSpread is the same for a sum of their squares.
func squaredSpread(m moment.Moments) float64 {
	if math.IsInf(m.Fourth, 1) {
		return m.Fourth
	}
	return m.Fourth / (m.Second * m.Second)
}

// roundsToMeet is how many rounds it takes to meet enough periods on these channels. Each
// counts by its share of the variance, as in Satterthwaite's rule, so that quick channels
// cannot make up for a slow one.
func roundsToMeet(channels []puChannel, o order) float64 {
	var sum, slowness float64
	for _, c := range channels {
		share := c.activityVariance()
		if share == 0 && (o == firstOrder || c.cycle() == 0) {
			continue
		}
		periods := enoughEvents[firstOrder] * max(spread(c.busy), spread(c.idle))
		if o == secondOrder {
			share, periods = c.busy.Fourth/c.cycle(), max(periods, enoughEvents[o]*squaredSpread(c.busy))
		}
		if math.IsInf(periods, 1) {
			return periods
		}
		sum, slowness = sum+share, slowness+share*share*periods*c.cycle()*c.width
	}
	if sum == 0 {
		return 0
	}
	return slowness / (sum * sum)
}

// A requirement is the slots that a metric needs, to meet enough of the inputs that decide it.
// They are infinite if the law lacks the moment that the metric's variance follows.
type requirement struct {
	slots float64
	input input
}

type input int

const (
	puPeriods input = iota
	packetLengths
	arrivalGaps
)

// requirements are by kind of metric.
type requirements struct{ sensing, traffic, delay requirement }

func (p *profile) requirements() (r requirements) {
	r.sensing = requirement{slots: p.slotsToMeet(0, p.Channels, firstOrder)}
	r.traffic = r.sensing
	if !p.HasPackets() {
		return r
	}
	need := func(o order) requirement {
		waits := o
		if w := p.waits(); !w.Control && !p.Pauses() && (!w.Data || p.hopsPastPUs()) { // Nothing waits for a PU to leave.
			waits = firstOrder
		}
		need := requirement{slots: p.slotsToMeet(p.FirstData(), p.Channels, waits)}
		if p.waits().Control {
			need.slots = max(need.slots, p.slotsToMeet(0, 1, o))
		}
		for _, part := range p.rivals {
			if slots := part.packetsToMeet(o) / part.load.carried(); part.load.carried() > 0 && slots > need.slots {
				need = requirement{slots, packetLengths}
			}
			// It is the short gaps that fill a queue, so the long ones matter only through their variance.
			if slots := enoughEvents[firstOrder] * part.gap.Second / part.gap.First / float64(part.Size); slots > need.slots &&
				!math.IsInf(slots, 1) {
				need = requirement{slots, arrivalGaps}
			}
		}
		return need
	}
	r.traffic = need(firstOrder)
	// Behind a full queue, a long period holds up no more packets than a short one.
	r.delay = r.traffic
	if p.Queued() && p.load.state != overloaded && (!p.Traits.Controller || p.callsWait()) {
		r.delay = need(secondOrder)
	}
	return r
}

// hopsPastPUs reports whether a MAC that waits for any free channel will hardly ever find none.
func (p *profile) hopsPastPUs() bool {
	all := 1.0
	for c := p.FirstData(); c < len(p.pus); c += p.Width {
		all *= p.pus[c].activity
	}
	return p.Protocol.Waits != nil && !p.Traits.LongRounds && all < 1e-6
}

func (p *profile) packetsToMeet(o order) float64 {
	packet := p.packet
	if p.Transient() {
		packet = cutOff(packet, *p.Horizon)
	}
	if o == secondOrder {
		return enoughEvents[o] * squaredSpread(packet)
	}
	return enoughEvents[o] * spread(packet)
}

// slotsToMeet leaves out PUs that last a single slot: those are plain counts, and the interval allows for unseen ones.
func (p *profile) slotsToMeet(from, to int, o order) float64 {
	if p.pus == nil || p.puMemory == 0 && !p.Traits.LongRounds {
		return 0
	}
	return max(roundsToMeet(p.seenPUs()[from:to], o), p.roundsForDrift(o)) * float64(p.Interval())
}

// roundsForDrift takes the PUs' slow changes for periods of a geometric law.
func (p *profile) roundsForDrift(o order) float64 {
	cycle := max(p.PUs.Drift.Cycle, 4*p.PUs.Drift.Memory)
	if p.Transient() {
		// Each run begins in a regime of its own, so a horizon meets a rare one as often as its share says.
		cycle *= min(1, *p.Horizon/float64(p.Interval())/max(1, p.PUs.Drift.Memory))
	}
	return cycle * enoughEvents[o] * [...]float64{firstOrder: 2, secondOrder: 6}[o]
}

// seenPUs are the channels as a run sees them. One that ends at a horizon meets more periods, since it begins within
// one, and meets less of each.
func (p *profile) seenPUs() []puChannel {
	if !p.Transient() {
		return p.pus
	}
	horizon, seen := max(1, *p.Horizon/float64(p.Interval())), slices.Clone(p.pus)
	for i := range seen {
		if c := &seen[i]; c.remembers {
			share := horizon / (horizon + min(c.busy.First, c.idle.First))
			c.busy = cutOff(c.busy.Stretched(share), horizon)
			c.idle = cutOff(c.idle.Stretched(share), horizon)
		}
	}
	return seen
}

// cutOff takes the tail off a law of which no more than a horizon is seen. It leaves what a geometric law has.
func cutOff(m moment.Moments, horizon float64) moment.Moments {
	light := moment.Geometric(max(1, m.First))
	m.Second = min(m.Second, max(light.Second, horizon*m.First))
	m.Fourth = min(m.Fourth, max(light.Fourth, horizon*horizon*m.Second))
	return m
}
