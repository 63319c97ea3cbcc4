package boundary

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/random"
)

// A Setup describes a network to any engine. Times are in µs.
//
// The zero value of a field is the rule that holds without it, so an engine that has never heard of a field is right
// while that is zero, and is refused the network when it is not.
type Setup struct {
	Channels int
	Classes  []Class // one without a name if the nodes are equal

	Protocol       string  // a value of mac.control
	Access         string  // a value of mac.access; empty for ALOHA
	DataTime       float64 // t_u
	Buffer, Switch bool
	// AnyChannel and OnlyFree change which channels a set-up may be given.
	AnyChannel, OnlyFree  bool
	Error                 float64
	Terminate, Retransmit bool
	HandoffTime           float64 // slots
	Preempts              bool    // a class may take the channels of the classes after it
	Restart               bool    // a connection that is hit starts its packet again

	Policy   string // a value of mac.channel_choice
	History  int
	Interval int64
	// ChannelsAlike promises that no choice of channel is better than another, which allows short cuts.
	ChannelsAlike bool

	Agents      Agents
	Tallied     Level
	Wanted      []metrics.Counter // beyond those that the engine would keep anyway
	Own         []metrics.Own     // that its protocol or agent measures
	ArrivalSeed string            // in place of the machine's own, if set
}

// Nodes is N.
func (s *Setup) Nodes() (nodes int) {
	for _, c := range s.Classes {
		nodes += c.Nodes
	}
	return nodes
}

// MaxClasses is the most that a network has. More would make each batch slow, and their table unreadable.
const MaxClasses = 16

// A Class is nodes that are alike.
type Class struct {
	Name       string
	Nodes      int
	Chance     float64 // p, of sending a request in a slot
	Lengths    Law     // of a packet, in slots
	MeanLength float64 // that Lengths was made to have
	TimeOut    int64   // if set, a connection is dropped in what would be its TimeOut-th paused slot in a row

	ArrivalRate float64 // packets per slot and node
	Queue       int     // 0 for saturated nodes
	StartFull   bool
	// Gaps, if set, are those between a node's arrivals, in Ticks. They are Poisson without it.
	Gaps *Law

	Width, Guard, Room int // channels that a call needs, and must leave; calls that may wait

	Values map[string]float64 // of the keys of its protocol and access scheme, by name
}

// A Law draws whole numbers.
type Law struct {
	Draw, Residual func(*random.Stream) int64
	Mean           float64
}

// Ticks is how many make a slot. Arrivals are timed more finely than by slots, so that any rate can be periodic.
const Ticks = 1 << 12

// Agents are what nodes that sense alone go by.
type Agents struct {
	Detection, FalseAlarm               float64
	Activity, MeanBusy                  []float64 // by channel
	Meetings, KL                        bool      // mac.feedback: meeting, and mac.index: kl-ucb
	Thompson                            bool
	Looks, LookWidth, Width             int
	Capacities, Detections, FalseAlarms []float64 // by channel, or nil; capacities are shares of the largest
	Look                                float64   // the share of a slot that one takes
	// Remote, if set, picks the channels in place of the policy.
	Remote *Remote
}

// A Remote is how another program steers the nodes of a replica. It sets Picks, and a slot sets Outcomes. Or it sets
// Apart, and calls Look and then Send for each node before the slot.
type Remote struct {
	Picks    []int // by node; −1 rests
	Outcomes []Outcome

	Apart bool
	// The machine sets these. Sent gives an outcome after the slot.
	Look func(node int, pus bitset.Set, channels []int) (free []bool)
	Send func(node int, channels []int)
	Sent func(node, channel int) Outcome
}

// An Outcome is what a node learns in a slot. See policy.Outcome.
type Outcome struct {
	Channel                       int
	Free, Sent, Acknowledged, Met bool
	Unsensed                      bool
}

// A Level is a number in each slot, whose distribution can be asked for.
type Level int

// The levels.
const (
	NoLevel Level = iota
	ConnectionsLevel
	SendingLevel
)
