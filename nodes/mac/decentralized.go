package mac

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/policy"
)

// radios are saturated links that each sense one channel, and have no control channel.
type radios struct {
	setup  boundary.Setup
	stream *random.Stream
	now    int64
	agents []policy.Agent

	misses, alarms, holdsBack random.Trials

	outcomes  []policy.Outcome // by node
	delivered []int64
	channels  []visits
	counts    boundary.Counts
}

// visits count the nodes that picked a channel in a slot, and those that sent.
type visits struct{ picked, sent int32 }

func newRadios(s boundary.Setup, seed string) boundary.Machine {
	stream, told := random.New(seed, "mac"), s.Radios
	r := &radios{
		setup: s, stream: stream, outcomes: pad.Make[policy.Outcome](s.Nodes()), delivered: pad.Make[int64](s.Nodes()),
		channels: pad.Make[visits](s.Channels), misses: random.NewTrials(stream, 1-told.Detection),
		alarms: random.NewTrials(stream, told.FalseAlarm), holdsBack: random.NewTrials(stream, 1-s.Classes[0].Access),
	}
	start, source := policy.LookupAgent(s.Policy), rand.New(stream)
	for node := range s.Nodes() {
		if told.Remote != nil {
			r.agents = append(r.agents, remoteAgent{told.Remote, node})
			continue
		}
		r.agents = append(r.agents, start(policy.Radio{
			Node: node, Nodes: s.Nodes(), Channels: s.Channels, Activity: told.Activity, MeanBusy: told.MeanBusy,
			Detection: told.Detection, FalseAlarm: told.FalseAlarm, Meetings: told.Meetings, KL: told.KL, Rand: source,
		}))
	}
	return r
}

// A remoteAgent stands for another program.
type remoteAgent struct {
	*boundary.Remote
	node int
}

func (a remoteAgent) Pick() int             { return a.Picks[a.node] }
func (a remoteAgent) Hear(o policy.Outcome) { a.Outcomes[a.node] = boundary.Outcome(o) }

func (r *radios) Slot(pus, _ bitset.Set, _ bool) {
	clear(r.channels)
	for node, agent := range r.agents {
		r.outcomes[node] = policy.Outcome{Channel: agent.Pick()}
		if o := &r.outcomes[node]; o.Channel != policy.Rest {
			r.senseAndSend(node, o, pus)
		}
	}
	for node, agent := range r.agents {
		o := &r.outcomes[node]
		o.Met = r.setup.Radios.Meetings && o.Channel != policy.Rest && r.channels[o.Channel].picked > 1
		if o.Sent && r.channels[o.Channel].sent > 1 {
			r.counts.Collided++
		} else if o.Sent && !pus.Has(o.Channel) {
			o.Acknowledged, r.delivered[node], r.counts.Delivered = true, r.delivered[node]+1, r.counts.Delivered+1
		}
		agent.Hear(*o)
	}
	r.now++
}

func (r *radios) senseAndSend(node int, o *policy.Outcome, pus bitset.Set) {
	if uint(o.Channel) >= uint(len(r.channels)) {
		panic(&breach.Breach{Text: fmt.Sprintf("the policy %s breaks a rule in slot %d: node %d picks channel %d; "+
			"give 0 to %d, or policy.Rest", r.setup.Policy, r.now, node, o.Channel, len(r.channels)-1)})
	}
	channel, looks, present := &r.channels[o.Channel], &r.counts.Looks, pus.Has(o.Channel)
	if channel.picked++; present {
		if o.Free, looks.Present = r.misses.Count(1) > 0, looks.Present+1; o.Free {
			looks.Missed++
		}
	} else if o.Free, looks.Absent = r.alarms.Count(1) == 0, looks.Absent+1; !o.Free {
		looks.Alarms++
	}
	if o.Sent = o.Free && r.holdsBack.Count(1) == 0; !o.Sent {
		return
	}
	r.counts.Sent++
	if channel.sent++; present && channel.sent == 1 {
		r.counts.Interfering++
	}
}

func (r *radios) Collect() []boundary.Counts {
	c := r.counts
	c.Requests, c.Looks.Detected, r.counts = c.Sent, c.Looks.Present-c.Looks.Missed, boundary.Counts{}
	return []boundary.Counts{c}
}

func (r *radios) SentByNode() []int64 { return slices.Clone(r.delivered) }

func (r *radios) Snapshot(c *snapshot.Codec) {
	r.stream.Snapshot(c)
	r.misses.Snapshot(c)
	r.alarms.Snapshot(c)
	r.holdsBack.Snapshot(c)
	c.Sync(&r.now, &r.delivered)
	for _, agent := range r.agents {
		c.Part(agent)
	}
}

func (*radios) Watch(func(boundary.Change)) {}

// Mark shows the lowest of the nodes that sent. A channel counts as declared busy if all that sensed it said so.
func (r *radios) Mark(uses []boundary.Use) {
	for c, v := range r.channels {
		uses[c] = boundary.Use{PU: uses[c].PU, Marked: true, Busy: v.picked > 0, Unsensed: v.picked == 0, Requests: int(v.sent)}
	}
	for node, o := range slices.Backward(r.outcomes) {
		if !o.Free {
			continue
		}
		u := &uses[o.Channel]
		if u.Busy = false; o.Sent {
			u.Held, u.Sender, u.Receiver, u.Events = true, node, -1, boundary.Abort
		}
		if o.Acknowledged {
			u.Events, u.Handshakes = boundary.Complete, 1
		}
	}
}
