package analytic

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
)

const (
	anchorChannels  = 12  // data channels of the exact chain that corrects the answer, which then takes a tenth of a second
	mostConnections = 256 // a larger network is shrunk to this
	controlStates   = 32  // connections in the chain that follows a shared control channel
	// anchorDecay is the power of the size by which the correction falls. It lies between the ½ of a network that just
	// fills its channels and the 1 of any other. TestTheModelIsContinuousAcrossTheChainsLimit holds it.
	anchorDecay = 0.75
	// These set the rate of forgetting for B0S1. They were fitted, on the suite that docs/model.md names.
	unbufferedForgetting, forgettingPerPU = 2, 0.5
)

// Approximate solves the network for PUs of any law, one for each channel, in place of Activity and MeanBusy.
// Give channels of one law the same pointer. docs/model.md has the method and its measured error.
//
// It first solves a cheap model, in which channels are independent. What that misses is then measured on a twin with
// equal, geometric PUs, which the exact chain solves too.
func (n Network) Approximate(pus []*PU) (Steady, error) {
	if len(pus) != n.Channels || n.Control == SPCC {
		return Steady{}, errors.New("the model for any law needs DCC or HCC, and a PU for each channel")
	} else if err := n.check(); err != nil {
		return Steady{}, err
	}
	if n.dataChannels() == 1 {
		n.Switch = false // There is nowhere to go.
	}
	c := newCheap(n, pus)
	if n.Interval > 0 {
		s, err := c.solveMacroscopic()
		s.Weak.Drops = c.remembers()
		return s, err
	}
	equal, rate := c.twin()
	exact, err := equal.Solve()
	if err != nil {
		return Steady{}, err
	}
	guess, slowness, swing := equal.solve(0), 0.0, 0.0
	if n.Switch {
		if slow := equal.solve(1); slow.Active != guess.Active {
			slowness = min(max((exact.Active-guess.Active)/(slow.Active-guess.Active), 0), 1)
			swing = slowness * (1 - slowness) * math.Abs(slow.Active-guess.Active) / exact.Active
			guess = guess.toward(slow, slowness)
		}
	}
	raw, power := c.solve(slowness), math.Pow(equal.shrunk, -anchorDecay)
	active := newCorrection(raw.Active, exact.Active, guess.Active)
	drops := newCorrection(ratio(raw.Dropped, raw.Active), ratio(exact.Dropped, exact.Active), ratio(guess.Dropped, guess.Active))
	overPU := newCorrection(raw.overPU(), exact.overPU(), guess.overPU())
	s := Steady{Active: active.apply(power)}
	s.Connections = newCorrection(raw.Connections, exact.Connections, guess.Connections).apply(power)
	s.Dropped, s.Interfering = s.Active*drops.apply(power), s.Active*overPU.apply(power)
	s = c.bounded(s)
	if n.Switch {
		overPU = newCorrection(c.expose(s), exact.overPU(), equal.expose(exact))
		s.Interfering = s.Active * overPU.apply(1)
		s = c.bounded(s)
	}
	evidence := evidence{active: active, drops: drops, overPU: overPU, swing: swing, rate: rate, shrunk: equal.shrunk}
	if c.Control == DCCShared && c.channel.busy.blocks != nil {
		evidence.control = logRatio(c.steady(slowness, c.controlFree()).Active, raw.Active)
	}
	s.Weak = c.weakness(evidence, s)
	return s, nil
}

func ratio(part, whole float64) float64 { return part / max(whole, 1e-300) }

func (s Steady) overPU() float64 { return ratio(s.Interfering, s.Active) }

// bounded keeps the means to what the nodes and the channels allow, and fills in the connections that end.
func (c *cheap) bounded(s Steady) Steady {
	_, free := c.verdict()
	channels := float64(c.dataChannels())
	s.Active = min(s.Active, float64(c.most()), channels*free)
	s.Connections = min(max(s.Connections, s.Active), float64(c.most()))
	if !c.Buffer {
		s.Connections = s.Active
	}
	s.Interfering = min(s.Interfering, s.Active, channels*c.Activity*(1-c.Detection))
	return c.withEnded(s)
}

