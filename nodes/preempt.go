package nodes

import (
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
)

// Preempt deals with the connections whose channel is declared busy. They switch
// if they may and can; the rest pause or are dropped.
func (n *Network) Preempt(busy bitset.Set) {
	// A pause needs no work: Transmit passes over busy channels.
	if n.mac.Switch || !n.mac.Buffer {
		n.evict(busy)
	}
}

func (n *Network) evict(busy bitset.Set) {
	if n.mac.Switch && n.switchChannels(busy) || n.mac.Buffer {
		return
	}
	for w, b := range busy {
		for hit := n.held[w&63] & b; hit != 0; hit &= hit - 1 {
			n.counts.Dropped++
			n.disconnect(w<<6+bits.TrailingZeros64(hit), false)
		}
	}
}

// A priority is one number that sorts as the rule asks: the count of preemptions
// on top, then a rank that favours the lower node number. The lowest bits are
// left free to carry a channel through the sorting.
const (
	lastNode   = 1<<16 - 1
	preemption = (lastNode + 1) * maxChannels
)

func rank(node int) uint64 { return uint64(lastNode-node) * maxChannels }

// switchChannels moves preempted connections to vacant channels, by priority, and
// reports whether all of them found one.
func (n *Network) switchChannels(busy bitset.Set) bool {
	hits, vacant, priorities := n.hit[:0], 0, n.priority
	for w, b := range busy {
		held := n.held[w&63]
		n.targets[w&63] = n.data[w&63] &^ (held | b)
		vacant += bits.OnesCount64(n.targets[w&63])
		for hit := held & b; hit != 0; hit &= hit - 1 {
			channel := (w<<6 + bits.TrailingZeros64(hit)) & (maxChannels - 1)
			priority := &priorities[n.senders[channel]]
			*priority += preemption
			hits = append(hits, *priority|uint64(channel))
		}
	}
	// When all can move, their order makes no difference.
	all := len(hits) <= vacant
	if !all {
		hits = highest(hits, vacant)
	}
	for i, hit := range hits {
		from, to := int(hit&(maxChannels-1)), n.takeTarget(vacant-i)&(maxChannels-1)
		n.senders[to] = n.senders[from]
		n.timers[to], n.timers[from] = n.timers[from], 0
		n.held.flip(from)
		n.held.flip(to)
	}
	return all
}

// takeTarget removes one of the count channels in targets, and returns it.
func (n *Network) takeTarget(count int) int {
	if first := n.targets[0]; n.mac.ChannelsAlike && first != 0 {
		n.targets[0] &= first - 1
		return bits.TrailingZeros64(first)
	}
	return n.drawTarget(count)
}

func (n *Network) drawTarget(count int) int {
	return bitset.Set(n.targets[:n.words]).Take(n.stream.Below(count))
}

// highest returns the k highest priorities, and reorders its argument.
func highest(priorities []uint64, k int) []uint64 {
	if k > 8 {
		slices.Sort(priorities)
		return priorities[len(priorities)-k:]
	}
	for i := range k {
		best := priorities[i]
		for j := i + 1; j < len(priorities); j++ {
			best, priorities[j] = max(best, priorities[j]), min(best, priorities[j])
		}
		priorities[i] = best
	}
	return priorities[:k]
}
