package mac

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// A machine is a protocol with its network, as the engine runs it.
type machine struct {
	net       Network
	jumps     bool
	collected int64 // the slot of the last Collect
	arrivals  *random.Stream
	levels    []int64 // of the whole network
	counted   []int64 // by class: the level that is tallied, summed up to the last slot
}

func newMachine(d *Definition, s boundary.Setup, seed string) *machine {
	stream, words := random.New(seed, "mac"), bitset.Words(s.Channels)
	m := &machine{
		arrivals: random.New(cmp.Or(s.ArrivalSeed, seed), "arrivals"), counted: make([]int64, len(s.Classes)),
		net: Network{
			Settings: settingsOf(&s), Rand: rand.New(stream), name: "the protocol " + d.Name, rules: d, setup: s,
			stream: stream, idle: s.Nodes(), nodes: pad.Make[node](s.Nodes()), groups: pad.Make[group](len(s.Classes)),
			connections: pad.Make[connection](s.Channels), errors: random.NewTrials(stream, s.Error),
			data: pad.Make[uint64](words), held: pad.Make[uint64](words),
			links: pad.Make[link](s.Nodes()), apart: pad.Make[uint64](words), watched: d.registered, offer: newOffer(&s),
			medium: medium{round: 2, firstRound: 2, heard: pad.Make[int32](s.Channels), outcomes: pad.Make[outcome](s.Channels)},
		},
	}
	n, first := &m.net, 0
	n.keys = d.Keys[:min(len(d.Keys), mostKeys)]
	for c := range s.Channels {
		if c > 0 || !d.ControlChannel {
			n.data.Add(c)
		}
	}
	for i := range n.groups {
		class := &s.Classes[i]
		n.groups[i] = group{
			Class:    class,
			first:    first,
			end:      first + class.Nodes,
			requests: random.NewTrials(stream, class.Chance),
		}
		m.startQueues(i)
		first += class.Nodes
	}
	n.access = accessOf(&s).start(n)
	m.jumps = d.Lull != nil && mayJump(&s)
	// A Lull that is wrong about IfFree would bias these sums, and nothing else.
	n.sumsRequests = (!d.registered || d.Lull == nil) &&
		slices.ContainsFunc(s.Classes, func(c boundary.Class) bool { return c.Queue > 0 })
	n.reacts = s.Switch || !s.Buffer || s.Restart || s.HandoffTime > 0 ||
		slices.ContainsFunc(s.Classes, func(c boundary.Class) bool { return c.TimeOut > 0 })
	n.protocol = d.New(n.Settings)
	return m
}

func (m *machine) Run(r *boundary.Rounds, slots int64) {
	if r.Onsets != nil {
		m.net.rounds = r
	}
	for jumps := m.jumps && m.net.see == nil; slots > 0; slots-- {
		if jumps {
			slots -= m.jump(r, slots)
		}
		if slots == 0 {
			return
		}
		m.slot(r.Next())
	}
}

func (m *machine) slot(pus, busy bitset.Set, newRound bool) {
	n := &m.net
	n.pus, n.busy, n.stage = pus, busy, sensed
	for i := range n.groups {
		g := &n.groups[i]
		g.counts.Of[metrics.Connections] += g.state.Connections
		if g.Queue > 0 { // A drop takes its connection off again.
			m.arrive(g)
		}
	}
	if r := n.rounds; r != nil && newRound {
		n.sawRisks(r, 1<<(r.Round&63))
		if r.AnyOnset>>(r.Round&63)&1 != 0 {
			n.reportOnsets(r)
		}
	}
	if newRound && n.offer.policy != nil {
		n.tellPolicy()
	}
	if n.see != nil {
		n.medium.marks, n.medium.apart = n.medium.marks[:0], n.medium.apart[:0]
	}
	n.protocol.Slot(n)
	if len(n.medium.sent) > 0 {
		n.breach("it has sent requests, and not called Heard or Answered")
	} else if n.stage == preempted {
		n.breach("it has called Preempt, and not Transmit")
	}
	if n.watched {
		n.watchSlot()
	}
	n.now++
	if n.setup.Tallied != boundary.NoLevel {
		m.tally()
	}
}

func (m *machine) tally() {
	all := 0
	for i := range m.net.groups {
		c := &m.net.groups[i].counts
		sum := c.Of[metrics.Connections]
		if m.net.setup.Tallied == boundary.SendingLevel {
			sum = c.Of[metrics.Sent]
		}
		level := int(sum - m.counted[i])
		c.Levels, m.counted[i], all = histogram.Add(c.Levels, level, 1), sum, all+level
	}
	m.levels = histogram.Add(m.levels, all, 1)
}

func (m *machine) Collect() []boundary.Counts {
	n := &m.net
	unsent := make([]int64, len(n.groups))
	n.scratch = n.held.AppendTo(n.scratch[:0])
	for _, c := range n.scratch {
		unsent[n.nodes[n.connections[c].Sender].Group] += n.connections[c].Left
	}
	list := append(make([]boundary.Counts, 0, 1+len(n.groups)), boundary.Counts{Levels: m.levels})
	for i := range n.groups {
		g := &n.groups[i]
		g.collectInputs(n.now-m.collected, unsent[i])
		g.counts.Backlog = float64(g.state.Waiting)
		list[0].Add(&g.counts)
		if g.Name != "" {
			list = append(list, g.counts)
		}
		g.counts, m.counted[i] = boundary.Counts{}, 0
	}
	m.levels, m.collected = nil, n.now
	return list
}

func (m *machine) SentByNode() (sent []int64) {
	for i := range m.net.nodes {
		sent = append(sent, m.net.nodes[i].Sent)
	}
	for _, channel := range m.net.held.AppendTo(nil) {
		c := &m.net.connections[channel]
		sent[c.Sender] += c.Sent
	}
	return sent
}

func (m *machine) Snapshot(c *snapshot.Codec) {
	n := &m.net
	n.stream.Snapshot(c)
	m.arrivals.Snapshot(c)
	n.errors.Snapshot(c)
	c.Sync(&n.now, &n.nodes, &n.idle, &n.connections, &n.held, &n.links, &n.apart, &n.extras, n.conduct)
	c.Sync(&m.collected, &n.medium.round, &n.medium.firstRound, &n.medium.outcomes)
	for i := range n.groups {
		n.groups[i].requests.Snapshot(c)
		c.Sync(&n.groups[i].state)
	}
	c.Part(n.offer.policy)
	c.Part(n.access)
	c.Part(n.protocol)
}

func (m *machine) Watch(see func(boundary.Change)) { m.net.see = see }

func (m *machine) Mark(uses []boundary.Use) {
	for c := range uses {
		u := &uses[c]
		u.Marked, u.Requests, u.Handshakes, u.Silent = true, 0, 0, false
		u.Control = !m.net.medium.carriedData(m.net.now - 1)
	}
	for _, mark := range m.net.medium.apart {
		u := &uses[mark.channel]
		u.Silent = mark.silent
		if mark.extra {
			u.Held, u.Sender, u.Receiver, u.Events = true, int(mark.Sender), int(mark.Receiver), boundary.Bonded
		}
	}
	for _, mark := range m.net.medium.marks {
		uses[mark.channel].Requests++
		if mark.heard {
			uses[mark.channel].Handshakes++
		}
	}
}
