package mac

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/policy"
)

// Pair connects a node to an idle receiver that is drawn, on an unheld data channel by mac.channel_choice. It reports
// false if the node is no longer idle, or if a receiver or a channel is lacking.
func (n *Network) Pair(sender int) bool {
	if !n.rules.Chooses {
		n.breach("it calls Pair; set Chooses in its definition")
	}
	if !n.Idle(sender) || n.idle < 2 || !n.offerForSetUp() {
		return false
	}
	receiver := n.Other(sender)
	for n.nodes[receiver].Engaged {
		receiver = n.Other(sender)
	}
	channel := n.offer.take(n.stream)
	n.Connect(sender, receiver, channel)
	if n.rounds != nil && n.rounds.OnOffer != nil {
		n.reportOffer(n.rounds, channel)
	}
	return true
}

// An offer is the channels that connections may choose from.
type offer struct {
	policy  policy.Policy
	applies bool       // the policy does, to these channels
	left    bitset.Set // those not yet taken
	best    []int      // those of them that are drawn from
	scratch bitset.Set
}

func newOffer(s *boundary.Setup) offer {
	words := bitset.Words(s.Channels)
	o := offer{left: pad.Make[uint64](words), scratch: pad.Make[uint64](words)}
	if start := policy.Lookup(s.Policy); start != nil {
		told := policy.Network{Channels: s.Channels, History: s.History}
		for _, c := range s.Classes {
			told.Packet += c.MeanLength * float64(c.Nodes) / float64(s.Nodes()) / float64(s.Interval)
			told.Pauses = told.Pauses || s.Buffer && c.TimeOut != 1
		}
		o.policy = start(told)
	}
	return o
}

func (n *Network) tellPolicy() {
	for w, data := range n.data {
		n.offer.scratch[w] = data &^ n.busy[w]
	}
	n.offer.policy.Hear(policy.Channels(n.offer.scratch))
}

// offerUnheld offers the unheld data channels outside a set, and returns how many they are.
func (n *Network) offerUnheld(except bitset.Set, byPolicy bool) (count int) {
	o := &n.offer
	for w, data := range n.data {
		o.left[w] = data &^ (n.held[w] | except[w])
		count += bits.OnesCount64(o.left[w])
	}
	o.best, o.applies = o.best[:0], byPolicy && o.policy != nil
	return count
}

func (n *Network) offerVacant() int { return n.offerUnheld(n.busy, true) }

func (n *Network) offerForSetUp() bool {
	return !n.setup.AnyChannel && n.offerVacant() > 0 || !n.setup.OnlyFree && n.offerUnheld(n.held, false) > 0
}

func (o *offer) take(stream *random.Stream) int {
	if len(o.best) == 0 && o.applies {
		copy(o.scratch, o.left)
		o.policy.Narrow(policy.Channels(o.scratch))
		for w := range o.scratch {
			o.scratch[w] &= o.left[w]
		}
		o.best = o.scratch.AppendTo(o.best)
	}
	if len(o.best) == 0 { // A policy that keeps none prefers none.
		o.best = o.left.AppendTo(o.best)
	}
	i, last := stream.Below(len(o.best)), len(o.best)-1
	channel := o.best[i]
	o.best[i], o.best = o.best[last], o.best[:last]
	o.left.Remove(channel)
	return channel
}
