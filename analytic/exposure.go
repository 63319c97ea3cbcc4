package analytic

// A reshuffle gives the chances, in a slot, that a channel changes hands.
type reshuffle struct {
	stays   float64 // a connection that is hit pauses where it is
	movedTo float64 // an unheld channel that is declared free takes a connection that was hit
	seized  seizing // an unheld channel gets a new connection
}

// A holding sums, over the data channels, what a reshuffle leads to.
type holding struct {
	active, interfering, hits float64
	openFree, openBusy        float64 // unheld at set-up, by verdict
}

// hold follows one channel of each kind, as tag does for a MAC that does not switch.
func (c *cheap) hold(r reshuffle) (h holding) {
	type state struct{ busy, goesOn float64 } // the chances of a busy verdict, and that a connection outlives a sent slot
	_, goesOn := c.endingAt(c.Finish)
	withPU, without := state{c.Detection, goesOn}, state{c.FalseAlarm, goesOn}
	if c.Retransmit {
		_, withPU.goesOn = c.endingAt(0)
	}
	driftOf := func(s state) drift {
		kept := s.goesOn * (1 - r.seized.free)
		gain := (1-s.busy)*(r.movedTo*kept+r.seized.free) + s.busy*r.seized.busy
		return drift{gain, 1 - (1-s.busy)*(1-r.movedTo)*kept - s.busy*r.stays*(1-r.seized.busy)}
	}
	for _, k := range c.kinds {
		count := float64(k.count)
		add := func(s state, share, held float64) (active float64) {
			active = count * (1 - s.busy) * (held + (share-held)*r.movedTo)
			h.active += active
			h.hits += count * s.busy * held
			h.openFree += count*(1-s.busy)*share - active*s.goesOn
			h.openBusy += count * s.busy * (share - held*r.stays)
			return active
		}
		inBusy, inIdle := k.follow(driftOf(withPU), driftOf(without))
		h.interfering += add(withPU, k.activity, inBusy)
		add(without, 1-k.activity, inIdle)
	}
	return h
}

// expose finds the reshuffle that gives these means, and returns the share of sent slots that go over a PU. Connections
// gather on the channels whose idle periods are long, which the number of free channels alone cannot show.
func (c *cheap) expose(s Steady) float64 {
	const rounds, halvings, tiny = 6, 24, 1e-300
	paused := s.Connections - s.Active
	h := holding{hits: paused + s.Dropped + s.Active, openFree: float64(c.dataChannels()), openBusy: float64(c.dataChannels())}
	for range rounds {
		onBusy := min(1, (paused+s.Dropped)/max(h.hits, tiny)) // A set-up finds no free channel as often as a hit does.
		if c.AnyChannel {
			onBusy = h.openBusy / max(h.openFree+h.openBusy, tiny)
		}
		r := reshuffle{
			stays:  min(1, paused/max(h.hits, tiny)),
			seized: seizing{min(1, s.Ended*(1-onBusy)/max(h.openFree, tiny)), min(1, s.Ended*onBusy/max(h.openBusy, tiny))},
		}
		low, high := 0.0, 1.0
		for range halvings {
			r.movedTo = (low + high) / 2
			h = c.hold(r)
			if h.active < s.Active {
				low = r.movedTo
			} else {
				high = r.movedTo
			}
		}
	}
	return ratio(h.interfering, h.active)
}
