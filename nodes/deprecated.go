package nodes

import "github.com/osasim/osasim/nodes/internal/tuned"

// These names lead to the tuned engine, which runs only the paper's MACs.
//
// Deprecated: Set a scenario's keys, and run it with package campaign. Package mac takes a protocol of your own.
type (
	// MAC is the protocol that the nodes run, and their load.
	MAC = tuned.MAC
	// Control says where handshakes take place.
	Control = tuned.Control
	// Choice says which unheld channel a DCC handshake is given.
	Choice = tuned.Choice
	// Counts are sums over slots.
	Counts = tuned.Counts
	// A Network is the state of all nodes and connections.
	Network = tuned.Network
)

// The values of Control and Choice.
//
// Deprecated: Use the keys mac.control and mac.channel_choice.
const (
	DCC       = tuned.DCC
	DCCShared = tuned.DCCShared
	HCC       = tuned.HCC

	PreferFree = tuned.PreferFree
	AnyChannel = tuned.AnyChannel
	OnlyFree   = tuned.OnlyFree
)

// NewNetwork returns idle nodes with no connections. Equal seeds give equal runs.
//
// Deprecated: Use package campaign.
func NewNetwork(channels, nodes int, mac MAC, seed string) *Network {
	return tuned.NewNetwork(channels, nodes, mac, seed)
}
