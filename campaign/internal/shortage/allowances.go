package shortage

import (
	"math"
	"slices"
)

// A Run is what a simulation has measured.
type Run struct {
	Slots   float64
	Sending float64 // connections, in the whole network
	Own     float64 // the share of them that belongs to these nodes
	Packets float64 // that end in a slot
	Dropped float64 // the share of the packets
	Slack   float64 // the share of the free channels that go unused
}

// An Allowance is what one shortage adds to a sum, or all that the run can expect of rarer ones.
// It is nil where no shortage bears on the sum.
type Allowance func(Run) float64

// Allowances are by sum.
type Allowances struct {
	Waiting, LatePackets, Overflows, Drops, Misses Allowance
	LostSlots, HeldSlots                           Allowance
	// Deepest is the rate of the deepest joint shortage that packets wait out, or 0.
	Deepest float64
}

// A shortage's effect is proportional to its length, or to the square of that. For an exponential length,
// E[effect²]/E[effect]² shortages then count as one.
const (
	LinearSpread = 2
	SquareSpread = 6
)

// Allow works out the allowances. Without long PUs the data channels have no shortages worth one. unseen says how many
// of the expected shortages the batches do not show by themselves.
func (n Network) Allow(longPUs bool, unseen func(expected float64) float64) (a Allowances) {
	var all, waitedOut []shortage
	if longPUs {
		all = n.shortages()
	}
	if n.Data || n.Pauses {
		waitedOut = all
	}
	if len(waitedOut) > 0 && !waitedOut[0].stall {
		a.Deepest = waitedOut[0].rate
	}
	over := func(list []shortage, spread float64, effect func(Run, shortage) float64) Allowance {
		if len(list) == 0 {
			return nil
		}
		return func(r Run) (size float64) {
			for _, s := range list {
				expected := s.rate * r.Slots
				if s.stall {
					expected *= 1 - r.Slack
				}
				size = max(size, effect(r, s)*min(spread, unseen(expected)))
			}
			return size
		}
	}
	a.Waiting, a.LatePackets = over(waitedOut, SquareSpread, n.waiting), over(waitedOut, LinearSpread, n.blocked)
	a.Overflows = over(n.outlastingQueues(waitedOut), LinearSpread, n.blocked)
	a.LostSlots = over(all, LinearSpread, func(r Run, s shortage) float64 { return n.lostSlots(r, s, false) })
	a.HeldSlots = over(all, LinearSpread, func(r Run, s shortage) float64 { return n.lostSlots(r, s, n.Pauses) })
	if n.Drops && !n.Data { // Else no busy channel is handed out.
		a.Drops = over(all, LinearSpread, n.dropped)
	}
	if n.Pauses {
		a.Misses = over(all, LinearSpread, n.missed)
	}
	return a
}

// blocked is the packets that find no channel during a shortage, by Erlang's loss formula.
func (n *Network) blocked(r Run, s shortage) float64 {
	if s.stall {
		return 1 + r.Packets/n.Nodes*s.length
	}
	share := 1.0
	for channels := 1.0; channels <= s.free; channels++ {
		share = r.Sending * share / (channels + r.Sending*share)
	}
	return share * r.Packets * s.length
}

// waiting is the slots spent by the packets that pile up, since the free channels cannot keep up with them.
func (n *Network) waiting(r Run, s shortage) float64 {
	backlog := 0.0
	if s.stall {
		backlog = n.blocked(r, s) / 2
	} else if s.free < r.Sending {
		backlog = (1 - s.free/r.Sending) * r.Packets * s.length
	}
	return min(backlog, n.Queue*n.Nodes) * s.length
}

// outlastingQueues keeps the shortages that fill a queue. What is left of one is as long as a new one.
func (n *Network) outlastingQueues(waitedOut []shortage) []shortage {
	list := slices.Clone(waitedOut)
	if pu := n.PUs[0]; n.Control && pu.Remembers {
		length := pu.Remaining * n.Interval
		list = append(list, shortage{rate: pu.Activity / length, length: length})
	}
	for i, s := range list {
		list[i].rate *= math.Exp(-n.Queue / (n.Arrivals * s.length))
	}
	return slices.DeleteFunc(list, shortage.negligible)
}

func (n *Network) dropped(r Run, s shortage) float64 {
	if s.stall {
		return 0
	}
	return n.blocked(r, s) * (1 - r.Dropped)
}

// paused is the connections that a joint shortage holds.
func (n *Network) paused(r Run, s shortage) float64 {
	return min(n.blocked(r, s), float64(n.MostConnections)-s.free)
}

func (n *Network) missed(r Run, s shortage) float64 {
	if s.stall {
		return n.Miss * s.length * r.Slack
	}
	return n.Miss * s.length * n.paused(r, s)
}

// lostSlots shrinks with the slack. A network with none loses slots in step with the PU slots, which a run sees well.
func (n *Network) lostSlots(r Run, s shortage, countPaused bool) float64 {
	lost := (r.Sending - s.free) * r.Own
	switch {
	case s.stall && n.Queue == 0: // Saturated nodes are caught by enough of the periods.
		return 0
	case s.stall:
		lost = min(1, r.Sending)
	case countPaused:
		lost = n.paused(r, s) - lost
	}
	return lost * s.length * r.Slack * r.Slack
}
