package mac

import (
	"math"
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/boundary"
)

var (
	window        = &Key{Name: "mac.window", Label: "Window W", Default: 32, Min: 1, Max: 1 << 20, Whole: true, PerClass: true}
	backoffStages = &Key{Name: "mac.backoff_stages", Label: "Backoff stages", Default: 5, Max: 20, Whole: true}
	backoffSlot   = &Key{Name: "mac.backoff_slot", Label: "Backoff slot", Unit: "us", Default: 20, Min: 1e-3, Max: 1e12}
	handshakeTime = &Key{Name: "mac.handshake_time", Label: "Handshake time", Unit: "us", Default: 200, Min: 1, Max: 1e12}
)

// carrierSense is CSMA/CA with binary exponential backoff, in the turns of Bianchi's model (IEEE JSAC 18(3), 2000).
var carrierSense = accessDefinition{
	name: "csma", keys: []*Key{window, backoffStages, backoffSlot, handshakeTime}, start: newCSMA,
	// Each handshake goes through all nodes, and a crowd also sends in it.
	cost: func(s *boundary.Setup) (cost float64) {
		for _, c := range s.Classes {
			turns := s.DataTime / c.Values[handshakeTime.Name]
			if c.Queue > 0 {
				turns = min(turns, 20*c.ArrivalRate*float64(s.Nodes()))
			}
			cost += turns * float64(c.Nodes) * (1.5 + 60/(c.Values[window.Name]*math.Exp2(c.Values[backoffStages.Name])))
		}
		return cost
	},
}

type csma struct {
	windows             []int // by node
	stages              int
	idleTurn, handshake float64

	inHand float64 // time
	stage  []int
	// An entry of the line is the turn in which a node sends, counted from the last lineUp, with the node
	// in the low bits. The least comes first.
	line    []int64
	turns   int64 // since then
	first   int64 // the least entry
	linedUp int64 // the network's changes at that time
	winners []int
}

// silent marks the entry of a node that does not contend. Its turn is then its counter, which stands still.
const nodeBits, silent = 16, 1 << 62

func newCSMA(n *Network) accessScheme {
	c := &csma{
		stages: int(n.Value(backoffStages, 0)), idleTurn: n.Value(backoffSlot, 0), handshake: n.Value(handshakeTime, 0),
		linedUp: -1, stage: make([]int, n.Nodes), line: slices.Repeat([]int64{silent}, (n.Nodes+3)/4*4),
	}
	for node := range n.Nodes {
		c.windows = append(c.windows, int(n.Value(window, node)))
		c.line[node] = silent | c.backOff(n, node, 0)
	}
	return c
}

// backOff draws the entry of a node that starts to count in that turn.
func (c *csma) backOff(n *Network, node int, turn int64) int64 {
	return (turn+int64(n.stream.Below(c.windows[node]<<c.stage[node])))<<nodeBits | int64(node)
}

// lineUp has just the ready nodes contend, and counts the turns from 0 again.
func (c *csma) lineUp(n *Network) {
	passed := c.turns << nodeBits
	for node, entry := range c.line[:len(n.nodes)] {
		// A branch here would be taken at random.
		entry = entry&^silent - passed&(entry>>62-1)
		s := &n.nodes[node]
		if s.Queue.Length == 0 {
			entry |= silent
		}
		if s.Engaged {
			entry |= silent
		}
		c.line[node] = entry
	}
	c.turns, c.linedUp, c.first = 0, n.changes, earliest(c.line)
}

func (c *csma) compete(n *Network, channel int) []int { return c.run(n, channel, n.setup.DataTime) }

func (c *csma) run(n *Network, channel int, time float64) []int {
	line := c.line
	if c.linedUp != n.changes || c.turns > 1<<40 {
		c.lineUp(n)
	} else {
		for _, node := range c.winners { // Their set-ups have lapsed.
			line[node] += c.turns<<nodeBits - silent
			c.first = min(c.first, line[node])
		}
	}
	c.winners = c.winners[:0]
	turn, first := c.turns, c.first
	for c.inHand += time; c.inHand > 0; turn++ {
		// Nothing happens in idle turns, so they pass in one step.
		idle := first>>nodeBits - turn
		if c.inHand <= float64(idle)*c.idleTurn {
			idle = min(idle, int64(math.Ceil(c.inHand/c.idleTurn)))
			turn, c.inHand = turn+idle, c.inHand-float64(idle)*c.idleTurn
			break
		}
		turn, c.inHand = turn+idle, c.inHand-float64(idle)*c.idleTurn-c.handshake
		node := int(first & (1<<nodeBits - 1))
		line[node] = silent
		first = earliest(line)
		alone := first>>nodeBits > turn
		c.send(n, node, turn, channel, alone)
		first = min(first, line[node])
		if !alone {
			first = c.collide(n, node, turn, channel)
		}
	}
	c.turns, c.first = turn, first
	return c.winners
}

// collide has the nodes after the first send too that are due in a turn, and returns the least entry that is left.
func (c *csma) collide(n *Network, first int, turn int64, channel int) int64 {
	for i, entry := range c.line[first+1:] {
		if entry>>nodeBits == turn {
			c.send(n, first+1+i, turn, channel, false)
		}
	}
	return earliest(c.line)
}

func (*csma) quiet(n *Network, blocked uint64) int64 {
	for i := range n.groups {
		if len(n.groups[i].state.Ready) > 0 {
			return int64(bits.TrailingZeros64(^blocked))
		}
	}
	return 64
}

func (c *csma) pass(n *Network, _, open int64) {
	if open > 0 {
		c.run(n, 0, float64(open)*n.setup.DataTime)
	}
}

// earliest is slices.Min for a length that is a multiple of four, with four comparisons under way at once.
// Inlined, they would become branches, since the result leads to an address.
//
//go:noinline
func earliest(line []int64) int64 {
	var a, b, c, d int64 = silent, silent, silent, silent
	for ; len(line) >= 4; line = line[4:] {
		a, b, c, d = min(a, line[0]), min(b, line[1]), min(c, line[2]), min(d, line[3])
	}
	return min(a, b, c, d)
}

// send has a node make its request. One that fails backs off, and contends on.
func (c *csma) send(n *Network, node int, turn int64, channel int, alone bool) {
	if n.resolve(node, channel, alone) {
		c.stage[node], c.winners = 0, append(c.winners, node)
		c.line[node] = silent | c.backOff(n, node, 0)
		return
	}
	c.stage[node] = min(c.stage[node]+1, c.stages)
	c.line[node] = c.backOff(n, node, turn+1)
}

func (*csma) blocked(*Network, int) {}

func (c *csma) State() []any { return []any{&c.inHand, &c.stage, &c.line, &c.turns} }
