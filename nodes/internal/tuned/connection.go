package tuned

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
)

// A link is a connection, seen from its sender.
type link struct {
	Receiver int32
	Length   int64 // the slots that it will send unless it is dropped
	Untimed  int64 // those of them not yet put on the channel's timer
	Aborts   bool  // an error, and not the packet's end, sets Length
}

func (n *Network) linkOn(channel int) *link { return &n.links[n.senders[channel]] }

// Transmit lets every connection on a channel declared free send one slot. It
// reports whether Complete has anything to do.
func (n *Network) Transmit() bool {
	var due bool
	if n.spectrum.channels <= narrow {
		due = n.timers.addSendingNarrow(&n.spectrum)
	} else {
		due = n.timers.addSending(&n.spectrum, &n.due)
	}
	n.countSlot(due)
	return due
}

func (n *Network) countSlot(due bool) {
	n.counts.Connections += int64(n.connections)
	n.mayConnect = due || n.connections < n.inputs.most
}

// Interfere counts the connections that transmit over a PU that sensing missed.
func (n *Network) Interfere(missed bitset.Set) {
	n.counts.Interfering += int64(n.spectrum.heldAmong(missed) + n.tradedAmong(missed))
	if n.mac.Retransmit {
		n.repeat(missed)
	}
}

// repeat lengthens the connections on some channels by the slot that they are about to waste.
func (n *Network) repeat(missed bitset.Set) {
	for w, word := range missed {
		for word &= *n.spectrum.held.word(w); word != 0; word &= word - 1 {
			channel := lowestIn(w, word)
			l := n.linkOn(channel)
			n.counts.Internal.Repeated++
			l.Length, l.Untimed = l.Length+1, l.Untimed+1
			if n.mac.Terminate && n.errored() {
				l.Length, l.Untimed, l.Aborts, n.timers[channel] = n.progress(channel)+1, 0, true, counterSpan-1
			}
		}
	}
}

// Complete ends the connections that have sent their last slot.
func (n *Network) Complete() {
	n.timers.listFull(&n.spectrum, &n.due)
	for channel := range n.due.all(n.spectrum.words) {
		switch l := n.linkOn(channel); {
		case n.startStretch(l, channel):
		case l.Aborts:
			n.counts.Aborted++
			n.disconnect(channel, boundary.Abort)
		default:
			n.counts.Completed++
			n.disconnect(channel, boundary.Complete)
		}
	}
}

// connect draws the length of the connection at once. For geometric packets that
// is the same as a toss in every slot sent, and it serves any other law too.
func (n *Network) connect(sender, receiver, channel int) {
	l := &n.links[sender]
	*l = link{Receiver: int32(receiver), Length: max(1, n.mac.Packet.Draw(n.stream))}
	n.sawLength(l.Length, sender, receiver)
	if n.mac.Terminate {
		if errored := 1 + n.untilError.At(n.stream.ExpFloat64()); errored < l.Length {
			l.Length, l.Aborts = errored, true
		}
	}
	l.Untimed = l.Length
	n.startStretch(l, channel)
	n.roster.engage(sender)
	n.roster.engage(receiver)
	n.spectrum.held.flip(channel)
	n.senders[channel] = uint16(sender)
	n.connections++
	n.log(boundary.Start, channel, channel)
	n.stateChanged()
}

// move takes a connection to another channel.
func (n *Network) move(from, to int) {
	n.senders[to] = n.senders[from]
	n.timers.move(from, to)
	n.priorities.recent.move(from, to)
	n.spectrum.held.flip(from)
	n.spectrum.held.flip(to)
	n.log(boundary.Switch, from, to)
}

// disconnect frees a connection's channel and nodes, and takes its packet out of the queue.
func (n *Network) disconnect(channel int, end boundary.Event) {
	n.log(end, channel, channel)
	sender := int(n.senders[channel])
	receiver := int(n.links[sender].Receiver)
	sent := n.progress(channel)
	n.sent[sender] += sent
	n.counts.Sent += sent
	n.timers[channel] = 0
	n.settlePreemptions(channel)
	n.spectrum.held.flip(channel)
	n.connections--
	q := n.queues
	if q != nil {
		q.depart(sender, end == boundary.Complete, &n.counts)
	}
	n.roster.release(sender, q == nil || q.hasPacket(sender))
	n.roster.release(receiver, q == nil || q.hasPacket(receiver))
	n.stateChanged()
}

// Watch has the network tell of every change to a connection.
func (n *Network) Watch(see func(boundary.Change)) { n.see = see }

func (n *Network) log(event boundary.Event, from, to int) {
	if n.see != nil {
		n.tell(event, from, to)
	}
}

func (n *Network) tell(event boundary.Event, from, to int) {
	n.see(boundary.Change{
		Event: event, Channel: to, From: from, Sender: int(n.senders[to]), Receiver: int(n.linkOn(to).Receiver),
	})
}
