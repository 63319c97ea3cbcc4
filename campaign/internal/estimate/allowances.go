package estimate

import (
	"cmp"
	"math"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/shortage"
	"github.com/osasim/osasim/internal/registry"
)

// waits is what the point's packets can be kept waiting for. A protocol that does not say may wait for any PU.
func (p *profile) waits() registry.Waits {
	if p.Traits.Controller {
		return registry.Waits{Data: p.callsWait()}
	}
	w := *cmp.Or(p.Protocol.Waits, &registry.Waits{Control: true, Data: true})
	w.Data = w.Data || p.Traits.LongRounds
	return w
}

// remaining is the rounds for which a PU stays, when met at random.
func (c puChannel) remaining() float64 {
	if c.cycle() == 0 {
		return 0
	}
	return (c.busy.Second/c.busy.First + 1) / 2
}

// shortageKeys are those that package shortage has a picture of.
var shortageKeys = point.KeysOf(point.SensingKeys, point.RunKeys, point.PUKeys, point.MACKeys,
	"pu.width pu.regimes pu.start run.horizon mac.access")

func (p *profile) allowForShortages() shortage.Allowances {
	if !p.HasPackets() || p.Protocol.Waits == nil || p.pus == nil || p.Beyond(shortageKeys) != "" {
		return shortage.Allowances{}
	}
	n := shortage.Network{
		Waits: p.waits(), PUs: make([]shortage.PU, len(p.pus)), FirstData: p.FirstData(), Width: p.Width,
		MostConnections: p.MostConnections(), Interval: float64(p.Interval()), Pauses: p.Pauses(), Switches: p.Scheme.Switches(),
		Drops: p.Drops(), MaxPause: *cmp.Or(p.MaxPause, new(math.Inf(1))), Miss: p.Quality.Miss, Nodes: float64(p.Size),
	}
	for c, pu := range p.seenPUs() {
		n.PUs[c] = shortage.PU{Activity: pu.activity, Remaining: pu.remaining(), Remembers: pu.remembers}
	}
	if p.Queued() {
		n.Queue, n.Arrivals = float64(p.Queue), p.ArrivalsPerSlot()
	}
	return n.Allow(p.puMemory > 1 || p.Traits.LongRounds, func(expected float64) float64 {
		if p.keepsPhases { // Its shortages are all about as long, so the batches soon show them.
			return min(expected, rarity(expected))
		}
		return expected
	})
}

// atLeast raises an event to the size of a shortage. The interval then allows for those that the run has missed.
func (p *profile) atLeast(allowance shortage.Allowance, e event) event {
	if allowance == nil {
		return e
	}
	return func(total batchmeans.Cell) float64 {
		r := shortage.Run{
			Slots: total[colSlots], Sending: total[colAllSent] / total[colSlots],
			Own:     (total[colSent] + 1) / (total[colAllSent] + 1),
			Packets: total[colEnded] / total[colSlots], Dropped: total[colDropped] / (total[colEnded] + 1),
		}
		if free := float64(p.Channels-p.FirstData()) - total[colDataBusy]/max(total[colRounds], 1); r.Sending < free {
			r.Slack = 1 - r.Sending/free
		}
		return max(e(total), allowance(r))
	}
}

// slotsForShortages lengthens a run that meets just enough periods for delay, which leaves it a few dozen
// joint shortages at best. Rarer ones are not worth the chase, and are left to the allowance.
func (p *profile) slotsForShortages(forPeriods float64) float64 {
	if p.allowances.Deepest == 0 {
		return forPeriods
	}
	const factor = 4 // The cases of TestCoverageWithRareShortages need this much.
	enough := enoughEvents[secondOrder] * shortage.SquareSpread / p.allowances.Deepest
	return max(forPeriods, factor*min(forPeriods, enough))
}
