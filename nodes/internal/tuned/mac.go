package tuned

import (
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/policy"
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

	// Policy, if set, names what chooses among the vacant channels in place of a uniform draw. Told is what it knows
	// at the start.
	Policy string
	Told   policy.Network
	// TimeOut, if set, drops a connection in what would be its TimeOut-th paused slot in a row.
	TimeOut int64
	// Retransmit says that a slot sent over a PU must be sent again.
	Retransmit bool

	Access    float64 // p, a node's chance of sending a request in a slot
	Error     float64 // p_e
	Terminate bool    // an error ends the connection, and not just spoils the slot

	// ChannelsAlike promises that all channels have the same law and no memory. Then
	// one choice of channel is as good as another, and none needs a random draw or a Policy.
	ChannelsAlike bool

	Packet traffic.Law // the slots that a packet takes

	ArrivalRate float64 // packets per slot per node
	Queue       int     // packets per node; 0 for saturated nodes

	Internal boundary.MAC // for package campaign
}
