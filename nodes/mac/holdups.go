package mac

import (
	"math/bits"

	"github.com/osasim/osasim/internal/boundary"
)

// These tell the estimator which busy periods hold up packets. They watch the run, and never change it.

// untilOnset is the slots before a watched busy period begins on channel 0, or on a held channel.
func (m *machine) untilOnset(r *boundary.Rounds, from uint) int64 {
	onsets := r.Onsets[0]
	for w, held := range m.net.held {
		for ; held != 0; held &= held - 1 {
			onsets |= r.Onsets[w<<6+bits.TrailingZeros64(held)]
		}
	}
	return int64(bits.TrailingZeros64(onsets >> from))
}

// reportOnsets tells of those that begin now.
func (n *Network) reportOnsets(r *boundary.Rounds) {
	if r.Onsets[0]>>r.Round&1 != 0 {
		waiting := int64(0)
		for i := range n.groups {
			waiting += n.groups[i].state.Waiting
		}
		r.OnBusyPeriod(0, boundary.Holdup{Packets: waiting})
	}
	for w, held := range n.held {
		for ; held != 0; held &= held - 1 {
			if channel := w<<6 + bits.TrailingZeros64(held); r.Onsets[channel]>>r.Round&1 != 0 {
				r.OnBusyPeriod(channel, n.holdup(channel))
			}
		}
	}
}

// reportOffer tells of those that are under way on the channels from which that of a new connection was drawn.
func (n *Network) reportOffer(r *boundary.Rounds, taken int) {
	held, chance := n.holdup(taken), 1/float64(len(n.offer.best)+1)
	if n.pus.Has(taken) {
		r.OnOffer(taken, held, 1-chance)
	}
	for _, channel := range n.offer.best {
		if n.pus.Has(channel) {
			r.OnOffer(channel, held, -chance)
		}
	}
}

func (n *Network) holdup(channel int) boundary.Holdup {
	c := &n.connections[channel]
	h := boundary.Holdup{Unsent: c.Left}
	for _, node := range [...]int32{c.Sender, c.Receiver} {
		if n.groups[n.nodes[node].Group].Queue > 0 {
			h.Packets += int64(n.nodes[node].Queue.Length)
		}
	}
	return h
}
