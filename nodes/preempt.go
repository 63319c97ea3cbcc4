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
	if n.mac.Switch {
		n.switchChannels(busy)
	}
	if n.mac.Buffer {
		return
	}
	for w, held := range n.held {
		for hit := held & busy[w]; hit != 0; hit &= hit - 1 {
			n.counts.Dropped++
			n.disconnect(w<<6+bits.TrailingZeros64(hit), false)
		}
	}
}

// A priority is one number that sorts as the rule asks: the count of preemptions
// above, and below it a rank that favours the lower node number.
const (
	rankMask   = 1<<16 - 1
	preemption = rankMask + 1
)

// rank is its own inverse.
func rank(node int) int64 { return int64(rankMask - node) }

func (n *Network) switchChannels(busy bitset.Set) {
	hits, free := 0, 0
	for w, held := range n.held {
		n.targets[w] = n.data[w] &^ held &^ busy[w]
		free += bits.OnesCount64(n.targets[w])
		for hit := held & busy[w]; hit != 0; hit &= hit - 1 {
			priority := &n.priority[n.senders[w<<6+bits.TrailingZeros64(hit)]]
			*priority += preemption
			n.hit[hits] = *priority
			hits++
		}
	}
	// When all can move, their order makes no difference.
	moves := min(hits, free)
	if moves < hits {
		bringForward(n.hit[:hits], moves)
	}
	for i, priority := range n.hit[:moves] {
		sender := rank(int(priority & rankMask))
		l := &n.links[sender]
		from, to := int(l.Channel), n.targets.Take(n.stream.Below(free-i))
		n.timers.wind(to, n.timers.left(from))
		n.timers.stop(from)
		n.held.Remove(from)
		n.held.Add(to)
		n.senders[to], l.Channel = int32(sender), int32(to)
	}
}

// bringForward moves the k highest priorities to the front.
func bringForward(priorities []int64, k int) {
	if k > 8 {
		slices.Sort(priorities)
		slices.Reverse(priorities)
		return
	}
	for i := range k {
		best := priorities[i]
		for j := i + 1; j < len(priorities); j++ {
			best, priorities[j] = max(best, priorities[j]), min(best, priorities[j])
		}
		priorities[i] = best
	}
}
