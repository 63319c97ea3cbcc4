package tuned

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// switchAmongAlike is switchChannels for channels of one law and no memory.
//
// A connection stays where it is, and its channel and the vacant one trade names for
// the slot: the next slot is drawn afresh, and cannot tell. Moving connections one by
// one would double the cost of a slot.
func (n *Network) switchAmongAlike() bool {
	s := &n.spectrum
	var preempted int
	if s.channels <= narrow { // The same as below, without its loops.
		hit, vacant := s.held[0]&s.busy[0], s.data[0]&^(s.held[0]|s.busy[0])
		preempted, n.offered.set[0], n.offered.count = bits.OnesCount64(hit), vacant, bits.OnesCount64(vacant)
		if n.priorities.recent.add(0, hit).anyFull() {
			n.settleAllPreemptions()
		}
		if preempted <= n.offered.count {
			n.traded, s.busy[0] = preempted, s.busy[0]&^hit
			return true
		}
	} else {
		preempted = n.countPreemptions()
		s.listVacant(&n.offered)
	}
	n.traded = min(preempted, n.offered.count)
	if n.traded == preempted {
		for w := range s.words {
			*s.busy.word(w) &^= *s.held.word(w)
		}
		return true
	}
	if n.traded > 0 {
		for _, first := range n.firstInLine(n.traded) {
			s.busy.flip(first.channel())
		}
	}
	return false
}

// tradedAmong counts the channels of a set that are in use under another name in this slot.
func (n *Network) tradedAmong(set bitset.Set) (count int) {
	for w, left := 0, n.traded; left > 0; w++ {
		for rest := *n.offered.set.word(w); left > 0 && rest != 0; rest, left = rest&(rest-1), left-1 {
			count += bits.OnesCount64(rest & -rest & set[w])
		}
	}
	return count
}
