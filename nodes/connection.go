package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// Transmit lets every connection on a channel declared free send one slot. It
// reports whether Complete has anything to do.
func (n *Network) Transmit() bool {
	n.counts.Connections += int64(n.connections)
	rung := n.timers.tick(0, n.held[0]&^n.busy[0])
	for group := 1; group*16 < n.channels; group++ {
		w := group >> 2 & 63
		rung |= n.timers.tick(group, (n.held[w]&^n.busy[w])>>(group&3*16))
	}
	return rung&ringing != 0
}

// Interfere counts the connections that transmit over a PU that sensing missed.
func (n *Network) Interfere(missed bitset.Set) {
	traded := n.traded
	for w, m := range missed {
		used := n.held[w&63]
		for rest := n.targets[w&63]; traded > 0 && rest != 0; rest, traded = rest&(rest-1), traded-1 {
			used |= rest & -rest
		}
		n.counts.Interfering += int64(bits.OnesCount64(used & m))
	}
}

// Complete ends the connections that have sent their last slot.
func (n *Network) Complete() {
	for group := range (n.channels + 7) / 8 {
		for rung := n.timers.eight(group) & ringing; rung != 0; rung &= rung - 1 {
			channel := group*8 + bits.TrailingZeros64(rung)/8
			switch l := &n.links[n.senders[channel]]; {
			case l.Untimed > 0:
				n.wind(l, channel)
			case l.Aborts:
				n.counts.Aborted++
				n.disconnect(channel, false)
			default:
				n.counts.Completed++
				n.disconnect(channel, true)
			}
		}
	}
}

// connect draws the length of the connection at once. For geometric packets that
// is the same as a toss in every slot sent, and it serves any other law too.
func (n *Network) connect(sender, receiver, channel int) {
	l := &n.links[sender]
	*l = link{Receiver: int32(receiver), Length: max(1, n.mac.Packet.Draw(n.stream))}
	if n.mac.Terminate {
		if errored := 1 + n.untilError.At(n.stream.ExpFloat64()); errored < l.Length {
			l.Length, l.Aborts = errored, true
		}
	}
	l.Untimed = l.Length
	n.wind(l, channel)
	n.roster.engage(sender)
	n.roster.engage(receiver)
	n.held.flip(channel)
	n.senders[channel] = uint16(sender)
	n.connections++
}

func (n *Network) wind(l *link, channel int) {
	slots := min(l.Untimed, timerSpan)
	l.Untimed -= slots
	n.timers[channel] = uint8(timerSpan - slots)
}

// progress is the number of slots that the connection on a channel has sent.
func (n *Network) progress(channel int) int64 {
	l := &n.links[n.senders[channel]]
	return l.Length - l.Untimed - (timerSpan - int64(n.timers[channel]))
}

func (n *Network) disconnect(channel int, completed bool) {
	sender := int(n.senders[channel])
	receiver := int(n.links[sender].Receiver)
	sent := n.progress(channel)
	n.sent[sender] += sent
	n.counts.Sent += sent
	n.timers[channel] = 0
	n.settleStrikes(channel)
	n.held.flip(channel)
	n.connections--
	q := n.queues
	if q != nil {
		q.depart(sender, completed, &n.counts)
	}
	n.roster.release(sender, q == nil || q.hasPacket(sender))
	n.roster.release(receiver, q == nil || q.hasPacket(receiver))
}
