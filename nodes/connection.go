package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// Transmit lets every connection on a channel declared free send one slot. It
// reports whether Complete has anything to do.
func (n *Network) Transmit(busy bitset.Set) bool {
	n.counts.Connections += int64(n.connections)
	var rung uint64
	for w, b := range busy {
		held := n.held[w&63]
		for group, active := w*8, held&^b; ; group, active = group+2, active>>16 {
			rung |= n.timers.tick(group, uint8(active)) | n.timers.tick(group+1, uint8(active>>8))
			if held >>= 16; held == 0 {
				break
			}
		}
	}
	return rung&ringing != 0
}

// Interfere counts the connections that transmit over a PU that sensing missed.
func (n *Network) Interfere(missed bitset.Set) {
	for w, m := range missed {
		n.counts.Interfering += int64(bits.OnesCount64(n.held[w&63] & m))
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
	n.held.flip(channel)
	n.connections--
	q := n.queues
	if q != nil {
		q.depart(sender, completed, &n.counts)
	}
	n.roster.release(sender, q == nil || q.hasPacket(sender))
	n.roster.release(receiver, q == nil || q.hasPacket(receiver))
}
