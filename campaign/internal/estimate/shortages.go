package estimate

import (
	"slices"

	"github.com/osasim/osasim/scenarios"
)

// A shortage is a stretch in which PUs leave connections nowhere to send. Most PU periods cause none,
// so a run may meet many periods and yet few shortages, or none.
//
// Each PU's remaining time is taken to be exponential. That gives the order of magnitude, which is
// all that an allowance needs.
type shortage struct {
	rate   float64 // of its beginnings, per slot
	length float64 // its mean, in slots
	// Either several PUs together leave only so many data channels free,
	free float64
	// or one PU comes to a channel whose connection, if it has one, cannot switch.
	stall bool
}

// negligible also holds where a law of infinite variance leaves no rate. Such a law gets a warning.
func (s shortage) negligible() bool { return !(s.rate > 1e-30) }

func (p *subject) listShortages() (list []shortage) {
	if !p.HasMAC() || p.pus == nil || p.puMemory <= 1 && !p.Macroscopic() {
		return nil
	}
	stalls := p.Pauses() && !p.Scheme.Switches()
	if !stalls || p.TimesOut() || p.Control == scenarios.HCC {
		list = p.jointShortages()
	}
	if stalls {
		list = append(list, p.stalls())
	}
	return slices.DeleteFunc(list, shortage.negligible)
}

// remaining is the rounds for which a PU stays, when met at random.
func (c puChannel) remaining() float64 { return (c.busy.Second/c.busy.First + 1) / 2 }

// stalls pools the channels, as if all had periods as long as the slowest.
func (p *subject) stalls() shortage {
	var longest, weight float64
	for _, c := range p.pus[p.FirstData():] {
		if c.cycle() > 0 {
			longest, weight = max(longest, c.remaining()), weight+c.activity*c.remaining()
		}
	}
	s := shortage{stall: true, rate: weight / (longest * longest), length: longest}
	if p.TimesOut() {
		s.length = min(s.length, float64(*p.MaxPause))
	}
	return s
}

// jointShortages begins with the deepest.
func (p *subject) jointShortages() (list []shortage) {
	// By the channels that are free: the chance, and that chance times the rate at which a PU leaves.
	chance, ending := make([]float64, p.MostConnections()), make([]float64, p.MostConnections())
	chance[0] = 1
	usable, widest := 0, 0
	for c := p.FirstData(); c < p.Channels; {
		pu, width := p.pus[c], min(p.Width-c%p.Width, p.Channels-c)
		var leaving float64
		if c += width; pu.activity < 1 {
			usable += width
		}
		if pu.cycle() > 0 {
			leaving, widest = 1/pu.remaining(), max(widest, width)
		}
		for free := range slices.Backward(chance) {
			chance[free], ending[free] = pu.activity*chance[free], pu.activity*(ending[free]+leaving*chance[free])
			if free >= width {
				chance[free] += (1 - pu.activity) * chance[free-width]
				ending[free] += (1 - pu.activity) * ending[free-width]
			}
		}
	}
	// What one PU can do alone is left to the count of its periods.
	for free := range min(len(chance), usable-widest) {
		rate := ending[free] / float64(p.Interval())
		list = append(list, shortage{rate: rate, length: chance[free] / rate, free: float64(free)})
	}
	return list
}

// waitedOut gives the shortages if packets wait for them to end, and none if packets are dropped in them.
func (p *subject) waitedOut() []shortage {
	if p.Control == scenarios.HCC || p.Pauses() || p.Macroscopic() {
		return p.shortages
	}
	return nil
}

// slotsForShortages lengthens a run that meets just enough periods for delay, which leaves it a few dozen
// joint shortages at best. Rarer ones are not worth the chase, and are left to the allowance.
func (p *subject) slotsForShortages(forPeriods float64) float64 {
	waited := p.waitedOut()
	if len(waited) == 0 || waited[0].stall {
		return forPeriods
	}
	const factor = 4
	enough := enoughEvents[secondOrder] * exponentialSpread[secondOrder] / waited[0].rate
	return max(forPeriods, factor*min(forPeriods, enough))
}
