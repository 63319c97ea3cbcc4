// Package nodes holds the secondary users (SUs): their state machines, slotted
// ALOHA, channel switching, queues, and the exchange of sensing reports.
//
// Package sim calls its steps in order. It draws every event, and knows none of
// the analytical model's formulas.
package nodes

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/traffic"
)

// Control says where handshakes take place.
type Control int

// The control channel designs.
const (
	DCC       Control = iota // on channel 0, whatever its PU does
	DCCShared                // on channel 0, when it is declared free
	HCC                      // on a channel that hops
)

// Choice says which unheld channel a DCC handshake is given.
type Choice int

// The channel choices.
const (
	PreferFree Choice = iota // one declared free, if there is one
	AnyChannel               // any
	OnlyFree                 // one declared free, or none
)

// MAC is the protocol that the nodes run, and their load.
type MAC struct {
	Control Control
	Choice  Choice
	Buffer  bool // B1: a preempted connection pauses
	Switch  bool // S1: a preempted connection looks for another channel

	Access    float64 // p, a node's chance of sending a request in a slot
	Error     float64 // p_e
	Terminate bool    // an error ends the connection, and not just spoils the slot

	// ChannelsAlike promises that all channels have the same law and no memory. Then
	// one choice of channel is as good as another, and none needs a random draw.
	ChannelsAlike bool

	Packet traffic.Law // the slots that a packet takes

	ArrivalRate float64 // packets per slot per node
	Queue       int     // packets per node; 0 for saturated nodes
}

// Counts are sums over slots.
type Counts struct {
	Sent        int64 // X: connections that transmitted
	Punctured   int64 // those of them that an error spoiled
	Interfering int64 // those of them that lay over a PU
	Connections int64 // Z: connections after preemption, paused ones included

	Completed int64 // packets sent to their end
	Aborted   int64 // packets that an error ended early
	Dropped   int64 // packets that a preemption ended

	Arrived, Overflowed int64   // packets offered, and those lost to a full queue
	Queued              int64   // packets in queues, once a slot, after the arrivals
	Delay, LostDelay    int64   // slots spent in the queue by completed and by other packets
	Delays              []int64 // completed packets by delay, in the bins of package histogram
}

// A Network is the state of all nodes and connections. Its methods are the steps
// of a slot. It is not safe for concurrent use.
type Network struct {
	mac      MAC
	channels int
	stream   *random.Stream
	counts   Counts

	roster      roster
	links       []link   // by sender
	sent        []int64  // by node: slots sent in connections that have ended
	priority    []uint64 // by node: see rank
	connections int

	requests, errors random.Trials
	untilError       random.Geometric
	hop              int // the hop channel of this slot's HCC handshake
	receiver         int // and its receiver

	queues *queues
	hit    []uint64 // scratch

	// Arrays of the greatest size spare the slot its bounds checks. They come last,
	// where the garbage collector does not look.
	words      int // that are in use, of each set
	traded     int // how many of targets, from the first, are in use under another name
	data, held channelSet
	busy       channelSet          // the verdict of the last sensing round
	targets    channelSet          // channels to choose from
	senders    [maxChannels]uint16 // by held channel
	timers     timers
	strikes    timers // preemptions that are not yet in the sender's priority
}

const maxChannels = 4096

type channelSet [maxChannels / 64]uint64

func (s *channelSet) has(c int) bool { return s[c>>6&63]>>(c&63)&1 != 0 }
func (s *channelSet) flip(c int)     { s[c>>6&63] ^= 1 << (c & 63) }

// A link is a connection, seen from its sender.
type link struct {
	Receiver int32
	Length   int64 // the slots that it will send unless it is dropped
	Untimed  int64 // those of them not yet put on the channel's timer
	Aborts   bool  // an error, and not the packet's end, sets Length
}

// NewNetwork returns idle nodes with no connections. Equal seeds give equal runs.
func NewNetwork(channels, nodes int, mac MAC, seed string) *Network {
	n := &Network{
		mac: mac, channels: channels, stream: random.New(seed, "mac"),
		roster: newRoster(nodes, mac.Queue == 0),
		links:  pad.Make[link](nodes), sent: pad.Make[int64](nodes),
		words:      bitset.Words(channels),
		untilError: random.NewGeometric(mac.Error),
	}
	for c := range channels {
		if c > 0 || mac.Control == HCC {
			n.data.flip(c)
		}
	}
	n.requests, n.errors = random.NewTrials(n.stream, mac.Access), random.NewTrials(n.stream, mac.Error)
	if mac.Switch {
		n.priority, n.hit = pad.Make[uint64](nodes), pad.Make[uint64](channels)
		for node := range n.priority {
			n.priority[node] = rank(node)
		}
	}
	if mac.Queue > 0 {
		n.queues = newQueues(nodes, mac, seed)
	}
	return n
}

// Collect returns the counts since the last call.
func (n *Network) Collect() Counts {
	// Slots sent are counted when a connection ends, and here for those that stand.
	standing := int64(0)
	for c := range n.channels {
		if n.held.has(c) {
			standing += n.progress(c)
		}
	}
	n.counts.Sent += standing
	if !n.mac.Terminate {
		// A punctured slot changes nothing that follows, so these are drawn late.
		n.counts.Punctured = n.errors.Count(n.counts.Sent)
	}
	if n.queues != nil {
		n.queues.countOverflow(&n.counts)
	}
	c := n.counts
	n.counts = Counts{Sent: -standing}
	return c
}

// SentByNode returns the slots that each node has sent since the start.
func (n *Network) SentByNode() []int64 {
	sent := append([]int64(nil), n.sent...)
	for c := range n.channels {
		if n.held.has(c) {
			sent[n.senders[c]] += n.progress(c)
		}
	}
	return sent
}

// Snapshot saves or restores the network, just after Collect.
func (n *Network) Snapshot(c *snapshot.Codec) {
	n.stream.Snapshot(c)
	n.requests.Snapshot(c)
	n.errors.Snapshot(c)
	n.roster.snapshot(c)
	c.Sync(&n.links, &n.sent, &n.priority, &n.connections, &n.counts, &n.held, &n.busy, &n.senders, &n.timers, &n.strikes)
	if n.queues != nil {
		n.queues.snapshot(c)
	}
}
