package boundary

// An Event is a set of things that befall a connection in one slot.
type Event uint8

// The events, in the order in which they can happen.
const (
	Start    Event = 1 << iota // it was set up at the end of the slot before
	Switch                     // it has moved to this channel
	Drop                       // a preemption or a time-out ended it
	Complete                   // it sent its last slot
	Abort                      // an error ended it
	Suspend                    // it gave up its channel, and keeps its packet
	Bonded                     // the channel is not the first of its connection
)

// A Change is one event, as the network logs it.
type Change struct {
	Event
	Channel, From    int
	Sender, Receiver int
}

// A Use is a channel in one slot.
type Use struct {
	PU, Busy bool
	// Held says that it had a connection, which the fields below describe.
	Held             bool
	Sender, Receiver int
	Events           Event
	From             int // the channel before a switch

	// The general engine marks these too.
	Marked               bool
	Requests, Handshakes int  // sent on the channel, and heard
	Control              bool // no connection may send in this slot
	Silent               bool // its connection is in a handoff, or is kept from sending
	Unsensed             bool // no node has a verdict on it
}

// Sending reports whether a connection transmits.
func (u Use) Sending() bool { return u.Held && !u.Busy && !u.Control && !u.Silent }

// Paused reports whether a connection waits.
func (u Use) Paused() bool {
	return u.Held && (u.Busy || u.Control || u.Silent) && u.Events&(Drop|Suspend) == 0
}
