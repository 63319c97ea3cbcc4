package tuned

import (
	"math/bits"

	"github.com/osasim/osasim/policy"
)

// offerChannels lists the channels that a DCC handshake may be given, and reports whether there is one.
func (n *Network) offerChannels() bool {
	if n.mac.Choice == AnyChannel {
		n.spectrum.listUnheld(&n.offered)
	} else if n.offerVacant(); n.offered.count == 0 && n.mac.Choice == PreferFree {
		n.spectrum.listUnheld(&n.offered)
		n.chooser.applies = false
	}
	return n.offered.count > 0
}

func (n *Network) offerVacant() {
	n.spectrum.listVacant(&n.offered)
	n.chooser.applies, n.chooser.best.count = n.chooser.Policy != nil, 0
}

// chooseChannel takes one of the channels on offer, for a new connection or for one that switches.
func (n *Network) chooseChannel() int {
	switch {
	case n.mac.ChannelsAlike:
		return n.offered.takeFirst() // It is as good as any, and needs no draw.
	case n.chooser.applies:
		return n.chooseByPolicy()
	}
	return n.offered.take(n.stream.Below(n.offered.count))
}

// A chooser is a policy at work.
type chooser struct {
	policy.Policy
	applies bool // to the channels on offer
	best    shortlist
	free    channelSet
}

func (c *chooser) hear(s *spectrum) {
	for w := range s.words {
		*c.free.word(w) = *s.data.word(w) &^ *s.busy.word(w)
	}
	c.Hear(c.free[:s.words])
}

func (n *Network) chooseByPolicy() int {
	best, words := &n.chooser.best, n.spectrum.words
	if best.count == 0 {
		copy(best.set[:words], n.offered.set[:words])
		n.chooser.Narrow(best.set[:words])
		for w := range words {
			*best.set.word(w) &= *n.offered.set.word(w)
			best.count += bits.OnesCount64(*best.set.word(w))
		}
		if best.count == 0 { // A policy that keeps none prefers none.
			*best = n.offered
		}
	}
	var channel int
	if best.count == 1 {
		channel = best.takeFirst()
	} else {
		channel = best.take(n.stream.Below(best.count))
	}
	n.offered.remove(channel)
	return channel
}
