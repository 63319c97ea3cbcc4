package tuned

import "github.com/osasim/osasim/internal/boundary"

// These tell the estimator which busy periods hold up packets. They watch the run, and never change it.

// reportOnsets tells of those that begin now.
func (n *Network) reportOnsets(r *boundary.Rounds) {
	if n.mac.Control != HCC && r.Onsets[0]>>r.Round&1 != 0 {
		r.OnBusyPeriod(0, boundary.Holdup{Packets: n.queues.waiting})
	}
	for c := range n.spectrum.held.all(n.spectrum.words) {
		if r.Onsets[c]>>r.Round&1 != 0 {
			r.OnBusyPeriod(c, n.holdup(c))
		}
	}
}

// reportOffer tells of those that are under way on the channels from which the winner's was drawn.
func (n *Network) reportOffer(r *boundary.Rounds, winner int) {
	missed := r.AnyMissed>>(r.Round&63)&1 != 0
	if n.roster.isIdle(winner) || !missed && n.mac.Choice != AnyChannel && !n.spectrum.busy.has(n.newest) {
		return // There was no set-up, or all were declared free and no PU was missed.
	}
	held, chance := n.holdup(n.newest), 1/float64(n.offered.count+1)
	if r.Present[n.newest]>>r.Round&1 != 0 {
		r.OnOffer(n.newest, held, 1-chance)
	}
	for c := range n.offered.set.all(n.spectrum.words) {
		if r.Present[c]>>r.Round&1 != 0 {
			r.OnOffer(c, held, -chance)
		}
	}
}

func (n *Network) holdup(channel int) boundary.Holdup {
	l, fifos := n.linkOn(channel), n.queues.fifos
	return boundary.Holdup{
		Load:    1,
		Packets: int64(fifos[n.senders[channel]].Size + fifos[l.Receiver].Size), Unsent: l.Length - n.progress(channel),
	}
}
