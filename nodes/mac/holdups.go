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

// sawRisks adds the onsets and misses of some rounds to the inputs, less those that were to be expected.
func (n *Network) sawRisks(r *boundary.Rounds, rounds uint64) {
	if odds := &r.Odds; odds.ControlOnset > 0 || odds.ControlMiss > 0 {
		onsets := surprise(r.Onsets[0], rounds&r.AfterIdle[0], odds.ControlOnset)
		misses := surprise(^r.Busy[0], rounds&r.Present[0], odds.ControlMiss)
		for i := range n.groups {
			in, backlog := &n.groups[i].counts.Inputs, float64(n.groups[i].state.Waiting)
			in[boundary.ControlOnsets] += onsets
			in[boundary.ControlOnsetsByBacklog] += float64(onsets * backlog)
			in[boundary.ControlMisses] += misses
			in[boundary.ControlMissesByBacklog] += float64(misses * backlog)
		}
	}
	if r.Odds.DataOnset == nil || n.idle == n.Nodes {
		return
	}
	for w, held := range n.held {
		for ; held != 0; held &= held - 1 {
			channel := w<<6 + bits.TrailingZeros64(held)
			if trials := rounds & r.AfterIdle[channel]; trials != 0 {
				c, onsets := &n.connections[channel], surprise(r.Onsets[channel], trials, r.Odds.DataOnset[channel])
				n.sawOnsets(&n.nodes[c.Sender], onsets)
				n.sawOnsets(&n.nodes[c.Receiver], onsets)
			}
		}
	}
}

// surprise is the events among some trials, less their mean. It is 0 if their chance is not known.
func surprise(events, trials uint64, chance float64) float64 {
	if chance == 0 {
		return 0
	}
	return float64(bits.OnesCount64(events&trials)) - float64(chance*float64(bits.OnesCount64(trials)))
}

func (n *Network) sawOnsets(s *node, surprise float64) {
	if g := &n.groups[s.Group]; g.Queue > 0 {
		g.counts.Inputs[boundary.DataOnsetsByLoad] += float64(surprise * g.ArrivalRate)
		g.counts.Inputs[boundary.DataOnsetsByQueue] += float64(surprise * float64(s.Queue.Length))
	}
}

// reportOnsets tells of those that begin now.
func (n *Network) reportOnsets(r *boundary.Rounds) {
	for i := 0; r.Onsets[0]>>r.Round&1 != 0 && i < len(n.groups); i++ {
		r.OnBusyPeriod(0, boundary.Holdup{Class: i, Packets: n.groups[i].state.Waiting})
	}
	for w, held := range n.held {
		for ; held != 0; held &= held - 1 {
			if channel := w<<6 + bits.TrailingZeros64(held); r.Onsets[channel]>>r.Round&1 != 0 {
				for _, held := range n.holdups(channel) {
					r.OnBusyPeriod(channel, held)
				}
			}
		}
	}
}

// reportOffer tells of those that are under way on the channels from which that of a new connection was drawn.
func (n *Network) reportOffer(r *boundary.Rounds, taken int) {
	chance := 1 / float64(len(n.offer.best)+1)
	for _, held := range n.holdups(taken) {
		if n.pus.Has(taken) {
			r.OnOffer(taken, held, 1-chance)
		}
		for _, channel := range n.offer.best {
			if n.pus.Has(channel) {
				r.OnOffer(channel, held, -chance)
			}
		}
	}
}

// holdups are those of a connection's sender and receiver.
func (n *Network) holdups(channel int) (both [2]boundary.Holdup) {
	c := &n.connections[channel]
	for i, node := range [...]*node{&n.nodes[c.Sender], &n.nodes[c.Receiver]} {
		both[i] = boundary.Holdup{Class: int(node.Group), Unsent: c.Left}
		if g := &n.groups[node.Group]; g.Queue > 0 {
			both[i].Packets, both[i].Load = int64(node.Queue.Length), g.ArrivalRate
		}
	}
	return both
}
