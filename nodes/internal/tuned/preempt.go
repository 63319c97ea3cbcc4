package tuned

import "github.com/osasim/osasim/internal/boundary"

// Hear gives all nodes the verdict of a sensing round: the set of channels declared
// busy, which is the round-th of those that lie end to end in sets.
func (n *Network) Hear(sets []uint64, round int) { n.spectrum.hear(sets, round) }

// Preempt deals with the connections whose channel is declared busy. They switch
// if they may and can; the rest pause or are dropped. A pause needs no work, since
// Transmit passes over busy channels.
func (n *Network) Preempt() {
	if n.reacts {
		n.react()
	}
}

func (n *Network) react() {
	if n.chooser.Policy != nil {
		n.chooser.hear(&n.spectrum)
	}
	allMoved := false
	if n.mac.Switch && n.mac.ChannelsAlike {
		allMoved = n.switchAmongAlike()
	} else if n.mac.Switch {
		allMoved = n.switchChannels()
	}
	switch {
	case n.pauses != nil:
		n.timeOut()
	case !allMoved && !n.mac.Buffer:
		n.sawVerdicts()
		for channel := range n.spectrum.preempted() {
			n.drop(channel)
		}
	}
}

func (n *Network) drop(channel int) {
	n.counts.Dropped++
	n.disconnect(channel, boundary.Drop)
}

// pauses count the slots in a row that each connection has waited.
type pauses struct {
	Waited []int64 // by channel, where it is in Paused
	Paused []uint64
}

func (n *Network) timeOut() {
	p, s := n.pauses, &n.spectrum
	for w, before := range p.Paused {
		p.Paused[w] = *s.held.word(w) & *s.busy.word(w)
		for rest := p.Paused[w]; rest != 0; rest &= rest - 1 {
			c := lowestIn(w, rest)
			p.Waited[c] = 1 + p.Waited[c]*int64(before>>(c&63)&1)
			if p.Waited[c] == n.mac.TimeOut {
				n.drop(c)
				p.Paused[w] &^= rest & -rest
			}
		}
	}
}

// switchChannels moves preempted connections to vacant channels, by priority, and
// reports whether all of them found one.
func (n *Network) switchChannels() bool {
	preempted := n.countPreemptions()
	n.offerVacant()
	vacant := n.offered.count
	if preempted > 0 && vacant > 0 {
		for _, first := range n.firstInLine(vacant) {
			n.move(first.channel(), n.chooseChannel())
		}
	}
	return preempted <= vacant
}
