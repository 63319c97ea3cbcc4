package boundary

import "github.com/osasim/osasim/internal/bitset"

// An Input names a sum over the MAC's draws, each less its known mean, and most
// of them weighted by the state before the draw. Each sum has mean zero whatever
// the rules of the slot are. The backlog is the packets in all queues.
type Input int

// The inputs.
const (
	LoneRequests          Input = iota // in slots with room for a connection
	LoneRequestsByBacklog              // the same, weighted
	LoneRequestsByQueue                // that of the sender
	Lengths                            // of packets
	LengthsByBacklog
	LengthsByQueue // those of the sender and the receiver
	Gaps           // between arrivals
	GapsByBacklog
	QueuesJoined // the length of the queue that an arrival joins

	// These are the draws that have known [Odds].
	DataOnsetsByLoad // on held channels, by the arrivals at the sender and the receiver
	DataOnsetsByQueue
	ControlOnsets
	ControlOnsetsByBacklog
	ControlMisses
	ControlMissesByBacklog

	// Exposed counts the held channels that meet a verdict, in a MAC that drops at once. The estimator
	// knows the chance that makes a sum of mean zero from it and the busy verdicts, which are the drops.
	Exposed

	// These are changes of the state, which have mean zero in the steady state. They
	// account for the draws whose effect falls into the next stretch of slots.
	ConnectionsChange
	BacklogChange
	SquaredBacklogChange
	SquaredQueuesChange

	Inputs int = iota
)

// MAC is the part of a MAC's set-up that users do not need.
type MAC struct {
	StartFull   bool   // every queue starts full
	ArrivalSeed string // in place of the network's own, if set
}

// Seeds replace an engine's own for one purpose, where they are set, so that engines can share those draws.
type Seeds struct{ PUs, Arrivals string }

// Band is the part of a band of PUs that users do not need.
type Band struct {
	// StillBusy is the slots for which a PU with memory will stay after the last Advance.
	StillBusy func(channel int) int64
	// NextStretch changes a set of PUs into that of the next stretch, and returns its slots. It does not mix with Advance.
	NextStretch func(present bitset.Set) int64
}

// Engine is the part of an engine's set-up that users do not need.
type Engine struct {
	Width int    // channels per PU, which the first of them describes
	PUs   string // the seed of the PUs, in place of the engine's own, if set
	// OnBusyPeriod, if set, is told of the busy periods that hold up packets as they begin, with their rounds.
	// It is for the Watched channels.
	OnBusyPeriod func(channel int, rounds int64, held Holdup)
	Watched      []int
	Odds         Odds
	// OnOffer, if set, is told of each PU on the channels from which that of a new connection is drawn, with the rounds
	// that it has left. The surprise is 1 if its channel was drawn and else 0, less the chance of that.
	OnOffer func(rounds int64, held Holdup, surprise float64)

	// Nodes, if set, run in place of the config's MAC.
	Nodes *Nodes
}

// Nodes are a network, and the engine that is to run it.
type Nodes struct {
	Kind *Kind
	Setup
	ControlChannel bool // channel 0 carries no data
	Jumps          bool // sensing is perfect, and the machine is a Jumper
	SensesAlone    bool // each node does, and there is no shared verdict
}

// A Stepper runs an engine one slot at a time. That counts nothing, and does not mix with Run.
type Stepper interface {
	// Coming gives the PUs of the slot that Step will run.
	Coming() bitset.Set
	Step() (pus bitset.Set)
}

// MACCounts are sums over slots.
type MACCounts struct {
	Inputs    [Inputs]float64
	Backlog   float64 // at the end
	Repeated  int64   // slots sent that must be sent again
	Preloaded int64   // departures of packets that were there at the start, and have no delay
}

// EngineCounts are sums over rounds.
type EngineCounts struct {
	DataPUs, DataBusy int64 // data channels with a PU, and those declared busy
	ControlPUs        int64 // rounds with a PU on channel 0
	// StillBusy is the rounds that the PU of channel 0 had left at the start, and at the end.
	StillBusy [2]int64
	Machine   []Counts
}
