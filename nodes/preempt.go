package nodes

// Hear gives all nodes the verdict of a sensing round: the set of channels declared
// busy, which is the round-th of those that lie end to end in sets. It is for the engine.
func (n *Network) Hear(sets []uint64, round int) { n.spectrum.hear(sets, round) }

// Preempt deals with the connections whose channel is declared busy. They switch
// if they may and can; the rest pause or are dropped. A pause needs no work, since
// Transmit passes over busy channels. It is for the engine.
func (n *Network) Preempt() {
	if n.mac.Switch || !n.mac.Buffer {
		n.switchOrDrop()
	}
}

func (n *Network) switchOrDrop() {
	if n.mac.Switch && n.switchChannels() || n.mac.Buffer {
		return
	}
	for channel := range n.spectrum.preempted() {
		n.counts.Dropped++
		n.disconnect(channel, false)
	}
}

// switchChannels moves preempted connections to vacant channels, by priority, and
// reports whether all of them found one.
func (n *Network) switchChannels() bool {
	if n.mac.ChannelsAlike {
		return n.switchAmongAlike()
	}
	preempted := n.countPreemptions()
	n.spectrum.listVacant(&n.offered)
	vacant := n.offered.count
	if preempted > 0 && vacant > 0 {
		for _, first := range n.firstInLine(vacant) {
			n.move(first.channel(), n.chooseChannel())
		}
	}
	return preempted <= vacant
}
