package mac

import (
	"slices"

	"github.com/osasim/osasim/internal/boundary"
)

var slottedAloha = accessDefinition{
	name: "aloha", aloha: true,
	start: func(*Network) accessScheme { return new(aloha) },
	cost: func(s *boundary.Setup) (cost float64) {
		const perRequest = 12
		for _, c := range s.Classes {
			cost += perRequest * c.Chance * float64(c.Nodes)
		}
		return cost
	},
}

// Aloha returns the ready nodes that want to send a request now. Each does with its mac.access_probability.
func (n *Network) Aloha() []int {
	eager := n.drawRequests()
	if n.sumsRequests && len(eager) == 0 {
		n.sawSilence(1)
	} else if n.sumsRequests && len(eager) == 1 {
		n.sawLoneRequest(eager[0])
	}
	return eager
}

func (n *Network) drawRequests() []int {
	eager := n.medium.eager[:0]
	n.medium.draws++
	for i := range n.groups {
		g := &n.groups[i]
		if g.Queue > 0 { // Few of its nodes may be ready, so only those draw.
			from, ready := len(eager), g.state.Ready
			for at := g.requests.Next(0, len(ready)); at < len(ready); at = g.requests.Next(at+1, len(ready)) {
				eager = append(eager, int(ready[at]))
			}
			if len(eager) > from+1 {
				slices.Sort(eager[from:])
			}
			continue
		}
		for node := g.requests.Next(g.first, g.end); node < g.end; node = g.requests.Next(node+1, g.end) {
			if n.nodes[node].ready() {
				eager = append(eager, node)
			}
		}
	}
	n.medium.eager = eager
	return eager
}

// aloha has one round of requests in a slot.
type aloha struct{ winner [1]int }

func (a *aloha) compete(n *Network, channel int) (winners []int) {
	eager := n.Aloha()
	for _, node := range eager {
		if n.resolve(node, channel, len(eager) == 1) {
			winners = append(a.winner[:0], node)
		}
	}
	return winners
}

func (*aloha) blocked(n *Network, channel int) {
	requests := n.drawRequests()
	for _, node := range requests {
		n.count(node, channel, len(requests) > 1, false)
	}
}

func (*aloha) State() []any { return nil }

func (*aloha) quiet(n *Network, _ uint64) int64 {
	slots := int64(64)
	for i := range n.groups {
		g := &n.groups[i]
		slots = min(slots, g.requests.Failures(len(g.state.Ready)))
	}
	return slots
}

func (*aloha) pass(n *Network, slots, open int64) {
	if n.sumsRequests {
		n.sawSilence(open)
	}
	for i := range n.groups {
		g := &n.groups[i]
		g.requests.Skip(int(slots) * len(g.state.Ready))
	}
}
