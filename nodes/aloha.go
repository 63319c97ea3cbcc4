package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// Contend gives each idle node with a packet its chance to send a request. It
// returns the node whose handshake succeeds, or −1.
func (n *Network) Contend(busy bitset.Set) int {
	if n.requests.Skip(n.roster.contending) {
		return -1
	}
	return n.handshake(busy)
}

func (n *Network) handshake(busy bitset.Set) int {
	place := n.requests.Only(n.roster.contending)
	if place < 0 || n.errors.Count(1) > 0 {
		return -1
	}
	if n.mac.Terminate && n.errors.Count(1) > 0 {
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
		if busy.Has(n.hop) || n.held.Has(n.hop) {
			return -1
		}
		n.receiver = n.otherThan(winner, len(n.links))
		if !n.roster.isIdle(n.receiver) {
			return -1
		}
	}
	return winner
}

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
		count = n.findUnheld(n.held)
	}
	if count > 0 {
		n.connect(winner, n.otherThan(winner, n.roster.idle), n.targets.Take(n.stream.Below(count)))
	}
}

// findUnheld puts the unheld data channels outside except into targets, and counts them.
func (n *Network) findUnheld(except bitset.Set) (count int) {
	for w, held := range n.held {
		n.targets[w] = n.data[w] &^ held &^ except[w]
		count += bits.OnesCount64(n.targets[w])
	}
	return count
}
