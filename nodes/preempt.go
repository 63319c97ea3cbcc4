package nodes

import "math/bits"

// Hear gives all nodes the verdict of a sensing round: the set of channels declared
// busy, which is the round-th of those that lie end to end in sets.
func (n *Network) Hear(sets []uint64, round int) {
	if n.words == 1 {
		n.busy[0] = sets[round]
	} else {
		copy(n.busy[:n.words], sets[round*n.words:])
	}
}

// Preempt deals with the connections whose channel is declared busy. They switch
// if they may and can; the rest pause or are dropped. A pause needs no work, since
// Transmit passes over busy channels.
func (n *Network) Preempt() {
	if n.mac.Switch || !n.mac.Buffer {
		n.evict()
	}
}

func (n *Network) evict() {
	if n.mac.Switch && n.switchChannels() || n.mac.Buffer {
		return
	}
	for w := range n.words {
		for hit := n.held[w&63] & n.busy[w&63]; hit != 0; hit &= hit - 1 {
			n.counts.Dropped++
			n.disconnect(channelAt(w, hit), false)
		}
	}
}

// channelAt is the lowest channel in a word of a set. The mask changes nothing,
// but shows the compiler that the channel is in bounds.
func channelAt(w int, word uint64) int {
	return (w<<6 + bits.TrailingZeros64(word)) & (maxChannels - 1)
}
