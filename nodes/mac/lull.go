package mac

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/policy"
)

// mostArrivalsToJump is in packets a slot. Above it, events are too close for a jump to pay.
const mostArrivalsToJump = 0.15

// mayJump reports whether a network's quiet slots draw nothing, and are many.
func mayJump(s *boundary.Setup) bool {
	arrivals := 0.0
	for _, c := range s.Classes {
		if c.Queue == 0 {
			return false
		}
		arrivals += c.ArrivalRate * float64(c.Nodes)
	}
	return arrivals < mostArrivalsToJump && s.Interval == 1 && s.Error == 0 && s.Tallied == boundary.NoLevel &&
		policy.Lookup(s.Policy) == nil
}

// jump passes over slots in which nothing is drawn and no connection changes, and returns their number. Such slots
// only count, so the digits are those of stepping through them.
func (m *machine) jump(r *boundary.Rounds, slots int64) int64 {
	n, from := &m.net, uint(r.Round+1)&63
	for i := range n.groups {
		slots = min(slots, m.untilArrival(&n.groups[i]))
	}
	if slots == 0 {
		return 0
	}
	lull, blocked := n.rules.Lull(n), uint64(0)
	if lull.IfFree {
		blocked = r.Busy[0] >> from
	}
	slots = min(slots, lull.Slots)
	if lull.Contends {
		slots = min(slots, n.access.quiet(n, blocked))
	}
	if r.AnyOnset>>from&bitset.Low(int(max(slots, 0))) != 0 {
		slots = min(slots, m.untilOnset(r, from))
	}
	if lull.Data && slots > 0 && n.idle < n.Nodes {
		slots = m.untilChange(r, from, slots)
		m.sendThrough(r, from, slots)
	}
	if slots <= 0 {
		return 0
	}
	if n.rounds != nil {
		n.sawRisks(r, bitset.Low(int(slots))<<from)
	}
	if lull.Contends {
		n.access.pass(n, slots, slots-int64(bits.OnesCount64(blocked&bitset.Low(int(slots)))))
		n.medium.round++
		n.medium.firstRound++
	}
	for i := range n.groups {
		g := &n.groups[i]
		g.counts.Of[metrics.Connections] += slots * g.state.Connections
		g.counts.Of[metrics.Queued] += slots * g.state.Waiting
		g.state.UntilArrival -= float64(slots)
	}
	r.Round += int(slots)
	n.now += slots
	return slots
}

func (m *machine) untilArrival(g *group) int64 {
	if g.Gaps == nil {
		return int64(min(g.state.UntilArrival, 64))
	}
	due, _ := g.state.Arrivals.First()
	return due/boundary.Ticks - m.net.now
}

// untilChange shortens a stretch to the slots before a connection ends, or needs more than counting.
func (m *machine) untilChange(r *boundary.Rounds, from uint, slots int64) int64 {
	n := &m.net
	for w, held := range n.held {
		if n.apart[w] != 0 {
			return 0
		}
		for ; held != 0; held &= held - 1 {
			channel := w<<6 + bits.TrailingZeros64(held)
			busy, stops := r.Busy[channel]>>from, uint64(0)
			if n.reacts {
				stops = busy
			}
			if n.setup.Retransmit {
				stops |= r.Present[channel] >> from &^ busy
			}
			slots = min(slots, int64(bits.TrailingZeros64(stops)))
			if free, left := bitset.Low(int(slots))&^busy, n.connections[channel].Left; left <= int64(bits.OnesCount64(free)) {
				slots = int64(bitset.Nth(free, int(left-1)))
			}
		}
	}
	return slots
}

func (m *machine) sendThrough(r *boundary.Rounds, from uint, slots int64) {
	n, passed := &m.net, bitset.Low(int(slots))<<from
	for w := 0; slots > 0 && w < len(n.held); w++ {
		for held := n.held[w]; held != 0; held &= held - 1 {
			channel := w<<6 + bits.TrailingZeros64(held)
			c, free := &n.connections[channel], passed&^r.Busy[channel]
			sent, counts := int64(bits.OnesCount64(free)), &n.groupOn(channel).counts
			c.Left, c.Paused = c.Left-sent, 0
			c.Sent += sent
			counts.Of[metrics.Sent] += sent
			counts.Of[metrics.Delivered] += sent
			counts.Of[metrics.Interfering] += int64(bits.OnesCount64(free & r.Present[channel]))
		}
	}
}
