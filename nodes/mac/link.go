package mac

import (
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
)

// A link is what a sender keeps of its connection, beyond what every slot needs.
type link struct {
	Channel       int
	Extra         []int // its further channels
	Length, Since int64 // of the packet; the connection's first slot
	Spoiled       int64 // slots of this attempt that an error took
	Wait          int64 // slots of a handoff that are left
	Silent        bool  // in this slot
	Suspended     int64 // the slots left of a packet that has no connection now

	Heard, HeardOnData bool // its last request
}

// sort says whether a connection needs the care of transmitApart.
func (n *Network) sort(sender int) {
	l := &n.links[sender]
	if l.Extra != nil || l.Wait > 0 || l.Silent {
		n.apart.Add(l.Channel)
	} else {
		n.apart.Remove(l.Channel)
	}
	for _, channel := range l.Extra {
		n.apart.Add(channel)
	}
}

func (n *Network) release(channel int) {
	n.held.Remove(channel)
	n.apart.Remove(channel)
}

// move gives a connection another channel in place of one of its own.
func (n *Network) move(from, to int) {
	n.connections[to] = n.connections[from]
	n.held.Remove(from)
	n.held.Add(to)
	l := &n.links[n.connections[to].Sender]
	if n.apart.Has(from) {
		n.apart.Remove(from)
		n.apart.Add(to)
	}
	if l.Channel != from {
		l.Extra[slices.Index(l.Extra, from)] = to
		return
	}
	l.Channel = to
	n.log(boundary.Switch, from, to)
}

// handOff follows the moves of a connection.
func (n *Network) handOff(sender int) {
	n.groups[n.nodes[sender].Group].counts.Of[metrics.Handoffs]++
	if n.setup.HandoffTime > 0 {
		n.links[sender].Wait = n.stream.Rounded(n.setup.HandoffTime)
		n.sort(sender)
	}
}

// restart takes back what a connection has delivered of its packet, if mac.on_preempt says so.
func (n *Network) restart(sender int) {
	if l := &n.links[sender]; n.setup.Restart {
		c := &n.connections[l.Channel]
		n.groups[n.nodes[sender].Group].counts.Of[metrics.Delivered] -= l.Length - c.Left - l.Spoiled
		c.Left, l.Spoiled = l.Length, 0
	}
}

// firstChannels turns a list of held channels into one with the first channel of each of their connections.
func (n *Network) firstChannels(channels []int) []int {
	for i, channel := range channels {
		channels[i] = n.links[n.connections[channel].Sender].Channel
	}
	slices.Sort(channels)
	return slices.Compact(channels)
}

// busyChannels lists those of a connection that are declared busy.
func (n *Network) busyChannels(l *link) []int {
	n.own = append(append(n.own[:0], l.Channel), l.Extra...)
	return slices.DeleteFunc(n.own, func(channel int) bool { return !n.busy.Has(channel) })
}

// transmitApart serves the connections that have several channels, are in a handoff, or are kept silent.
func (n *Network) transmitApart() {
	n.scratch = n.scratch[:0]
	for w, word := range n.apart {
		for ; word != 0; word &= word - 1 {
			if channel := w<<6 + bits.TrailingZeros64(word); n.links[n.connections[channel].Sender].Channel == channel {
				n.scratch = append(n.scratch, channel)
			}
		}
	}
	for _, channel := range n.scratch {
		c := &n.connections[channel]
		l, counts := &n.links[c.Sender], &n.groupOn(channel).counts
		hit := len(n.busyChannels(l)) > 0
		silent := hit || l.Silent || l.Wait > 0
		l.Silent, l.Wait = false, max(0, l.Wait-1)
		n.sort(int(c.Sender))
		if !hit {
			c.Paused = 0
		}
		aborts := false
		for i, on := range append(append(n.own[:0], channel), l.Extra...) {
			sends := !silent && c.Left > 0 && !aborts
			if sends {
				aborts = n.send(c, counts, n.pus.Has(on))
			}
			if n.see != nil {
				n.medium.apart = append(n.medium.apart, apartMark{on, *c, i > 0, !sends})
			}
		}
		n.endIfDue(channel, aborts)
	}
}

// send is a slot on one channel. It reports whether an error ends the connection.
func (n *Network) send(c *connection, counts *boundary.Counts, overPU bool) (aborts bool) {
	c.Sent++
	counts.Of[metrics.Sent]++
	if overPU {
		counts.Of[metrics.Interfering]++
	}
	errored := n.errored()
	if !overPU || !n.setup.Retransmit {
		c.Left--
		if !errored || n.setup.Terminate {
			counts.Of[metrics.Delivered]++
		} else {
			n.links[c.Sender].Spoiled++
		}
	}
	return errored && n.setup.Terminate
}

func (n *Network) endIfDue(channel int, aborts bool) {
	if counts := &n.groupOn(channel).counts; n.connections[channel].Left == 0 {
		counts.Of[metrics.Completed]++
		n.disconnect(channel, boundary.Complete)
	} else if aborts {
		counts.Of[metrics.Aborted]++
		n.disconnect(channel, boundary.Abort)
	}
}
