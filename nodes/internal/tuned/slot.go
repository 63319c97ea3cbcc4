package tuned

import "github.com/osasim/osasim/internal/boundary"

// Run goes through slots whose rounds have been sensed. The loop stands here, where its steps can be inlined.
func (n *Network) Run(r *boundary.Rounds, slots int64) {
	if n.queues == nil && !n.reacts && n.spectrum.channels <= narrow && r.Interval == 1 {
		n.runBuffered(r, int(slots))
		return
	}
	coasts := n.coasts && r.Interval == 1 && n.see == nil
	for ; slots > 0; slots-- {
		if coasts {
			slots -= n.coast(r, slots-1)
		}
		n.Arrive() // 1. Arrivals.

		if r.Standing == 0 {
			r.Round, r.Standing = r.Round+1, r.Interval
			if r.AnyOnset>>(r.Round&63)&1 != 0 {
				n.reportOnsets(r)
			}
			n.Hear(r.BusySets, r.Round) // 2 and 3. The PUs advance, and sensing gives its verdict.
			n.Preempt()                 // 4. Preemption.
		}
		r.Standing--

		if r.AnyMissed>>(r.Round&63)&1 != 0 { // 5. Data and contention.
			n.Interfere(r.MissedSets[r.Round*r.Words:][:r.Words])
		}
		due, winner := n.Transmit(), -1
		if n.Contend() {
			winner = n.Handshake()
		}
		if due {
			n.Complete() // 6. Completion.
		}
		if winner >= 0 {
			n.SetUp(winner)
			if r.OnOffer != nil { // 7. Set-up.
				n.reportOffer(r, winner)
			}
		}
	}
}

// runBuffered is Run for saturated nodes that only pause, on a narrow band. Most of its slots make no call.
func (n *Network) runBuffered(r *boundary.Rounds, slots int) {
	first := r.Round + 1
	missed := r.AnyMissed >> (first & 63)
	for i, busy := range r.BusySets[first:][:slots] {
		n.spectrum.busy[0] = busy
		if missed&1 != 0 {
			n.Interfere(r.MissedSets[first+i:][:1])
		}
		missed >>= 1
		due, winner := n.timers.addSendingNarrow(&n.spectrum), -1
		n.countSlot(due)
		if n.Contend() {
			winner = n.Handshake()
		}
		if due {
			n.Complete()
		}
		if winner >= 0 {
			n.SetUp(winner)
		}
	}
	r.Round += slots
}
