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
	if n.setup.Switch && len(hit) > 0 {
		hit = n.switchChannels(hit)
	}
	for _, channel := range hit {
		c, g := &n.connections[channel], n.groupOn(channel)
		c.Paused++
		if !n.setup.Buffer || c.Paused == g.TimeOut {
			g.counts.Of[metrics.Dropped], g.counts.Of[metrics.Connections] = g.counts.Of[metrics.Dropped]+1, g.counts.Of[metrics.Connections]-1
			n.disconnect(channel, boundary.Drop)
		}
	}
}

// switchChannels moves connections to vacant channels, and returns those that find none. The one whose sender has
// been preempted most often goes first, and of those the lowest node.
func (n *Network) switchChannels(hit []int) (stuck []int) {
	for _, channel := range hit {
		n.nodes[n.connections[channel].Sender].Preemptions++
	}
	vacant := n.offerVacant()
	if vacant > 0 && (vacant < len(hit) || n.offer.policy != nil) { // Else the order changes nothing.
		slices.SortFunc(hit, func(a, b int) int {
			first, second := n.connections[a].Sender, n.connections[b].Sender
			return cmp.Or(cmp.Compare(n.nodes[second].Preemptions, n.nodes[first].Preemptions), int(first-second))
		})
	}
	moves := min(vacant, len(hit))
	for _, from := range hit[:moves] {
		to := n.offer.take(n.stream)
		n.connections[to] = n.connections[from]
		n.held.Remove(from)
		n.held.Add(to)
		n.groupOn(to).counts.Of[metrics.Handoffs]++
		n.log(boundary.Switch, from, to)
	}
	return hit[moves:]
}

// Transmit lets each connection on a channel declared free send a slot. Those that end free their channel and nodes.
func (n *Network) Transmit() {
	if n.stage != preempted {
		n.breach("Transmit comes once in a slot, after Preempt and before any set-up")
	}
	n.stage, n.medium.dataUntil = transmitted, n.now+1
	for w, held := range n.held {
		for word := held &^ n.busy[w]; word != 0; word &= word - 1 {
			channel, overPU := w<<6+bits.TrailingZeros64(word), n.pus[w]&word&-word != 0
			c := &n.connections[channel]
			sender := &n.nodes[c.Sender]
			counts := &n.groups[sender.Group].counts
			sender.Sent, counts.Of[metrics.Sent], c.Paused = sender.Sent+1, counts.Of[metrics.Sent]+1, 0
			if overPU {
				counts.Of[metrics.Interfering]++
			}
			errored := n.errored()
			if !overPU || !n.setup.Retransmit {
				c.Left--
				if !errored || n.setup.Terminate {
					counts.Of[metrics.Delivered]++
				}
			}
			if c.Left == 0 {
				counts.Of[metrics.Completed]++
				n.disconnect(channel, boundary.Complete)
			} else if errored && n.setup.Terminate {
				counts.Of[metrics.Aborted]++
				n.disconnect(channel, boundary.Abort)
			}
		}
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
	case n.held.Has(channel) || !n.data.Has(channel):
		n.breach("channel %d is held already, or carries no data; ask Vacant first", channel)
	}
	g := &n.groups[n.nodes[sender].Group]
	length := max(1, g.Lengths.Draw(n.stream))
	g.counts.Inputs[boundary.Lengths] += float64(length) - g.MeanLength
	n.connections[channel] = connection{Sender: int32(sender), Receiver: int32(receiver), Left: length}
	n.nodes[sender].Engaged, n.nodes[receiver].Engaged = true, true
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
	n.held.Remove(channel)
	if g.Queue > 0 {
		g.depart(&n.nodes[c.Sender].Queue, n.now, end == boundary.Complete)
	}
}

func (n *Network) log(event boundary.Event, from, to int) {
	if c := &n.connections[to]; n.see != nil {
		n.see(boundary.Change{Event: event, Channel: to, From: from, Sender: int(c.Sender), Receiver: int(c.Receiver)})
	}
}
