package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// Transmit lets every connection on a channel declared free send one slot. It
// reports whether Complete has anything to do.
func (n *Network) Transmit(busy, present bitset.Set) bool {
	var rung uint64
	timers := n.timers
	for w, held := range n.held {
		active := held &^ busy[w]
		n.counts.Sent += int64(bits.OnesCount64(active))
		n.counts.Interfering += int64(bits.OnesCount64(active & present[w]))
		for i := w * 8; i < min(w*8+8, len(timers)); i++ {
			t := timers[i] + ticks[uint8(active)]
			timers[i], rung, active = t, rung|t, active>>8
		}
	}
	n.counts.Connections += int64(n.connections)
	return rung&ringing != 0
}

// Complete ends the connections that have sent their last slot.
func (n *Network) Complete() {
	for i, t := range n.timers {
		for rung := t & ringing; rung != 0; rung &= rung - 1 {
			channel := i*8 + bits.TrailingZeros64(rung)/8
			switch l := &n.links[n.senders[channel]]; {
			case l.Untimed > 0:
				n.wind(l)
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
	*l = link{Receiver: int32(receiver), Channel: int32(channel), Length: max(1, n.mac.Packet.Draw(n.stream))}
	if n.mac.Terminate {
		if errored := 1 + n.untilError.At(n.stream.ExpFloat64()); errored < l.Length {
			l.Length, l.Aborts = errored, true
		}
	}
	l.Untimed = l.Length
	n.wind(l)
	n.roster.engage(sender)
	n.roster.engage(receiver)
	n.held.Add(channel)
	n.senders[channel] = int32(sender)
	n.connections++
}

func (n *Network) wind(l *link) {
	slots := min(l.Untimed, timerSpan)
	l.Untimed -= slots
	n.timers.wind(int(l.Channel), slots)
}

// progress is the number of slots that the connection on a channel has sent.
func (n *Network) progress(channel int) int64 {
	l := &n.links[n.senders[channel]]
	return l.Length - l.Untimed - n.timers.left(channel)
}

func (n *Network) disconnect(channel int, completed bool) {
	sender := int(n.senders[channel])
	receiver := int(n.links[sender].Receiver)
	n.sent[sender] += n.progress(channel)
	n.timers.stop(channel)
	n.held.Remove(channel)
	n.connections--
	q := n.queues
	if q != nil {
		q.depart(sender, completed, &n.counts)
	}
	n.roster.release(sender, q == nil || q.hasPacket(sender))
	n.roster.release(receiver, q == nil || q.hasPacket(receiver))
}
