package mac

var slottedAloha = accessDefinition{name: "aloha", aloha: true, start: func(*Network) accessScheme { return new(aloha) }}

// Aloha returns the ready nodes that want to send a request now. Each does with its mac.access_probability.
func (n *Network) Aloha() []int {
	eager := n.medium.eager[:0]
	n.medium.draws++
	for i := range n.groups {
		g := &n.groups[i]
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
	requests := n.Aloha()
	for _, node := range requests {
		n.count(node, channel, len(requests) > 1, false)
	}
}

func (*aloha) State() []any { return nil }
