package mac

import (
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
)

// A Connection is one as a protocol sees it. The methods that steer it know it by its sender.
type Connection struct {
	Sender, Receiver int
	Channels         []int
	Age              int64 // slots since it was set up; 0 in its first
	Sent, Left       int64 // slots of its packet
	State            State
}

// A State is what a connection will do in Transmit, as things stand.
type State int

// The states.
const (
	Sending   State = iota
	Hit             // one of its channels is declared busy
	InHandoff       // it waits out mac.handoff_time
	Silenced
)

// Connections lists them, by their first channel.
func (n *Network) Connections() []Connection {
	n.listed, n.listedChannels = n.listed[:0], slices.Grow(n.listedChannels[:0], n.Channels)
	n.scratch = n.held.AppendTo(n.scratch[:0])
	for _, channel := range n.scratch {
		c := &n.connections[channel]
		l, from := &n.links[c.Sender], len(n.listedChannels)
		if l.Channel != channel {
			continue
		}
		n.listedChannels = append(append(n.listedChannels, channel), l.Extra...)
		seen := Connection{
			Sender: int(c.Sender), Receiver: int(c.Receiver), Channels: slices.Clip(n.listedChannels[from:]),
			Age: max(0, n.now-l.Since), Sent: l.Length - c.Left, Left: c.Left,
		}
		switch {
		case len(n.busyChannels(l)) > 0:
			seen.State = Hit
		case l.Wait > 0:
			seen.State = InHandoff
		case l.Silent:
			seen.State = Silenced
		}
		n.listed = append(n.listed, seen)
	}
	return n.listed
}

// Sends reports whether a node is the sender of a connection.
func (n *Network) Sends(node int) bool {
	channel := n.links[min(max(node, 0), len(n.links)-1)].Channel
	return n.node(node).Engaged && n.held.Has(channel) && int(n.connections[channel].Sender) == node
}

func (n *Network) linkOf(sender int) *link {
	if !n.Sends(sender) {
		n.breach("node %d is not the sender of a connection; ask Sends first", sender)
	}
	return &n.links[sender]
}

func (n *Network) checkUnheld(channel int) {
	n.checkChannel(channel)
	if n.held.Has(channel) || !n.data.Has(channel) {
		n.breach("channel %d is held already, or carries no data; ask Vacant first", channel)
	}
}

// checkLate keeps a connection that Preempt has passed from being put where it would have been hit.
func (n *Network) checkLate(channel int) {
	n.checkUnheld(channel)
	if n.stage == preempted && n.busy.Has(channel) {
		n.breach("channel %d is declared busy, and Preempt is over; ask Vacant first", channel)
	}
}

func (n *Network) holder(channel int) int {
	n.checkChannel(channel)
	if !n.held.Has(channel) {
		n.breach("no connection holds channel %d", channel)
	}
	return int(n.connections[channel].Sender)
}

// Move gives the connection on one channel another in its place. That is a handoff, and takes mac.handoff_time.
func (n *Network) Move(from, to int) {
	sender := n.holder(from)
	n.checkLate(to)
	n.move(from, to)
	n.handOff(sender)
}

// Silence keeps a connection from sending in the next Transmit. It keeps its channels, and can still be hit.
func (n *Network) Silence(sender int) {
	n.linkOf(sender).Silent = true
	n.sort(sender)
}

// End drops a connection, with its packet.
func (n *Network) End(sender int) { n.drop(n.linkOf(sender).Channel, boundary.Drop) }

// Suspend frees a connection's channels and nodes. The sender is then ready, and its next connection goes on with the
// packet. That counts as being hit, for mac.on_preempt, and starting again is a handoff.
func (n *Network) Suspend(sender int) {
	l := n.linkOf(sender)
	n.restart(sender)
	l.Suspended = n.connections[l.Channel].Left
	n.drop(l.Channel, boundary.Suspend)
}

// Widen gives a connection one more channel. Each sends a slot of the packet in every slot, and the connection is hit
// if any of them is declared busy.
func (n *Network) Widen(sender, channel int) {
	l := n.linkOf(sender)
	n.checkLate(channel)
	n.connections[channel], l.Extra = connection{Sender: int32(sender)}, append(l.Extra, channel)
	n.held.Add(channel)
	n.extras++
	n.sort(sender)
}

// Narrow takes a channel from the connection that holds it, which must have another.
func (n *Network) Narrow(channel int) {
	sender := n.holder(channel)
	l := &n.links[sender]
	if l.Extra == nil {
		n.breach("channel %d is the last of its connection; call End or Suspend", channel)
	}
	kept := slices.Index(l.Extra, channel)
	if kept < 0 {
		kept, l.Channel = 0, l.Extra[0]
		n.connections[l.Channel] = n.connections[channel]
		n.log(boundary.Switch, channel, l.Channel)
	}
	l.Extra = slices.Delete(l.Extra, kept, kept+1)
	if len(l.Extra) == 0 {
		l.Extra = nil
	}
	n.release(channel)
	n.extras--
	n.sort(sender)
}

// Reject turns away the newest packet of a node's queue, which counts as an overflow. It must not have been started.
func (n *Network) Reject(node int) {
	q, g := &n.node(node).Queue, &n.groups[n.nodes[node].Group]
	if g.Queue == 0 || q.Length == 0 || q.Length == 1 && (n.Sends(node) || n.links[node].Suspended > 0) {
		n.breach("node %d is saturated, or has no packet that is still to be started; ask Packets first", node)
	}
	q.Length--
	q.Arrivals = q.Arrivals[:max(0, len(q.Arrivals)-1)]
	g.state.Waiting--
	g.counts.Of[metrics.Overflowed]++
	n.changes++
	n.update(int32(node))
}

// Waited is the slots since a node's oldest packet came: 0 in that slot, and for a node without a packet or a queue.
func (n *Network) Waited(node int) int64 {
	if q := &n.node(node).Queue; len(q.Arrivals) > 0 {
		return n.now - q.Arrivals[0]
	}
	return 0
}

// Count adds to one of the protocol's metrics, for the class of a node.
func (n *Network) Count(m *Metric, node int, amount float64) {
	n.groups[n.node(node).Group].counts.Measure(n.setup.Own, m.Name, false, amount)
}

// Observe gives an Observed metric a value, for the class of a node.
func (n *Network) Observe(m *Metric, node int, value float64) {
	n.groups[n.node(node).Group].counts.Measure(n.setup.Own, m.Name, true, value)
}