// cheap is a network whose channels are taken to be independent.
type cheap struct {
	Network
	kinds   []kind // of the data channels
	channel kind   // channel 0
}

func newCheap(n Network, pus []*PU) *cheap {
	c, index := &cheap{Network: n, channel: newKind(pus[0], 1)}, map[*PU]int{}
	c.Activity, c.MeanBusy = 0, 0
	for _, pu := range pus[n.Channels-n.dataChannels():] {
		if _, seen := index[pu]; !seen {
			index[pu], c.kinds = len(c.kinds), append(c.kinds, newKind(pu, 0))
		}
		c.kinds[index[pu]].count++
		c.Activity = min(1, c.Activity+pu.Activity/float64(n.dataChannels()))
	}
	return c
}

// shrink gives the network that many data channels. Each connection then stands for several.
func (n Network) shrink(channels int) Network {
	channels = min(max(channels, 1), n.dataChannels())
	n.shrunk = max(1, n.shrunk) * float64(n.dataChannels()) / float64(channels)
	n.Channels += channels - n.dataChannels()
	return n
}

// twin also gives the rate at which the MAC forgets what a channel did.
func (c *cheap) twin() (*cheap, float64) {
	ends, _ := c.ending()
	var rate float64
	if c.Switch {
		rate = ends + c.steady(0.5, 1).Ended/math.Sqrt(float64(c.dataChannels()))
		if !c.Buffer { // Any PU that comes may cost a connection, so it forgets sooner.
			rate *= unbufferedForgetting
			for _, k := range c.kinds {
				if k.busy.mean > 0 {
					rate += forgettingPerPU * float64(k.count) / (k.busy.mean + k.idle.mean)
				}
			}
		}
	} else if _, seized := c.fitted().solveTagged(c.kinds, 1); c.Buffer {
		rate = ends + seized.free
	} else {
		rate = ends + seized.free + c.FalseAlarm
	}
	t, dataRate := &cheap{Network: c.shrink(anchorChannels)}, rate
	if c.Control == DCCShared && c.Buffer && !c.Switch && c.channel.busy.blocks != nil {
		// Paused connections carry the network through the control channel's PU. That goes by their lengths and their
		// number, so the twin sheds unused channels before it sheds connections.
		dataRate, t.shrunk = 1/(1/rate+c.channel.busy.mean), min(t.shrunk, max(1, float64(c.most())/(anchorChannels/2)))
	}
	data := twin(c.kinds, min(dataRate, 1))
	t.Activity, t.MeanBusy, t.control = data.activity, data.meanBusy, twin([]kind{c.channel}, min(rate, 1))
	t.kinds, t.channel = []kind{data.kind(t.dataChannels())}, t.control.kind(1)
	if c.Control == DCCShared && c.channel.busy.blocks != nil {
		t.matchControl(c.controlSlowness(c.steady(0.5, c.controlFree())))
	}
	return t, rate
}

// matchControl bisects for the geometric control channel of that slowness.
func (c *cheap) matchControl(slowness float64) {
	fast, q := c.steady(0.5, c.controlFree()), c.control.activity
	low, high := max(1.001*max(1, q/(1-q)), c.control.meanBusy/16), 16*c.control.meanBusy
	for range 9 {
		c.control.meanBusy = math.Sqrt(low * high)
		c.channel = c.control.kind(1)
		if c.controlSlowness(fast) < slowness {
			low = c.control.meanBusy
		} else {
			high = c.control.meanBusy
		}
	}
}

// fitted is the network at a size that can be solved.
func (c *cheap) fitted() Network {
	return c.shrink(c.dataChannels() * mostConnections / max(c.most(), mostConnections))
}

