package scenarios

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/traffic"
)

// These work out the automatic values, in the order of the keys.

func resolveScheme(p *Params) {
	if p.Scheme == "" {
		p.Scheme = cmp.Or(Scheme(p.model().Scheme), B1S0)
	}
}

func resolveAccess(p *Params) {
	switch own := p.protocol().AutoAccess; {
	case p.Access != Auto:
	case p.model().Agents:
		p.Access = 1
	case own != nil:
		p.Access = own(p.Channels, p.Nodes)
	default:
		p.Access = 1 / (math.E * float64(p.Nodes))
	}
}

func resolveChannelChoice(p *Params) {
	if p.model().Agents && p.ChannelChoice == SensedFree {
		p.ChannelChoice = "random"
	}
}

func resolveDetector(p *Params) {
	if !p.hasMAC() {
		p.Detector = EnergyDetector
	} else if p.Detector == "" {
		p.Detector = FixedDetector
	}
}

func resolveMaxDelay(p *Params) {
	if p.MaxDelay == Auto {
		p.MaxDelay = p.Slot
		if p.model().LongRounds {
			p.MaxDelay = 2e6
		}
	}
}

func resolveMeanBusy(p *Params) {
	var slots []float64
	switch {
	case p.meanBusyIsTime:
		for _, t := range p.MeanBusy {
			slots = append(slots, t/(p.Slot*float64(max(1, p.Interval()))))
		}
	case p.MeanBusy != nil || p.replayed() || p.hasRegimes():
		return
	case p.BusyLaw.Family == traffic.Empirical && len(p.BusyLaws) == 0:
		slots = []float64{stat.Mean(p.BusyLaw.Durations, nil)}
	case p.pooled():
		return
	default:
		for c := range max(len(p.Activity), len(p.BusyLaws)) {
			mean := 1.0 // A PU that never leaves has no periods, so any number will do.
			if busy, _ := p.LawsOf(c); busy.Family == traffic.Empirical {
				mean = stat.Mean(busy.Durations, nil)
			} else if q := p.ActivityOf(c); q < 1 {
				mean = 1 / (1 - q)
			}
			slots = append(slots, mean)
		}
	}
	p.MeanBusy, p.meanBusyIsTime = slots, false
}
