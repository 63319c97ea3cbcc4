// Package decentralized is the engine of saturated links that each sense for themselves, and have no control channel.
package decentralized

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/policy"
)

// Engine says what this one supports.
var Engine = boundary.Kind{
	Fields: strings.Fields("Channels Classes DataTime Policy History Interval ChannelsAlike Agents Own Nodes Chance"),
	Counters: []metrics.Counter{metrics.Sent, metrics.Delivered, metrics.Interfering, metrics.Requests, metrics.Collided,
		metrics.Looks},
	Start: newMachine,
	Cost: func(s *boundary.Setup) float64 {
		switch p := registry.Policies.Get(s.Policy); {
		case p.Learns && s.Agents.Thompson:
			return float64(s.Nodes() * 100 * s.Channels)
		case s.Agents.Looks*s.Agents.LookWidth*s.Agents.Width > 1 || s.Policy == "whittle":
			return float64(s.Nodes() * (100 + 40*s.Channels))
		case p.Learns && s.Agents.KL:
			return float64(s.Nodes() * (150 + 4*s.Channels))
		}
		return float64(s.Nodes() * (20 + 2*s.Channels))
	},
}

type machine struct {
	setup  boundary.Setup
	stream *random.Stream
	now    int64
	agents []policy.Agent // none if another program steers
	picks  bool           // a node can do with one look, and send there or nowhere

	misses, alarms, holdsBack random.Trials

	outcomes  []boundary.Outcome // by node
	delivered []int64
	channels  []visits
	counts    boundary.Counts

	apart *turns // set where a node may do more than pick a channel
}

// visits count the nodes that picked a channel in a slot, and those that sent.
type visits struct{ picked, sent int32 }

func newMachine(s boundary.Setup, seed string) boundary.Machine {
	stream, given := random.New(seed, "mac"), s.Agents
	m := &machine{
		setup: s, stream: stream, outcomes: pad.Make[boundary.Outcome](s.Nodes()), delivered: pad.Make[int64](s.Nodes()),
		channels: pad.Make[visits](s.Channels), misses: random.NewTrials(stream, 1-given.Detection),
		alarms: random.NewTrials(stream, given.FalseAlarm), holdsBack: random.NewTrials(stream, 1-s.Classes[0].Chance),
	}
	start, source := policy.LookupAgent(s.Policy), rand.New(stream)
	radio := policy.Radio{
		Nodes: s.Nodes(), Channels: s.Channels, Activity: given.Activity, MeanBusy: given.MeanBusy, Detection: given.Detection,
		FalseAlarm: given.FalseAlarm, Meetings: given.Meetings, KL: given.KL, Thompson: given.Thompson, Rand: source,
		Looks: given.Looks, LookWidth: given.LookWidth, Width: given.Width, Capacities: given.Capacities,
		Detections: given.Detections, FalseAlarms: given.FalseAlarms, Meter: meter{m},
	}
	alike := given.Capacities == nil && given.Detections == nil && given.FalseAlarms == nil
	switch {
	case given.Remote != nil:
		m.steerBy(given.Remote, alike)
	case start != nil && alike && given.Looks*given.LookWidth*given.Width == 1:
		m.picks = true
		for radio.Node = range s.Nodes() {
			m.agents = append(m.agents, start(radio))
		}
	default:
		m.apart = newTurns(m)
		for radio.Node = 0; radio.Node < s.Nodes() && !registry.Policies.Get(s.Policy).Genie; radio.Node++ {
			m.apart.actors = append(m.apart.actors, policy.LookupActor(s.Policy)(radio))
		}
	}
	return m
}

func (m *machine) Run(rounds *boundary.Rounds, slots int64) {
	for ; slots > 0; slots-- {
		pus, _, _ := rounds.Next()
		if m.picksAlone() {
			m.slot(pus)
		} else {
			m.apart.slot(pus)
		}
	}
}

// picksAlone reports whether each node of this slot makes one look, and sends there or nowhere.
func (m *machine) picksAlone() bool {
	return m.picks && (m.setup.Agents.Remote == nil || !m.setup.Agents.Remote.Apart)
}

