// Package boundary is where the estimator and the engines meet.
package boundary

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/internal/voting"
)

// A Machine is the nodes of one replica on the general engine.
type Machine interface {
	// Slot runs all of a slot but the PUs and the sensing that the nodes share. Sensed says that those are new.
	Slot(pus, busy bitset.Set, sensed bool)
	// Collect returns the counts since the last call: of the network, and then of each class if it has any.
	Collect() []Counts
	SentByNode() []int64
	// Snapshot comes just after Collect.
	Snapshot(*snapshot.Codec)
	// Watch has it tell of every change to a connection. Mark adds to a trace what else the last slot had.
	Watch(func(Change))
	Mark([]Use)
}

// A Setup is a network for the general engine. Times are in µs.
type Setup struct {
	Channels int
	Classes  []Class // one without a name if the nodes are equal

	Access         string  // a name in AccessSchemes
	DataTime       float64 // t_u
	Buffer, Switch bool
	// AnyChannel and OnlyFree change which channels a set-up may be given.
	AnyChannel, OnlyFree  bool
	Error                 float64
	Terminate, Retransmit bool

	Policy   string // a name in Policies
	History  int
	Interval int64

	Radios      Radios
	Tallied     Level
	ArrivalSeed string // in place of the machine's own, if set
}

// Nodes is N.
func (s *Setup) Nodes() (nodes int) {
	for _, c := range s.Classes {
		nodes += c.Nodes
	}
	return nodes
}

// A Class is nodes that are alike.
type Class struct {
	Name       string
	Nodes      int
	Access     float64
	DrawLength func(*random.Stream) int64 // of a packet, in slots
	MeanLength float64
	MaxPause   int64 // random.Never for none

	ArrivalRate float64 // packets per slot and node
	Queue       int     // 0 for saturated nodes
	StartFull   bool

	Values map[string]float64 // of the Keys of its protocol and access scheme, by name
}

// Radios are the nodes of the decentralized model.
type Radios struct {
	Detection, FalseAlarm float64
	Activity, MeanBusy    []float64 // by channel
	Meetings, KL          bool      // mac.feedback: meeting, and mac.index: kl-ucb
	// Remote, if set, picks the channels in place of the policy.
	Remote *Remote
}

// A Remote is how another program steers the nodes of a replica. It sets Picks, and a slot sets Outcomes.
type Remote struct {
	Picks    []int // by node; −1 rests
	Outcomes []Outcome
}

// An Outcome is what a node learns in a slot. See policy.Outcome.
type Outcome struct {
	Channel                       int
	Free, Sent, Acknowledged, Met bool
}

// A Level is a number in each slot, whose distribution can be asked for.
type Level int

// The levels.
const (
	NoLevel Level = iota
	ConnectionsLevel
	SendingLevel
)

// Counts are a machine's sums over slots.
type Counts struct {
	Sent, Delivered, Interfering, Connections int64
	Completed, Aborted, Dropped               int64
	Requests, Collided                        int64

	// Of the nodes with queues. Timed counts the completed packets that Delay and Delays cover.
	Arrived, Overflowed, Queued, Departed, Preloaded, Timed, Delay int64
	Delays                                                         []int64 // in the bins of package histogram

	Levels []int64      // slots, by the value of the level that is tallied
	Looks  voting.Tally // the verdicts of nodes that sense alone
	// These are the draws of lengths and of arrivals, less their means.
	Lengths, Arrivals float64
}

// Add adds the counts of a class, but for its Levels.
func (c *Counts) Add(d *Counts) {
	c.Sent, c.Delivered, c.Interfering = c.Sent+d.Sent, c.Delivered+d.Delivered, c.Interfering+d.Interfering
	c.Connections, c.Requests, c.Collided = c.Connections+d.Connections, c.Requests+d.Requests, c.Collided+d.Collided
	c.Completed, c.Aborted, c.Dropped = c.Completed+d.Completed, c.Aborted+d.Aborted, c.Dropped+d.Dropped
	c.Arrived, c.Overflowed, c.Queued = c.Arrived+d.Arrived, c.Overflowed+d.Overflowed, c.Queued+d.Queued
	c.Departed, c.Preloaded, c.Timed = c.Departed+d.Departed, c.Preloaded+d.Preloaded, c.Timed+d.Timed
	c.Delay, c.Lengths, c.Arrivals = c.Delay+d.Delay, c.Lengths+d.Lengths, c.Arrivals+d.Arrivals
	c.Looks.Add(d.Looks)
	for bin, n := range d.Delays {
		c.Delays = histogram.Add(c.Delays, bin, n)
	}
}

// MaxChannels is the size of the tuned engine's arrays.
const MaxChannels = 4096
