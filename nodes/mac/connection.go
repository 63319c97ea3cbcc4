package mac

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
)

// A connection sends one packet.
type connection struct {
	Sender, Receiver int32
	Left             int64 // slots to send
	Paused           int64 // slots in a row
	Sent             int64 // slots that its sender is yet to be credited with
}

func (n *Network) groupOn(channel int) *group {
	return &n.groups[n.nodes[n.connections[channel].Sender].Group]
}

// Preempt deals with the connections whose channel is declared busy. They switch, pause or are dropped, by mac.scheme.
func (n *Network) Preempt() {
	if n.stage != sensed {
		n.breach("Preempt comes once in a slot, before Transmit and any set-up")
	}
	n.stage = preempted
	if !n.reacts {
		return
	}
	hit := n.scratch[:0]
	for w, held := range n.held {
		for word := held & n.busy[w]; word != 0; word &= word - 1 {
			hit = append(hit, w<<6+bits.TrailingZeros64(word))
		}
	}
	n.scratch = hit
	if len(hit) == 0 {
		return
	} else if n.extras > 0 {
		hit = n.firstChannels(hit)
	}
	if n.setup.Switch {
		hit = n.switchChannels(hit)
	}
	for _, channel := range hit {
		c, g := &n.connections[channel], n.groupOn(channel)
		c.Paused++
		if !n.setup.Buffer || c.Paused == g.TimeOut {
			n.drop(channel, boundary.Drop)
		} else if n.setup.Restart || n.setup.HandoffTime > 0 {
			n.restart(int(c.Sender))
			if l := &n.links[c.Sender]; l.Wait > 0 { // The count of its handoff starts anew.
				l.Wait = n.stream.Rounded(n.setup.HandoffTime)
			}
		}
	}
}

// drop ends or suspends a connection before its time. One that has not had this slot's Transmit does not count in it.
func (n *Network) drop(channel int, end boundary.Event) {
	counts := &n.groupOn(channel).counts
	if end == boundary.Drop {
		counts.Of[metrics.Dropped]++
	}
	if !n.medium.carriedData(n.now) && n.links[n.connections[channel].Sender].Since <= n.now {
		counts.Of[metrics.Connections]--
	}
	n.disconnect(channel, end)
}

// switchChannels moves connections to vacant channels, and returns those that find none. The one whose sender has
// been preempted most often goes first, and of those the lowest node.
func (n *Network) switchChannels(hit []int) (stuck []int) {
	for _, channel := range hit {
		n.nodes[n.connections[channel].Sender].Preemptions++
	}
	vacant := n.offerVacant()
	if vacant > 0 && (vacant < len(hit) || n.offer.policy != nil || n.extras > 0) { // Else the order changes nothing.
		slices.SortFunc(hit, func(a, b int) int {
			first, second := n.connections[a].Sender, n.connections[b].Sender
			return cmp.Or(cmp.Compare(n.nodes[second].Preemptions, n.nodes[first].Preemptions), int(first-second))
		})
	}
	stuck = hit[:0]
	for _, from := range hit {
		sender := int(n.connections[from].Sender)
		switch l := &n.links[sender]; {
		case l.Extra == nil && vacant > 0:
			n.move(from, n.offer.take(n.stream))
			vacant--
		case l.Extra != nil && len(n.busyChannels(l)) <= vacant:
			for _, channel := range n.busyChannels(l) {
				n.move(channel, n.offer.take(n.stream))
				vacant--
			}
		default:
			stuck = append(stuck, from)
			continue
		}
		n.restart(sender)
		n.handOff(sender)
	}
	return stuck
}

// Transmit lets each connection on a channel declared free send a slot. Those that end free their channel and nodes.
func (n *Network) Transmit() {
	if n.stage != preempted {
		n.breach("Transmit comes once in a slot, after Preempt and before any set-up")
	}
	n.stage, n.medium.dataUntil = transmitted, n.now+1
	apart := uint64(0)
	for w, held := range n.held {
		apart |= n.apart[w]
		sending := held &^ (n.busy[w] | n.apart[w])
		troubled := sending & n.pus[w]
		if n.setup.Error > 0 {
			troubled = sending
		}
		for word := troubled | n.sendPlainly(w, sending&^troubled); word != 0; word &= word - 1 {
			channel, aborts := w<<6+bits.TrailingZeros64(word), false
			c := &n.connections[channel]
			if troubled&word&-word != 0 {
				c.Paused = 0
				aborts = n.send(c, &n.groupOn(channel).counts, n.pus.Has(channel))
			}
			if c.Left == 0 || aborts {
				n.endIfDue(channel, aborts)
			}
		}
	}
	if apart != 0 {
		n.transmitApart()
	}
}

