package nodes

import (
	"math/bits"
	"slices"
)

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
//
// Among alike channels a connection stays where it is, and its channel and the
// vacant one trade names for the slot: the next slot is drawn afresh, and cannot
// tell. Moving them one by one would double the cost of a slot.
func (n *Network) switchChannels() bool {
	// The usual case on a narrow band, without the loops below.
	if hit, room := n.held[0]&n.busy[0], n.data[0]&^(n.held[0]|n.busy[0]); n.channels <= 16 && n.mac.ChannelsAlike {
		if hits := bits.OnesCount64(hit); hits <= bits.OnesCount64(room) {
			n.targets[0], n.traded, n.busy[0] = room, hits, n.busy[0]&^hit
			if n.strikes.tick(0, hit)&ringing != 0 {
				n.settleAllStrikes()
			}
			return true
		}
	}

	hits, vacant := 0, 0
	var full uint64
	for w := range n.words {
		held, busy := n.held[w&63], n.busy[w&63]
		n.targets[w&63] = n.data[w&63] &^ (held | busy)
		hits, vacant = hits+bits.OnesCount64(held&busy), vacant+bits.OnesCount64(n.targets[w&63])
		for group := 4 * w; held != 0; group, held, busy = group+1, held>>16, busy>>16 {
			full |= n.strikes.tick(group, held&busy)
		}
	}
	if full&ringing != 0 {
		n.settleAllStrikes()
	}
	if n.mac.ChannelsAlike {
		if n.traded = min(hits, vacant); hits <= vacant {
			for w := range n.words {
				n.busy[w&63] &^= n.held[w&63]
			}
			return true
		}
	}
	if min(hits, vacant) > 0 {
		n.switchByPriority(vacant)
	}
	return hits <= vacant
}

func (n *Network) switchByPriority(vacant int) {
	hits, priorities := n.hit[:0], n.priority
	for w := range n.words {
		for hit := n.held[w&63] & n.busy[w&63]; hit != 0; hit &= hit - 1 {
			c := channelAt(w, hit)
			hits = append(hits, priorities[n.senders[c]]+uint64(n.strikes[c])*preemption+uint64(c))
		}
	}
	if len(hits) > vacant { // When all can move, their order makes no difference.
		hits = highest(hits, vacant)
	}
	for i, hit := range hits {
		from := int(hit & (maxChannels - 1))
		if n.mac.ChannelsAlike {
			n.busy.flip(from)
			continue
		}
		to := n.takeTarget(vacant-i) & (maxChannels - 1)
		n.senders[to] = n.senders[from]
		n.timers[to], n.timers[from] = n.timers[from], 0
		n.strikes[to], n.strikes[from] = n.strikes[from], 0
		n.held.flip(from)
		n.held.flip(to)
	}
}

// settleStrikes adds the preemptions counted on a channel to its sender's priority.
func (n *Network) settleStrikes(channel int) {
	if n.mac.Switch {
		n.priority[n.senders[channel]] += uint64(n.strikes[channel]) * preemption
		n.strikes[channel] = 0
	}
}

func (n *Network) settleAllStrikes() {
	for channel := range n.channels {
		n.settleStrikes(channel)
	}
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
