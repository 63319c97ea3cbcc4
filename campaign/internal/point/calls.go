package point

import "github.com/osasim/osasim/scenarios"

// asCalls gives a part of a network of calls the values that the rest of osasim goes by, in place of the keys that
// calls ignore. A class is one source, whose queue is its waiting room and its calls in progress.
func (p *Point) asCalls() {
	own := *p.Point
	own.MaxPause, own.ErrorProbability, own.OnMiss = nil, 0, scenarios.Deliver
	own.Queue = own.WaitingRoom + own.Channels
	p.Point, p.Size = &own, 1
}

// PerfectSensing reports whether every verdict is true.
func (p *Point) PerfectSensing() bool { return !p.Energy() && p.Detection == 1 && p.FalseAlarm == 0 }

// Jumps reports whether the point costs nothing in the slots in which nothing happens.
func (p *Point) Jumps() bool { return p.Runner != nil && p.Runner.ByEvents && p.PerfectSensing() }

// PUChanges is about how often a PU comes or leaves anywhere in the band, per round.
func (p *Point) PUChanges() (rate float64) {
	for c := 0; c < p.Channels; c += p.Width {
		if q, busy := p.PUs.Means(c); q < 1 {
			rate += 2 * q / busy
		}
	}
	if p.PUArrivalRate != nil {
		rate = max(rate, Pool(p.Point).Pooled)
	}
	return rate
}

func (p *Point) hasHoldingTime() bool { return p.Traits.Controller && p.HoldingTime > 0 }