// sendPlainly sends a slot on some channels of a word, which meet neither a PU nor an error. It returns those whose
// packet has ended. Most of a saturated slot goes here, so the loop makes no call.
func (n *Network) sendPlainly(w int, channels uint64) (ended uint64) {
	connections := n.connections[w<<6:]
	for word := channels; word != 0; word &= word - 1 {
		c := &connections[bits.TrailingZeros64(word)]
		c.Paused = 0
		c.Left--
		c.Sent++
		ended |= word & -word & uint64((c.Left-1)>>63)
	}
	if len(n.groups) == 1 {
		n.groups[0].countPlain(int64(bits.OnesCount64(channels)))
		return ended
	}
	for word := channels; word != 0; word &= word - 1 {
		n.groupOn(w<<6 + bits.TrailingZeros64(word)).countPlain(1)
	}
	return ended
}

func (g *group) countPlain(slots int64) {
	g.counts.Of[metrics.Sent] += slots
	g.counts.Of[metrics.Delivered] += slots
}

// Connect sets up a connection from a ready node to an idle one, on a data channel that is not held.
func (n *Network) Connect(sender, receiver, channel int) {
	n.checkChannel(channel)
	switch {
	case n.stage == preempted:
		n.breach("a connection is set up between Preempt and Transmit; do that after Transmit")
	case !n.Ready(sender):
		n.breach("node %d is to send, but is in a connection or has no packet; ask Ready first", sender)
	case !n.Idle(receiver) || receiver == sender:
		n.breach("node %d is to receive, but is in a connection or is the sender; ask Idle first", receiver)
	}
	n.checkUnheld(channel)
	if n.watched {
		n.watchSetUp(sender)
	}
	g, l := &n.groups[n.nodes[sender].Group], &n.links[sender]
	left := l.Suspended
	l.Channel, l.Since, l.Suspended = channel, n.now+1, 0
	if left == 0 {
		left = max(1, g.Lengths.Draw(n.stream))
		l.Length, l.Spoiled = left, 0
		g.counts.Inputs[boundary.Lengths] += float64(left) - g.MeanLength
	} else {
		n.handOff(sender)
	}
	n.connections[channel] = connection{Sender: int32(sender), Receiver: int32(receiver), Left: left}
	n.nodes[sender].Engaged, n.nodes[receiver].Engaged = true, true
	n.update(int32(sender))
	n.update(int32(receiver))
	n.changes++
	n.stage, n.idle, g.state.Connections = connected, n.idle-2, g.state.Connections+1
	n.held.Add(channel)
	n.log(boundary.Start, channel, channel)
}

func (n *Network) disconnect(channel int, end boundary.Event) {
	n.log(end, channel, channel)
	c, g := &n.connections[channel], n.groupOn(channel)
	n.nodes[c.Sender].Engaged, n.nodes[c.Receiver].Engaged = false, false
	n.nodes[c.Sender].Sent += c.Sent
	n.idle, g.state.Connections = n.idle+2, g.state.Connections-1
	if n.apart.Has(channel) {
		l := &n.links[c.Sender]
		for _, extra := range l.Extra {
			n.release(extra)
		}
		n.extras -= len(l.Extra)
		l.Extra, l.Wait, l.Silent = nil, 0, false
	}
	n.release(channel)
	if g.Queue > 0 && end != boundary.Suspend {
		g.depart(&n.nodes[c.Sender].Queue, n.now, end == boundary.Complete)
	}
	n.update(c.Sender)
	n.update(c.Receiver)
	if n.nodes[c.Sender].ready() || n.nodes[c.Receiver].ready() {
		n.changes++
	}
}

func (n *Network) log(event boundary.Event, from, to int) {
	if c := &n.connections[to]; n.see != nil {
		n.see(boundary.Change{Event: event, Channel: to, From: from, Sender: int(c.Sender), Receiver: int(c.Receiver)})
	}
}
