package tuned

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/pad"
)

// A standing is one number that sorts as the rule of priority asks: the count of
// preemptions on top, then a rank that favours the lower node number. The lowest bits
// are left free to carry a channel through the sorting.
type standing uint64

const (
	lastNode      = 1<<16 - 1
	onePreemption = (lastNode + 1) * maxChannels
	oneLap        = 1 << 63
)

func (s standing) channel() int { return inBounds(int(s)) }

// priorities count how often each sender has been preempted. The count is kept by
// channel at first, where one addition serves eight connections.
type priorities struct {
	settled []standing // by node
	laps    []int64    // by node: how often its count has outgrown a standing; nil until one does
	line    []standing // scratch
	recent  byteCounters
}

func newPriorities(channels, nodes int) priorities {
	p := priorities{settled: pad.Make[standing](nodes), line: pad.Make[standing](channels)}
	for node := range p.settled {
		p.settled[node] = standing(lastNode-node) * maxChannels
	}
	return p
}

// countPreemptions counts one for each connection whose channel is declared busy, and returns how many they are.
func (n *Network) countPreemptions() (preempted int) {
	var counters eightCounters
	for w := range n.spectrum.words {
		hit := *n.spectrum.held.word(w) & *n.spectrum.busy.word(w)
		preempted += bits.OnesCount64(hit)
		// Going by held, which changes slowly, keeps the loop's length predictable.
		for group, held := 4*w, *n.spectrum.held.word(w); held != 0; group, held, hit = group+1, held>>16, hit>>16 {
			counters |= n.priorities.recent.add(group, hit)
		}
	}
	if counters.anyFull() {
		n.settleAllPreemptions()
	}
	return preempted
}

// firstInLine returns the preempted connections of highest priority, as many as there are places.
func (n *Network) firstInLine(places int) []standing {
	p := &n.priorities
	if p.laps != nil {
		return n.firstInLineByLaps(places)
	}
	line, settled := p.line[:0], p.settled
	for c := range n.spectrum.preempted() {
		line = append(line, settled[n.senders[c]]+standing(p.recent[c])*onePreemption+standing(c))
	}
	if len(line) <= places && n.chooser.Policy == nil {
		return line // When all can move, and to any channel, their order makes no difference.
	}
	return highest(line, min(places, len(line)))
}

// settlePreemptions hands the count on a channel to its sender.
func (n *Network) settlePreemptions(channel int) {
	if p := &n.priorities; n.mac.Switch {
		sender := n.senders[channel]
		p.settled[sender] += standing(p.recent[channel]) * onePreemption
		p.recent[channel] = 0
		if p.settled[sender] >= oneLap {
			p.lap(sender)
		}
	}
}

func (p *priorities) lap(node uint16) {
	if p.laps == nil {
		p.laps = make([]int64, len(p.settled))
	}
	p.settled[node] -= oneLap
	p.laps[node]++
}

// firstInLineByLaps is firstInLine for the rest of a run in which a node was preempted 2^35 times.
func (n *Network) firstInLineByLaps(places int) []standing {
	p := &n.priorities
	line := p.line[:0]
	for c := range n.spectrum.preempted() {
		n.settlePreemptions(c)
		line = append(line, p.settled[n.senders[c]]+standing(c))
	}
	slices.SortFunc(line, func(a, b standing) int {
		return cmp.Or(cmp.Compare(p.laps[n.senders[b.channel()]], p.laps[n.senders[a.channel()]]), cmp.Compare(b, a))
	})
	return line[:min(len(line), places)]
}

func (n *Network) settleAllPreemptions() {
	for channel := range n.spectrum.channels {
		n.settlePreemptions(channel)
	}
}

// highest returns the k highest standings, in order, and reorders its argument.
func highest(line []standing, k int) []standing {
	if k > 8 {
		slices.Sort(line)
		slices.Reverse(line)
		return line[:k]
	}
	for i := range k {
		best := line[i]
		for j := i + 1; j < len(line); j++ {
			best, line[j] = max(best, line[j]), min(best, line[j])
		}
		line[i] = best
	}
	return line[:k]
}
