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
		for word := held &^ (n.busy[w] | n.apart[w]); word != 0; word &= word - 1 {
			channel := w<<6 + bits.TrailingZeros64(word)
			c := &n.connections[channel]
			sender := &n.nodes[c.Sender]
			counts, aborts := &n.groups[sender.Group].counts, false
			c.Paused = 0
			if overPU := n.pus[w]&word&-word != 0; overPU || n.setup.Error > 0 {
				aborts = n.send(c, counts, overPU)
			} else {
				c.Left--
				sender.Sent++
				counts.Of[metrics.Sent]++
				counts.Of[metrics.Delivered]++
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
	n.changes++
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
}

func (n *Network) log(event boundary.Event, from, to int) {
	if c := &n.connections[to]; n.see != nil {
		n.see(boundary.Change{Event: event, Channel: to, From: from, Sender: int(c.Sender), Receiver: int(c.Receiver)})
	}
}
