package estimate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/sim"
)

// A load is how the packets offered compare with what the MAC carries when every node
// has some. If that is less, the queues fill sooner or later, and then stay full.
type load struct {
	state             loadState
	offered, capacity float64 // packets per slot
	margin            float64 // of capacity
	// bistable says that an overloaded network which starts empty carries the load at first.
	bistable bool
}

type loadState int

const (
	light     loadState = iota // or no queues at all
	undecided                  // the two are too close for the trial to tell
	overloaded
)

func (l load) carried() float64 {
	if l.state == overloaded {
		return l.capacity
	}
	return l.offered
}

const (
	trialReplicas = 8
	trialErrors   = 6 // standard errors, by which load and capacity must differ
)

// tryLoad simulates the saturated network, for twice as long each time, until the answer is
// clear. It uses no chain, so it works at any size and for any traffic.
func (p *subject) tryLoad() load {
	l := load{state: undecided, offered: p.config.MAC.ArrivalRate * float64(p.Nodes)}
	if l.offered == 0 {
		return load{}
	}
	saturated := *p.config.MAC
	saturated.Queue, saturated.ArrivalRate = 0, 0
	budget := min(p.defaultCap()/16, p.limit()/2) / trialReplicas
	// A network that is still filling up ends too few packets.
	settling := int64(min(4*p.Layout.PacketSlots+4*float64(p.Interval())+64, float64(budget/4)))
	if settling < 16 {
		return l
	}
	engines := p.trialEngines(saturated, "saturated")
	endings(engines, settling)
	slots, below := settling, 0
	for spent := slots; spent+slots <= budget && below < 2; spent, slots = spent+slots, 2*slots {
		var stdErr float64
		l.capacity, stdErr = endings(engines, slots)
		if l.margin = trialErrors * stdErr; l.capacity-l.margin > l.offered {
			l.state = light
			return l
		}
		if below++; l.capacity+l.margin >= l.offered {
			below = 0
		}
	}
	if below == 0 {
		return l
	}
	engines = p.trialEngines(*p.config.MAC, "empty")
	endings(engines, slots/2)
	fromEmpty, stdErr := endings(engines, slots/2)
	l.state, l.bistable = overloaded, fromEmpty > 0.5*l.offered && fromEmpty-trialErrors*stdErr > l.capacity+l.margin
	return l
}

func (p *subject) trialEngines(mac nodes.MAC, purpose string) (engines []*sim.Engine) {
	config := p.config
	config.MAC = &mac
	for i := range trialReplicas {
		engines = append(engines, sim.New(config, fmt.Sprint(p.ID, "/", purpose, i)))
	}
	return engines
}

// endings runs each engine on, and returns the connections that end per slot. Its
// standard error is at least that of a Poisson count.
func endings(engines []*sim.Engine, slots int64) (rate, stdErr float64) {
	counts := make([]float64, len(engines))
	for i, e := range engines {
		c := e.Run(slots)
		counts[i] = float64(c.Completed + c.Aborted + c.Dropped)
	}
	n := float64(len(engines))
	mean, variance := stat.MeanVariance(counts, nil)
	return mean / float64(slots), math.Sqrt(max(variance, mean+2/n)/n) / float64(slots)
}

// queueTime is the slots that a packet takes to pass through a full queue.
func (p *subject) queueTime() float64 { return float64(p.Queue) * float64(p.Nodes) / p.load.carried() }

// queuesTurnOver reports whether a run can afford to send its packets through the queues many times.
func (p *subject) queuesTurnOver() bool {
	return p.load.state != overloaded || 256*p.queueTime() <= float64(p.limit())
}
