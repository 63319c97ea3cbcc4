package decentralized

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/policy"
)

// turns run the slots in which sensing is apart from sending.
type turns struct {
	*machine
	actors     []policy.Actor // none for genies, or under a remote
	nodes      []turn
	pus        bitset.Set
	begun      bool
	byCapacity []int // the channels, the largest first
	free       []bool
}

// A turn is what one node has done in this slot.
type turn struct {
	of       *turns
	node     int
	looks    int
	ended    bool
	outcomes []policy.Outcome
}

func newTurns(m *machine) *turns {
	t := &turns{machine: m, nodes: make([]turn, m.setup.Nodes())}
	for node := range t.nodes {
		t.nodes[node] = turn{of: t, node: node}
	}
	for channel := range m.setup.Channels {
		t.byCapacity = append(t.byCapacity, channel)
	}
	slices.SortStableFunc(t.byCapacity, func(a, b int) int { return cmp.Compare(t.capacity(b), t.capacity(a)) })
	return t
}

func byChannel(list []float64, channel int, otherwise float64) float64 {
	if list == nil {
		return otherwise
	}
	return list[channel]
}

func (t *turns) capacity(channel int) float64 {
	return byChannel(t.setup.Agents.Capacities, channel, 1)
}

func (t *turns) begin() {
	if t.begun {
		return
	}
	t.begun = true
	clear(t.channels)
	for i := range t.nodes {
		own := &t.nodes[i]
		own.looks, own.ended, own.outcomes = 0, false, own.outcomes[:0]
	}
}

func (t *turn) check(channels []int, most int, deed, key string) {
	fail := func(format string, values ...any) {
		panic(&breach.Breach{Text: fmt.Sprintf("the policy %s breaks a rule in slot %d: node %d ",
			t.of.setup.Policy, t.of.now, t.node) +
			fmt.Sprintf(format, values...)})
	}
	if t.ended {
		fail("%s after it has sent", deed)
	} else if len(channels) > most {
		fail("%s %d channels; raise %s", deed, len(channels), key)
	}
	for i, channel := range channels {
		if uint(channel) >= uint(len(t.of.channels)) || slices.Contains(channels[:i], channel) {
			fail("picks channel %d; give 0 to %d, each once", channel, len(t.of.channels)-1)
		}
	}
	if t.looks > t.of.setup.Agents.Looks {
		fail("makes %d looks; raise sensing.looks", t.looks)
	}
}

func (t *turn) visit(channel int) {
	if !slices.ContainsFunc(t.outcomes, func(o policy.Outcome) bool { return o.Channel == channel }) {
		t.of.channels[channel].picked++
	}
}

func (t *turn) Look(channels ...int) []bool {
	m, given := t.of, &t.of.setup.Agents
	t.looks += min(1, len(channels))
	t.check(channels, given.LookWidth, "looks at", "sensing.look_width")
	m.counts.Of[metrics.Looks] += int64(min(1, len(channels)))
	m.free = m.free[:0]
	for _, channel := range channels {
		looks := &m.counts.Looks
		var busy bool
		if m.pus.Has(channel) {
			looks.Present++
			busy = m.stream.Float64() < byChannel(given.Detections, channel, given.Detection)
			if !busy {
				looks.Missed++
			}
		} else {
			looks.Absent++
			busy = m.stream.Float64() < byChannel(given.FalseAlarms, channel, given.FalseAlarm)
			if busy {
				looks.Alarms++
			}
		}
		t.visit(channel)
		m.free, t.outcomes = append(m.free, !busy), append(t.outcomes, policy.Outcome{Channel: channel, Free: !busy})
	}
	return m.free
}

func (t *turn) Send(channels ...int) {
	t.check(channels, t.of.setup.Agents.Width, "sends on", "su.width")
	t.ended = true
	if len(channels) > 0 && t.of.holdsBack.Count(1) == 0 {
		for _, channel := range channels {
			t.sendOn(channel)
		}
	}
}

func (t *turn) sendOn(channel int) {
	t.of.channels[channel].sent++
	for i := range slices.Backward(t.outcomes) {
		if t.outcomes[i].Channel == channel {
			t.outcomes[i].Sent = true
			return
		}
	}
	t.visit(channel)
	t.outcomes = append(t.outcomes, policy.Outcome{Channel: channel, Sent: true, Unsensed: true})
}

// deal gives the best idle channels to genies, who take turns at being first.
func (t *turns) deal() {
	dealt := 0
	for _, channel := range t.byCapacity {
		if !t.pus.Has(channel) && dealt < len(t.nodes)*t.setup.Agents.Width {
			t.nodes[(t.now+int64(dealt))%int64(len(t.nodes))].sendOn(channel)
			dealt++
		}
	}
}

func (t *turns) slot(pus bitset.Set) {
	t.begin()
	t.pus = pus
	remote := t.setup.Agents.Remote
	switch {
	case remote != nil && !remote.Apart:
		t.pickAndSend(remote)
	case remote == nil && t.actors == nil:
		t.deal()
	}
	for node, actor := range t.actors {
		actor.Act(&t.nodes[node])
	}
	for channel, v := range t.channels {
		if v.sent > 0 && pus.Has(channel) {
			t.counts.Of[metrics.Interfering]++
		}
	}
	for node := range t.nodes {
		t.resolve(&t.nodes[node])
		if t.actors != nil {
			t.actors[node].Learn(t.nodes[node].outcomes)
		} else if remote != nil && !remote.Apart {
			remote.Outcomes[node] = remote.Sent(node, remote.Picks[node])
		}
	}
	t.begun = false
	t.now++
}

func (t *turns) resolve(own *turn) {
	given := &t.setup.Agents
	for i := range own.outcomes {
		o := &own.outcomes[i]
		o.Met = given.Meetings && t.channels[o.Channel].picked > 1
		if !o.Sent {
			continue
		}
		t.counts.Of[metrics.Sent]++
		if t.channels[o.Channel].sent > 1 {
			t.counts.Of[metrics.Collided]++
		} else if !t.pus.Has(o.Channel) {
			o.Acknowledged = true
			t.delivered[own.node]++
			t.counts.Of[metrics.Delivered]++
			t.counts.Extra += t.capacity(o.Channel)*(1-float64(own.looks)*given.Look)/(1-given.Look) - 1
		}
	}
}

func (t *turns) snapshot(c *snapshot.Codec) {
	for _, actor := range t.actors {
		c.Part(actor)
	}
}