func (m *machine) slot(pus bitset.Set) {
	clear(m.channels)
	for node := range m.outcomes {
		o := &m.outcomes[node]
		if m.agents != nil {
			*o = boundary.Outcome{Channel: m.agents[node].Pick()}
		} else {
			*o = boundary.Outcome{Channel: m.setup.Agents.Remote.Picks[node]}
		}
		if o.Channel != policy.Rest {
			m.senseAndSend(node, o, pus)
		}
	}
	for node := range m.outcomes {
		o := &m.outcomes[node]
		o.Met = m.setup.Agents.Meetings && o.Channel != policy.Rest && m.channels[o.Channel].picked > 1
		if o.Sent && m.channels[o.Channel].sent > 1 {
			m.counts.Of[metrics.Collided]++
		} else if o.Sent && !pus.Has(o.Channel) {
			o.Acknowledged = true
			m.delivered[node]++
			m.counts.Of[metrics.Delivered]++
		}
	}
	for node, agent := range m.agents {
		agent.Hear(policy.Outcome(m.outcomes[node]))
	}
	m.now++
}

func (m *machine) senseAndSend(node int, o *boundary.Outcome, pus bitset.Set) {
	if uint(o.Channel) >= uint(len(m.channels)) {
		panic(&breach.Breach{Text: fmt.Sprintf("the policy %s breaks a rule in slot %d: node %d picks channel %d; "+
			"give 0 to %d, or policy.Rest", m.setup.Policy, m.now, node, o.Channel, len(m.channels)-1)})
	}
	channel, looks, present := &m.channels[o.Channel], &m.counts.Looks, pus.Has(o.Channel)
	channel.picked++
	m.counts.Of[metrics.Looks]++
	if present {
		o.Free, looks.Present = m.misses.Count(1) > 0, looks.Present+1
		if o.Free {
			looks.Missed++
		}
	} else {
		o.Free, looks.Absent = m.alarms.Count(1) == 0, looks.Absent+1
		if !o.Free {
			looks.Alarms++
		}
	}
	o.Sent = o.Free && m.holdsBack.Count(1) == 0
	if !o.Sent {
		return
	}
	m.counts.Of[metrics.Sent]++
	channel.sent++
	if present && channel.sent == 1 {
		m.counts.Of[metrics.Interfering]++
	}
}

func (m *machine) Collect() []boundary.Counts {
	c := m.counts
	c.Of[metrics.Requests], c.Looks.Detected, m.counts = c.Of[metrics.Sent], c.Looks.Present-c.Looks.Missed, boundary.Counts{}
	return []boundary.Counts{c}
}

func (m *machine) SentByNode() []int64 { return slices.Clone(m.delivered) }

func (m *machine) Snapshot(c *snapshot.Codec) {
	m.stream.Snapshot(c)
	m.misses.Snapshot(c)
	m.alarms.Snapshot(c)
	m.holdsBack.Snapshot(c)
	c.Sync(&m.now, &m.delivered)
	for _, agent := range m.agents {
		c.Part(agent)
	}
	if m.apart != nil {
		m.apart.snapshot(c)
	}
}

func (*machine) Watch(func(boundary.Change)) {}

// Mark shows the lowest of the nodes that sent. A channel counts as declared busy if all that sensed it said so.
func (m *machine) Mark(uses []boundary.Use) {
	for c, v := range m.channels {
		uses[c] = boundary.Use{PU: uses[c].PU, Marked: true, Busy: v.picked > 0, Unsensed: v.picked == 0, Requests: int(v.sent)}
	}
	for node := range slices.Backward(m.outcomes) {
		outcomes := []policy.Outcome{policy.Outcome(m.outcomes[node])}
		if !m.picksAlone() {
			outcomes = m.apart.nodes[node].outcomes
		}
		markNode(uses, node, outcomes)
	}
}

func markNode(uses []boundary.Use, node int, outcomes []policy.Outcome) {
	for _, o := range outcomes {
		if !o.Free && !o.Sent {
			continue
		}
		u := &uses[o.Channel]
		u.Busy = false
		if o.Sent {
			u.Held, u.Sender, u.Receiver, u.Events = true, node, -1, boundary.Abort
		}
		if o.Acknowledged {
			u.Events, u.Handshakes = boundary.Complete, 1
		}
	}
}

// A meter takes what an agent measures.
type meter struct{ of *machine }

func (m meter) Count(metric *policy.Metric, amount float64) {
	m.of.counts.Measure(m.of.setup.Own, metric.Name, false, amount)
}

func (m meter) Observe(metric *policy.Metric, value float64) {
	m.of.counts.Measure(m.of.setup.Own, metric.Name, true, value)
}
