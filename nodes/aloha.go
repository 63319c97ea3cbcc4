package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// Contend gives each idle node with a packet its chance to send a request, and
// reports whether any did. If so, Handshake must follow.
func (n *Network) Contend() bool { return !n.requests.Skip(n.roster.contending) }

// Handshake returns the node whose request succeeds, or −1.
func (n *Network) Handshake() int {
	place := n.requests.Only(n.roster.contending)
	if place < 0 || n.errored() {
		return -1
	}
	if n.mac.Terminate && n.errored() {
		return -1 // This error model exposes a handshake twice.
	}
	winner := int(n.roster.order[place])
	switch n.mac.Control {
	case DCC:
	case DCCShared:
		if n.busy.has(0) {
			return -1
		}
	case HCC:
		// Only a lone request needs to know the slot's hop channel.
		n.hop = n.stream.Below(n.channels)
		if n.busy.has(n.hop) || n.held.has(n.hop) {
			return -1
		}
		n.receiver = n.otherThan(winner, len(n.links))
		if !n.roster.isIdle(n.receiver) {
			return -1
		}
	}
	return winner
}

func (n *Network) errored() bool { return n.mac.Error > 0 && n.errors.Count(1) > 0 }

// otherThan draws a node other than the given one from the first places of the roster.
func (n *Network) otherThan(node, places int) int {
	place := n.stream.Below(places - 1)
	if place == int(n.roster.place[node]) {
		place = places - 1
	}
	return int(n.roster.order[place])
}

// SetUp gives the winner of the handshake a connection, if it can have one.
func (n *Network) SetUp(winner int) {
	if n.mac.Control == HCC {
		n.connect(winner, n.receiver, n.hop)
		return
	}
	if n.roster.idle < 2 || n.connections == n.channels-1 {
		return
	}
	count := 0
	if n.mac.Choice != AnyChannel {
		count = n.findUnheld(&n.busy)
	}
	if count == 0 && n.mac.Choice != OnlyFree {
		count = n.findUnheld(&n.held)
	}
	if count > 0 {
		n.connect(winner, n.otherThan(winner, n.roster.idle), n.takeTarget(count))
	}
}

// findUnheld puts the unheld data channels outside except into targets, and counts them.
func (n *Network) findUnheld(except *channelSet) (count int) {
	for w := range n.words {
		n.targets[w&63] = n.data[w&63] &^ (n.held[w&63] | except[w&63])
		count += bits.OnesCount64(n.targets[w&63])
	}
	return count
}

// takeTarget removes one of the count channels in targets, and returns it.
func (n *Network) takeTarget(count int) int {
	if !n.mac.ChannelsAlike {
		return bitset.Set(n.targets[:n.words]).Take(n.stream.Below(count))
	}
	w := 0
	for n.targets[w] == 0 {
		w++
	}
	first := n.targets[w]
	n.targets[w] &= first - 1
	return channelAt(w, first)
}
