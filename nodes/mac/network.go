package mac

import (
	"fmt"
	"math/rand/v2"

	"github.com/osasim/osasim/internal/agenda"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/random"
)

// A Network is the nodes and channels of one replica, as a protocol sees them. It shows verdicts, and never the PUs.
//
// A slot that carries data calls Preempt and then Transmit. Connections are set up after that, and first meet sensing
// in the next slot. In a slot without the two calls, connections keep their channels and wait.
// A list that a method returns lasts until the next call of that method.
type Network struct {
	Settings
	Rand *rand.Rand

	name     string
	rules    *Definition
	protocol Protocol
	rounds   *boundary.Rounds // set if busy periods are watched
	setup    boundary.Setup
	stream   *random.Stream
	now      int64
	stage    stage

	nodes        []node
	groups       []group
	idle         int
	changes      int64        // to which nodes are ready
	connections  []connection // by held channel
	data, held   bitset.Set
	links        []link     // by sender
	apart        bitset.Set // the held channels that transmitApart serves
	extras       int        // channels that are not the first of their connection
	reacts       bool       // a connection that is hit does more than pause
	watched      bool       // a program has brought the protocol, and its conduct is kept
	sumsRequests bool       // for the controls
	pus, busy    bitset.Set
	errors       random.Trials

	medium       medium
	access       accessScheme
	offer        offer
	see          func(boundary.Change)
	scratch, own []int

	listed         []Connection
	listedChannels []int
}

// A stage is how far a slot has come.
type stage int

const (
	sensed stage = iota
	preempted
	transmitted
	connected
)

// A node is idle or in a connection, and may have packets waiting.
type node struct {
	Engaged           bool
	Group             int32
	Place             int32 // one more than its place among the ready nodes of a group with queues, or 0
	Preemptions, Sent int64
	Queue             queue
	Sums              queueSums // its part in those of its group
	lastRequest       int64     // the round of the medium
}

// A group is the nodes of one class.
type group struct {
	*boundary.Class
	first, end int
	requests   random.Trials
	counts     boundary.Counts
	lone       loneDraws
	state      struct {
		Connections, Waiting int64
		Sums                 queueSums
		Collected            levels        // at the last Collect
		UntilArrival         float64       // slots
		Ready                []int32       // its nodes that are, if it has queues
		Arrivals             agenda.Agenda // of each node, in ticks, if they follow a law
	}
}

// breach stops the run.
func (n *Network) breach(format string, args ...any) {
	panic(&breach.Breach{Text: fmt.Sprintf("%s breaks a rule in slot %d: ", n.name, n.now) + fmt.Sprintf(format, args...)})
}

func (n *Network) node(number int) *node {
	if uint(number) >= uint(len(n.nodes)) {
		n.noSuch("node", number, n.Nodes)
	}
	return &n.nodes[number]
}

func (n *Network) checkChannel(channel int) {
	if uint(channel) >= uint(n.Channels) {
		n.noSuch("channel", channel, n.Channels)
	}
}

func (n *Network) noSuch(what string, number, count int) {
	n.breach("there is no %s %d; they count from 0 to %d", what, number, count-1)
}

// Now is the number of this slot, from 0.
func (n *Network) Now() int64 { return n.now }

// Idle reports whether a node is in no connection.
func (n *Network) Idle(node int) bool { return !n.node(node).Engaged }

// Packets is the length of a node's queue, with the packet that it is sending. A saturated node has math.MaxInt.
func (n *Network) Packets(node int) int { return n.node(node).Queue.Length }

// Ready reports whether a node is idle and has a packet.
func (n *Network) Ready(node int) bool { return n.node(node).ready() }

func (s *node) ready() bool { return !s.Engaged && s.Queue.Length > 0 }

// Free reports whether sensing has declared a channel free.
func (n *Network) Free(channel int) bool {
	n.checkChannel(channel)
	return !n.busy.Has(channel)
}

// Vacant reports whether a channel carries data, is declared free, and is held by no connection.
func (n *Network) Vacant(channel int) bool {
	return n.Free(channel) && n.data.Has(channel) && !n.held.Has(channel)
}

// Other draws any node but the given one.
func (n *Network) Other(node int) int {
	other := n.stream.Below(n.Nodes - 1)
	if other >= node {
		other++
	}
	return other
}

func (n *Network) errored() bool { return n.setup.Error > 0 && n.errors.Count(1) > 0 }

// update follows a change of a node's queue, or of whether it is engaged.
func (n *Network) update(number int32) {
	s := &n.nodes[number]
	g := &n.groups[s.Group]
	if g.Queue == 0 {
		return
	}
	sums := queueSumsOf(s)
	g.state.Sums.Squares += sums.Squares - s.Sums.Squares
	g.state.Sums.ReadyPackets += sums.ReadyPackets - s.Sums.ReadyPackets
	s.Sums = sums
	if s.ready() == (s.Place > 0) {
		return
	}
	ready := g.state.Ready
	if s.Place == 0 {
		g.state.Ready = append(g.state.Ready, number)
		s.Place = int32(len(g.state.Ready))
		return
	}
	last := ready[len(ready)-1]
	ready[s.Place-1], n.nodes[last].Place = last, s.Place
	g.state.Ready, s.Place = ready[:len(ready)-1], 0
}
