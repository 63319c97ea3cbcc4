// Package tuned is the fast engine's network, for the paper's MACs with equal nodes. It keeps bit sets per channel,
// and treats nodes as interchangeable. Package mac says plainly what it computes, and a test holds the two equal.
package tuned

import (
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/policy"
)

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

	Internal boundary.MACCounts // for package campaign
}

// A Network is the state of all nodes and connections. Its methods are the steps
// of a slot. It is for the engine, and is not safe for concurrent use.
type Network struct {
	mac    MAC
	stream *random.Stream
	counts Counts

	roster      roster
	links       []link  // by sender
	sent        []int64 // by node: slots sent in connections that have ended
	connections int
	mayConnect  bool // in this slot

	requests, errors random.Trials
	untilError       random.Geometric
	newest, receiver int // the channel and receiver of the last set-up, which HCC knows from its handshake

	coasts bool
	reacts bool // a sensing round calls for more than pauses
	pauses *pauses
	see    func(boundary.Change)
	queues *queues
	inputs inputs

	// The large arrays come last, where the garbage collector does not look.
	priorities priorities
	chooser    chooser
	spectrum   spectrum
	traded     int // see switchAmongAlike
	offered    shortlist
	senders    [maxChannels]uint16 // by held channel
	timers     byteCounters
	due        channelSet // those whose timer is full
}

// NewNetwork returns idle nodes with no connections. Equal seeds give equal runs.
func NewNetwork(channels, nodes int, mac MAC, seed string) *Network {
	n := &Network{
		mac: mac, spectrum: newSpectrum(channels, mac.Control), stream: random.New(seed, "mac"),
		roster: newRoster(nodes, mac.Queue == 0 || mac.Internal.StartFull), inputs: newInputs(channels, nodes, mac),
		links: pad.Make[link](nodes), sent: pad.Make[int64](nodes),
		untilError: random.NewGeometric(mac.Error),
	}
	n.requests, n.errors = random.NewTrials(n.stream, mac.Access), random.NewTrials(n.stream, mac.Error)
	if mac.Switch {
		n.priorities = newPriorities(channels, nodes)
	}
	if start := policy.Lookup(mac.Policy); start != nil && !mac.ChannelsAlike {
		n.chooser.Policy = start(mac.Told)
	}
	if mac.Buffer && mac.TimeOut > 0 {
		n.pauses = &pauses{pad.Make[int64](channels), pad.Make[uint64](n.spectrum.words)}
	}
	// A connection that only trades names with a channel would not meet the PU on it.
	n.mac.ChannelsAlike = mac.ChannelsAlike && (!mac.Retransmit || !mac.Switch)
	n.reacts = mac.Switch || !mac.Buffer || n.pauses != nil || n.chooser.Policy != nil
	if mac.Queue > 0 {
		n.queues = newQueues(nodes, mac, seed)
	}
	n.inputs.last, n.coasts = n.levels(0), mac.mayCoast(channels, nodes)
	n.stateChanged()
	return n
}

// Collect returns the counts since the last call.
func (n *Network) Collect() Counts {
	// Slots sent are counted when a connection ends, and here for those that stand.
	var standing, lengths int64
	for c := range n.spectrum.channels {
		if n.spectrum.held.has(c) {
			standing, lengths = standing+n.progress(c), lengths+n.linkOn(c).Length
		}
	}
	n.counts.Sent += standing
	if !n.mac.Terminate {
		// A punctured slot changes nothing that follows, so these are drawn late.
		n.counts.Punctured = n.errors.Count(n.counts.Sent - n.counts.Internal.Repeated)
	}
	if n.queues != nil {
		n.queues.countOverflow(&n.counts)
	}
	n.counts.Internal.Inputs = n.inputs.collect(n.levels(lengths - standing))
	n.counts.Internal.Backlog = n.backlog()
	c := n.counts
	n.counts = Counts{Sent: -standing}
	return c
}

// SentByNode returns the slots that each node has sent since the start.
func (n *Network) SentByNode() []int64 {
	sent := append([]int64(nil), n.sent...)
	for c := range n.spectrum.channels {
		if n.spectrum.held.has(c) {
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
	c.Sync(&n.links, &n.sent, &n.priorities.settled, &n.connections, &n.counts, &n.spectrum.held, &n.spectrum.busy,
		&n.senders, &n.timers, &n.priorities.recent)
	if n.queues != nil {
		n.queues.snapshot(c)
	}
	c.Part(n.chooser.Policy)
	if n.pauses != nil {
		c.Sync(&n.pauses.Waited, &n.pauses.Paused)
	}
	c.Sync(&n.inputs.last, &n.priorities.laps)
	if len(n.priorities.laps) == 0 {
		n.priorities.laps = nil
	}
	n.stateChanged()
}