func (s Steady) toward(t Steady, weight float64) Steady {
	mix := func(a, b float64) float64 { return max(0, a+weight*(b-a)) }
	return Steady{
		Active: mix(s.Active, t.Active), Connections: mix(s.Connections, t.Connections), Ended: mix(s.Ended, t.Ended),
		Dropped: mix(s.Dropped, t.Dropped), Interfering: mix(s.Interfering, t.Interfering),
	}
}

// solve lies between a control channel without memory, and one whose periods are so long that the network settles in each.
func (c *cheap) solve(slowness float64) Steady {
	if c.Control != DCCShared {
		return c.steady(slowness, 1)
	}
	q, open, closed := c.channel.activity, 1-c.FalseAlarm, 1-c.Detection
	fast := c.steady(slowness, c.controlFree())
	if c.channel.busy.blocks == nil || fast.Active == 0 {
		return fast
	}
	return fast.toward(c.steady(slowness, open).toward(c.steady(slowness, closed), q), c.controlSlowness(fast))
}

func (c *cheap) controlFree() float64 {
	return (1-c.channel.activity)*(1-c.FalseAlarm) + c.channel.activity*(1-c.Detection)
}

// steady is for a control channel that is usable with the same chance in each slot.
func (c *cheap) steady(slowness, usable float64) Steady {
	if c.Switch {
		return c.withEnded(c.solveSwitching(slowness, usable))
	}
	s, _ := c.fitted().solveTagged(c.kinds, usable)
	return c.withEnded(s)
}

// controlSlowness tags the control channel, with the connections as its chain.
func (c *cheap) controlSlowness(fast Steady) float64 {
	n := c.shrink(c.dataChannels() * controlStates / max(c.most(), controlStates))
	ends, room := fast.Ended/fast.Connections, n.most()
	if !(ends > 0) {
		return 0
	} else if _, free := n.verdict(); !n.Buffer { // Those that find no free channel end at once, and do not count.
		room = min(room, max(1, int(math.Round(free*float64(n.dataChannels())))))
		ends = min(ends, c.lightLoadEnds())
	}
	step := func(usable float64) *mat.Dense {
		return matrixOf(room+1, func(z int, row []float64) {
			scatter(row, 1, z, binomial(z, min(ends, 1), max(1-ends, 0), 1e-12), usable*n.handshake(float64(z)))
		})
	}
	mean := func(weights []float64) (sum float64) {
		for z, weight := range weights {
			sum += float64(z) * weight
		}
		return sum
	}
	k, open, closed := c.channel, 1-n.FalseAlarm, 1-n.Detection
	inBusy, afterBusy := k.busy.discountedBy(step(closed))
	inIdle, afterIdle := k.idle.discountedBy(step(open))
	start := stationary(compose(afterBusy, afterIdle))
	own := (mean(leftTimes(start, inBusy)) + mean(leftTimes(leftTimes(start, afterBusy), inIdle))) / (k.busy.mean + k.idle.mean)
	quick := mean(stationary(step(c.controlFree())))
	slow := (1-k.activity)*mean(stationary(step(open))) + k.activity*mean(stationary(step(closed)))
	if math.Abs(slow-quick) < 1e-9*quick {
		return 0
	}
	return min(max((own-quick)/(slow-quick), -0.5), 1)
}

// lightLoadEnds is the rate at which a connection ends that was given a channel declared free.
func (c *cheap) lightLoadEnds() float64 {
	if ends, _ := c.ending(); c.Switch {
		return ends
	}
	s := c.withEnded(c.tag(c.kinds, seizing{free: 1e-6}).Steady)
	return s.Ended / max(s.Connections+s.Dropped, 1e-300)
}

// solveMacroscopic leaves out the memory of the PUs, which matters little where an interval holds many packets.
func (c *cheap) solveMacroscopic() (Steady, error) {
	m, err := newMacroscopic(c.Network)
	if err != nil {
		return Steady{}, err
	}
	control := c.Network
	control.Activity = c.channel.activity
	busy, free := control.verdict()
	return c.finish(m.solveWith(c.Network, c.count(c.Network, 1-c.Detection, 1-c.FalseAlarm), busy, free)), nil
}
