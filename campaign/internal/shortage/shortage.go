// Package shortage sizes the rare stretches in which PUs leave connections nowhere to send.
//
// Most PU periods cause none, so a run may meet many periods and yet few shortages, or none. Its intervals must then
// allow for those that it has missed. This is a rough model of queues, which takes each PU's remaining time to be
// exponential. It gives orders of magnitude for the width of an interval, and never moves an estimate.
// Only the protocols that declare what their packets wait for get its help.
package shortage

import (
	"slices"

	"github.com/osasim/osasim/internal/registry"
)

// A Network is what decides its shortages.
type Network struct {
	registry.Waits
	PUs              []PU // by channel
	FirstData, Width int
	MostConnections  int
	Interval         float64 // slots in a round

	Pauses, Switches, Drops bool
	MaxPause                float64 // infinite for none
	Miss                    float64 // 1 − p_d
	// Nodes have queues of that length, and that many arrivals in a slot. The length is 0 if they are saturated.
	Nodes, Queue, Arrivals float64
}

// A PU is that of one channel.
type PU struct {
	Activity  float64
	Remaining float64 // the rounds for which it stays, when met at random; 0 if it never changes
	Remembers bool
}

type shortage struct {
	rate   float64 // of its beginnings, per slot
	length float64 // its mean, in slots
	// Either several PUs together leave only so many data channels free,
	free float64
	// or one PU comes to a channel whose connection, if it has one, cannot switch.
	stall bool
}

// negligible also holds where a law of infinite variance leaves no rate. Such a law gets a warning.
func (s shortage) negligible() bool { return !(s.rate > 1e-30) }

func (n *Network) shortages() (list []shortage) {
	stalls := n.Pauses && !n.Switches
	if !stalls || n.Drops || n.Data {
		list = n.jointShortages()
	}
	if stalls {
		list = append(list, n.stalls())
	}
	return slices.DeleteFunc(list, shortage.negligible)
}

// stalls pools the channels, as if all had periods as long as the slowest.
func (n *Network) stalls() shortage {
	var longest, weight float64
	for _, pu := range n.PUs[n.FirstData:] {
		longest, weight = max(longest, pu.Remaining), weight+pu.Activity*pu.Remaining
	}
	return shortage{stall: true, rate: weight / (longest * longest), length: min(longest, n.MaxPause)}
}

// jointShortages begins with the deepest.
func (n *Network) jointShortages() (list []shortage) {
	// By the channels that are free: the chance, and that chance times the rate at which a PU leaves.
	chance, ending := make([]float64, n.MostConnections), make([]float64, n.MostConnections)
	chance[0] = 1
	usable, widest := 0, 0
	for c := n.FirstData; c < len(n.PUs); {
		pu, width := n.PUs[c], min(n.Width-c%n.Width, len(n.PUs)-c)
		var leaving float64
		c += width
		if pu.Activity < 1 {
			usable += width
		}
		if pu.Remaining > 0 {
			leaving, widest = 1/pu.Remaining, max(widest, width)
		}
		for free := range slices.Backward(chance) {
			chance[free], ending[free] = pu.Activity*chance[free], pu.Activity*(ending[free]+leaving*chance[free])
			if free >= width {
				chance[free] += (1 - pu.Activity) * chance[free-width]
				ending[free] += (1 - pu.Activity) * ending[free-width]
			}
		}
	}
	// What one PU can do alone is left to the count of its periods.
	for free := range min(len(chance), usable-widest) {
		rate := ending[free] / n.Interval
		list = append(list, shortage{rate: rate, length: chance[free] / rate, free: float64(free)})
	}
	return list
}
