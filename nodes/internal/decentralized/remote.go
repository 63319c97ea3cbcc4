package decentralized

import (
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/policy"
)

// steerBy lets another program pick channels, or look and send apart, slot by slot as it likes.
func (m *machine) steerBy(remote *boundary.Remote, alike bool) {
	m.outcomes = remote.Outcomes
	turnOf := func(node int) *turn {
		if m.apart == nil { // Most programs only pick, and need none of this.
			m.apart = newTurns(m)
		}
		m.apart.begin()
		return &m.apart.nodes[node]
	}
	remote.Look = func(node int, pus bitset.Set, channels []int) []bool {
		t := turnOf(node)
		t.of.pus = pus
		return t.Look(channels...)
	}
	remote.Send = func(node int, channels []int) { turnOf(node).Send(channels...) }
	remote.Sent = func(node, channel int) boundary.Outcome {
		for _, o := range slices.Backward(m.apart.nodes[node].outcomes) {
			if o.Channel == channel {
				return boundary.Outcome(o)
			}
		}
		return boundary.Outcome{Channel: channel}
	}
	m.picks = alike
	if !alike {
		m.apart = newTurns(m)
	}
}

// pickAndSend makes the remote's picks where the channels differ.
func (t *turns) pickAndSend(remote *boundary.Remote) {
	for node, channel := range remote.Picks {
		if own := &t.nodes[node]; channel != policy.Rest && own.Look(channel)[0] {
			own.Send(channel)
		}
	}
}
