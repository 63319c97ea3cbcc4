package mac

import "math"

var (
	window        = &Key{Name: "mac.window", Label: "Window W", Default: 32, Min: 1, Max: 1 << 20, Whole: true, PerClass: true}
	backoffStages = &Key{Name: "mac.backoff_stages", Label: "Backoff stages", Default: 5, Max: 20, Whole: true}
	backoffSlot   = &Key{Name: "mac.backoff_slot", Label: "Backoff slot", Unit: "us", Default: 20, Min: 1e-3, Max: 1e12}
	handshakeTime = &Key{Name: "mac.handshake_time", Label: "Handshake time", Unit: "us", Default: 200, Min: 1, Max: 1e12}
)

// carrierSense is CSMA/CA with binary exponential backoff, in the turns of Bianchi's model (IEEE JSAC 18(3), 2000).
var carrierSense = accessDefinition{
	name: "csma", keys: []*Key{window, backoffStages, backoffSlot, handshakeTime}, start: newCSMA,
}

type csma struct {
	windows             []int // by node
	stages              int
	idleTurn, handshake float64

	inHand   float64 // time
	stage    []int
	counters []int

	// In a slot, each contender is the turn in which it sends, with its node in the low bits. The least comes first.
	contenders []int64
	winners    []int
}

const nodeBits = 16

func newCSMA(n *Network) accessScheme {
	c := &csma{
		stages: int(n.Value(backoffStages, 0)), idleTurn: n.Value(backoffSlot, 0), handshake: n.Value(handshakeTime, 0),
		stage: make([]int, n.Nodes), counters: make([]int, n.Nodes), contenders: make([]int64, n.Nodes),
	}
	for node := range n.Nodes {
		c.windows = append(c.windows, int(n.Value(window, node)))
		c.counters[node] = n.stream.Below(c.windows[node])
	}
	return c
}

func (c *csma) compete(n *Network, channel int) []int {
	line := c.contenders[:0]
	for node := range n.nodes {
		if n.nodes[node].ready() {
			line = append(line, int64(c.counters[node])<<nodeBits|int64(node))
		}
	}
	c.winners = c.winners[:0]
	var turn int64
	for c.inHand += n.setup.DataTime; c.inHand > 0; {
		first, second := int64(math.MaxInt64), int64(math.MaxInt64)
		for _, entry := range line {
			first, second = min(first, entry), min(second, max(first, entry))
		}
		// Nothing happens in idle turns, so they pass in one step.
		idle := first>>nodeBits - turn
		if c.inHand <= float64(idle)*c.idleTurn {
			idle = min(idle, int64(math.Ceil(c.inHand/c.idleTurn)))
			turn, c.inHand = turn+idle, c.inHand-float64(idle)*c.idleTurn
			continue
		}
		turn, c.inHand = turn+idle, c.inHand-float64(idle)*c.idleTurn-c.handshake
		line = c.send(n, line, turn, channel, second>>nodeBits > turn)
		turn++
	}
	for _, entry := range line {
		c.counters[entry&(1<<nodeBits-1)] = int(entry>>nodeBits - turn)
	}
	return c.winners
}

// send runs a turn with requests, and returns those who still contend.
func (c *csma) send(n *Network, line []int64, turn int64, channel int, alone bool) []int64 {
	for i, entry := range line {
		if entry>>nodeBits != turn {
			continue
		}
		node := int(entry & (1<<nodeBits - 1))
		if n.resolve(node, channel, alone) {
			c.stage[node], c.counters[node], c.winners = 0, n.stream.Below(c.windows[node]), append(c.winners, node)
			line[i] = line[len(line)-1]
			return line[:len(line)-1]
		}
		c.stage[node] = min(c.stage[node]+1, c.stages)
		line[i] += int64(1+n.stream.Below(c.windows[node]<<c.stage[node])) << nodeBits
	}
	return line
}

func (*csma) blocked(*Network, int) {}

func (c *csma) State() []any { return []any{&c.inHand, &c.stage, &c.counters} }
