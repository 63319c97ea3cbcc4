package tuned

import (
	"math/bits"

	"github.com/osasim/osasim/policy"

	"github.com/osasim/osasim/internal/boundary"
)

// mostArrivalsToCoast is in packets a slot. Above it, events are too close for a jump to pay.
const mostArrivalsToCoast = 0.07

func (m *MAC) mayCoast(channels, nodes int) bool {
	timesOut, hasPolicy := m.Buffer && m.TimeOut > 0, policy.Lookup(m.Policy) != nil && !m.ChannelsAlike
	return m.Queue > 0 && channels <= 64 && !timesOut && !hasPolicy && !m.Retransmit && (!m.Switch || !m.ChannelsAlike) &&
		m.ArrivalRate*float64(nodes) < mostArrivalsToCoast
}

// coast jumps over slots in which nothing is drawn and no connection changes, and returns their number. Such slots
// only count, so the digits are those of stepping through them.
func (n *Network) coast(r *boundary.Rounds, most int64) int64 {
	q, mayConnect := n.queues, n.connections < n.inputs.most
	slots, contending := int64(min(q.until/q.room, 64)), 0
	if mayConnect {
		contending = n.roster.contending
	}
	from := uint(r.Round+1) & 63
	slots = min(slots, most, n.requests.Failures(contending))
	if r.Onsets != nil {
		slots = min(slots, int64(bits.TrailingZeros64(r.Onsets[0]>>from)))
	}
	if slots <= 0 {
		return 0
	}
	for held := n.spectrum.held[0]; held != 0; held &= held - 1 {
		c := bits.TrailingZeros64(held)
		var stops uint64
		if n.reacts {
			stops = r.Busy[c]
		} else if r.Onsets != nil {
			stops = r.Onsets[c]
		}
		// The timer cannot be full sooner than if every slot were sent.
		slots = min(slots, int64(bits.TrailingZeros64(stops>>from)))
		if left := counterSpan - int64(n.timers[c]); left <= slots {
			slots = min(slots, left-1+int64(bits.OnesCount64(r.Busy[c]>>from&(1<<left-1))))
		}
	}
	passed := (uint64(1)<<slots - 1) << from
	for held := n.spectrum.held[0]; held != 0; held &= held - 1 {
		c := bits.TrailingZeros64(held)
		n.timers[c] += uint8(bits.OnesCount64(passed &^ r.Busy[c]))
		n.counts.Interfering += int64(bits.OnesCount64(passed & r.Missed[c]))
	}
	if !n.mac.Buffer && !n.mac.Switch {
		n.inputs.exposed += int(slots) * n.connections
	}
	n.requests.Skip(int(slots) * contending)
	r.Round, q.now, n.inputs.slots = r.Round+int(slots), q.now+slots, n.inputs.slots+slots
	q.until, q.fullTime = q.until-float64(slots)*q.room, q.fullTime+float64(slots)*q.full
	n.counts.Queued, n.counts.Connections = n.counts.Queued+slots*q.waiting, n.counts.Connections+slots*int64(n.connections)
	return slots
}
