package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// Contend gives each idle node with a packet its chance to send a request, and
// reports whether any did. If so, Handshake must follow.
func (n *Network) Contend() bool { return !n.requests.Skip(n.roster.contending) }

// Handshake returns the node whose request succeeds, or −1.
func (n *Network) Handshake(busy bitset.Set) int {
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
		if busy.Has(0) {
			return -1
		}
	case HCC:
		// Only a lone request needs to know the slot's hop channel.
		n.hop = n.stream.Below(n.channels)
		if busy.Has(n.hop) || n.held.has(n.hop) {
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
func (n *Network) SetUp(winner int, busy bitset.Set) {
	if n.mac.Control == HCC {
		n.connect(winner, n.receiver, n.hop)
		return
	}
	if n.roster.idle < 2 || n.connections == n.channels-1 {
		return
	}
	count := 0
	if n.mac.Choice != AnyChannel {
		count = n.findUnheld(busy)
	}
	if count == 0 && n.mac.Choice != OnlyFree {
		count = n.findUnheld(n.held[:n.words])
	}
	if count > 0 {
		n.connect(winner, n.otherThan(winner, n.roster.idle), n.takeTarget(count))
	}
}

// findUnheld puts the unheld data channels outside except into targets, and counts them.
func (n *Network) findUnheld(except bitset.Set) (count int) {
	for w, barred := range except {
		n.targets[w&63] = n.data[w&63] &^ (n.held[w&63] | barred)
		count += bits.OnesCount64(n.targets[w&63])
	}
	return count
}
