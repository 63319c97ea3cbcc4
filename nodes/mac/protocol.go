// Package mac holds the MAC protocols of the general engine, one to a file, and lets a program add its own.
//
// A protocol is a function that runs one slot on a [Network]. By then the packets have arrived, the PUs have moved
// and the channels have been sensed. The network keeps the nodes, their queues and connections, resolves the
// requests on each channel, and counts. It stops the run with an error if the protocol breaks one of its rules.
package mac

import (
	"math"
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/policy"
)

// A Protocol runs the nodes of one replica.
//
// It draws only from the network's Rand, and shares nothing that changes with other replicas. A long point can resume
// halfway if the protocol has a method State() []any, which lists pointers to all that it remembers.
type Protocol interface {
	Slot(net *Network)
}

// Rules is a Protocol that remembers nothing from slot to slot.
type Rules func(net *Network)

// Slot calls the function.
func (r Rules) Slot(net *Network) { r(net) }

// State is empty.
func (Rules) State() []any { return nil }

// A Definition declares a protocol. What it does not opt in to is refused, or left out.
type Definition struct {
	Name    string // its value of mac.control
	Keys    []*Key
	Metrics []*Metric
	// New is called for each replica, from any goroutine.
	New func(Settings) Protocol

	ControlChannel bool // channel 0 carries no data
	Switches       bool // preempted connections may switch, as in B0S1 and B1S1
	Chooses        bool // it calls Pair, so mac.channel_choice applies
	Competes       bool // it calls Compete, so mac.access applies

	// A run warns of a protocol that does one of these without saying so, since each is a common slip that gives
	// better numbers.
	ManyRounds       bool // a slot may have more than one round of requests
	Scheduled        bool // it sets up connections without a request that was heard, or hears one on a channel in use
	SlotsWithoutData bool // it leaves out Preempt and Transmit in some slots, where connections then outlast a PU

	// AutoAccess, if set, replaces 1/(eN) as the automatic mac.access_probability.
	AutoAccess func(channels, nodes int) float64
	// Cycle, if set, is the slots after which its schedule repeats. Batches then hold whole cycles, which keeps the
	// schedule from looking like noise.
	Cycle func(Settings) int64
	// Lull, if set, says how the coming slots go while nothing happens in them. Under a light load the engine then
	// jumps over those, without a call of Slot. Check holds the two ways equal.
	Lull func(*Network) Lull
	// Refuse, if set, says why the protocol cannot run on a network, with the remedy.
	Refuse func(Settings) error

	optIns     registry.OptIns
	registered bool
}

// A Lull is a protocol's promise for some slots, from this one on: until a packet comes, a request is sent, or a
// connection ends or is hit, Slot does no more than the fields say, and draws and remembers nothing.
type Lull struct {
	Slots    int64 // math.MaxInt64 for all
	Data     bool  // it calls Preempt and Transmit
	Contends bool  // it calls Aloha or Compete, once
	IfFree   bool  // that is CompeteIfFree, on channel 0
}

func always(l Lull) func(*Network) Lull {
	l.Slots = math.MaxInt64
	return func(*Network) Lull { return l }
}

// A Metric is a quantity that a protocol measures, by [Network.Count] or [Network.Observe].
type Metric = policy.Metric

// A Key is a number that a scenario can set, sweep and search for a protocol.
type Key struct {
	// Name is such as "mac.frame". Label goes on an axis. Unit is "", "slots" or "us".
	Name, Label, Unit string
	Default, Min, Max float64
	Whole, PerClass   bool
}

// Settings are what a protocol knows of its network from the start. Channels and nodes count from 0.
type Settings struct {
	Channels, Nodes int

	classes []boundary.Class
	keys    []*Key // of the definition
	conduct *boundary.Conduct
}

func settingsOf(s *boundary.Setup) Settings {
	return Settings{Channels: s.Channels, Nodes: s.Nodes(), classes: s.Classes, conduct: new(boundary.Conduct)}
}

func (s Settings) classOf(node int) *boundary.Class {
	for i := range s.classes {
		node -= s.classes[i].Nodes
		if node < 0 {
			return &s.classes[i]
		}
	}
	panic(&breach.Breach{Text: "the protocol has asked for the class of a node that does not exist"})
}

// Class is the name of a node's class, and empty if the scenario has none.
func (s Settings) Class(node int) string { return s.classOf(node).Name }

// Value is that of one of the protocol's keys, for a node. Unless the key is PerClass, any node will do.
func (s Settings) Value(key *Key, node int) float64 {
	v, declared := s.classOf(node).Values[key.Name]
	if !declared {
		panic(&breach.Breach{Text: "the protocol reads " + key.Name + ", which is not among the Keys of its definition"})
	}
	if i := slices.IndexFunc(s.keys, func(k *Key) bool { return k.Name == key.Name }); i >= 0 {
		*s.conduct |= readKey << i
	}
	return v
}
