package analytic

import (
	"math"
	"slices"
)

// A Weakness marks the means of [Network.Approximate] that may be over 5% off.
type Weakness struct {
	Throughput   bool // Active and Connections, and so all the others
	Drops        bool
	Interference bool
}

// A correction carries over to a value what the cheap model misses on the twin.
type correction struct{ value, exact, guess float64 }

func newCorrection(value, exact, guess float64) correction {
	if guess < 1e-100 {
		return correction{value, 1, 1}
	}
	return correction{value, exact, guess}
}

func (c correction) apply(power float64) float64 { return c.value * math.Pow(c.exact/c.guess, power) }

// size is how far the cheap model is off on the twin, and reach how far the twin is from the network.
func (c correction) size() float64  { return logRatio(c.exact, c.guess) }
func (c correction) reach() float64 { return logRatio(c.value, c.guess) }

func logRatio(a, b float64) float64 { return math.Abs(math.Log(max(a, 1e-300) / max(b, 1e-300))) }

// evidence is what the approximation met on its way.
type evidence struct {
	active, drops, overPU correction
	control               float64 // the effect of the control channel's memory, as a log ratio
	swing                 float64 // with switching, about d log Active / d log MeanBusy of the twin
	rate, shrunk          float64 // of the twin
}

// The limits of doubt were set on 2,800 random networks, somewhat below the least at which a value was 5% off.
// TestCoverageOfTheApproximateModel tries them on others.
const (
	throughputDoubt = 0.09
	dropDoubt       = 0.16
	overPUDoubt     = 0.16
	// With switching, drops and interference come from the rare times at which few channels are free.
	switchingDropDoubt, switchingOverPUDoubt = 0.06, 0.02
)

// weakness takes a value to be in doubt where much was corrected, by a twin that is unlike the network.
func (c *cheap) weakness(e evidence, s Steady) (w Weakness) {
	spread := c.spreadOfActivity()
	unlike := 0.3 + timeScales(c.kinds, e.rate) + 4*spread + math.Log(e.shrunk)
	if c.Control == DCCShared {
		unlike += timeScales([]kind{c.channel}, e.rate)
	}
	// Few connections feel each channel, and the control channel most of all.
	few := 1 / float64(c.most())
	overPU := (e.overPU.size() + math.Sqrt(few)*e.control + few*spread) * unlike
	drops := (e.drops.size() + few*(e.control+spread)) * unlike
	throughput := (2*e.active.size() + few*(e.control+spread/4)) * unlike
	throughput += e.swing * timeScales(c.kinds, e.rate)
	if c.Retransmit {
		throughput += s.overPU() * overPU
	}
	// Where B0S1 drops nearly all, its throughput follows the shortest idle periods, which no twin has.
	w.Throughput = throughput > throughputDoubt || c.Switch && s.Dropped > 0.82*s.Ended
	w.Drops, w.Interference = drops > dropDoubt, overPU > overPUDoubt
	if c.Switch {
		w.Drops = drops+e.drops.reach()*unlike > switchingDropDoubt
		w.Interference = overPU+(e.overPU.reach()+e.control)*unlike > switchingOverPUDoubt
	}
	w.Drops = w.Drops && !c.Buffer
	w.Interference = w.Interference && c.Detection < 1
	return w
}

// timeScales is 0 for geometric PUs. Others need different twins for observers who forget at different rates.
func timeScales(kinds []kind, rate float64) float64 {
	return logRatio(twin(kinds, min(1, rate/4)).meanBusy, twin(kinds, min(1, 4*rate)).meanBusy)
}

// spreadOfActivity is its standard deviation over the data channels.
func (c *cheap) spreadOfActivity() float64 {
	variance := 0.0
	for _, k := range c.kinds {
		variance += float64(k.count) / float64(c.dataChannels()) * (k.activity - c.Activity) * (k.activity - c.Activity)
	}
	return math.Sqrt(variance)
}

// remembers reports whether a PU is likelier, or less likely, to be there if it was a slot ago.
func (c *cheap) remembers() bool {
	return slices.ContainsFunc(c.kinds, func(k kind) bool {
		return k.busy.blocks != nil && math.Abs(k.busy.mean*(1-k.activity)-1) > 1e-6
	})
}
