package tuned

// A channel's timer counts the slots that its connection sends, and is full when a
// stretch of them is over. A long packet takes several stretches.

// startStretch puts the next part of a packet on the timer, and reports false if none is left.
func (n *Network) startStretch(l *link, channel int) bool {
	if l.Untimed == 0 {
		return false
	}
	slots := min(l.Untimed, counterSpan)
	l.Untimed -= slots
	n.timers[channel] = uint8(counterSpan - slots)
	return true
}

// progress is the number of slots that the connection on a channel has sent.
func (n *Network) progress(channel int) int64 {
	l := n.linkOn(channel)
	return l.Length - l.Untimed - (counterSpan - int64(n.timers[channel]))
}
