package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/metrics"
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

// A loadCare is how many times less than the longest run it may cost to judge the load.
type loadCare int64

const (
	forAResult loadCare = 16
	forATrial  loadCare = 256 // A search tries hundreds of designs, and runs its winner again.
)

func (p *profile) overloaded() bool { return p.load.state == overloaded }

// tryLoads judges the load of each part that has queues. It uses no chain, so it works at any size and for any traffic.
//
// All such parts are first saturated. One that then carries its load is light, and gets its own arrivals back for
// another trial of the rest. Those that are left when none does are overloaded together.
func (p *profile) tryLoads(care loadCare) {
	var open []*profile
	for _, part := range p.parts() {
		switch offered := part.ArrivalsPerSlot() * float64(part.Size); {
		case !part.Queued() || offered == 0:
		case p.Transient() || p.Traits.Controller: // It has no long run to be overloaded in, or it is meant to block.
			part.load = load{offered: offered}
		default:
			part.load = load{state: undecided, offered: offered}
			open = append(open, part)
		}
	}
	for trial := ""; len(open) > 0 && p.trySaturated(open, trial, care); trial += "+" {
		open = slices.DeleteFunc(open, func(part *profile) bool { return part.load.state == light })
	}
	if p.classes != nil && !slices.ContainsFunc(p.classes, func(c *profile) bool { return !c.overloaded() }) {
		p.load.state = overloaded
	}
}

// trySaturated simulates for twice as long each time, until the answer is clear. It reports whether a part is light.
func (p *profile) trySaturated(open []*profile, trial string, care loadCare) (relieved bool) {
	budget := min(p.defaultCap()/int64(care), p.limit()/2) / trialReplicas
	// A network that is still filling up ends too few packets.
	settling := int64(min(4*p.Layout.PacketSlots+4*float64(p.Interval())+64, float64(budget/4)))
	if settling < 16 {
		return false
	}
	if cycle := p.cycle(); cycle <= budget/4 {
		settling = (settling + cycle - 1) / cycle * cycle
	}
	engines := p.trialEngines(loading{saturated: func(part *profile) bool { return slices.Contains(open, part) }},
		"saturated"+trial)
	p.endings(engines, settling)
	slots, below := settling, map[*profile]int{} // the times in a row that a part fell short
	unclear := func(part *profile) bool { return below[part] < 2 }
	for spent := slots; spent+slots <= budget && slices.ContainsFunc(open, unclear); spent, slots = spent+slots, 2*slots {
		ended := p.endings(engines, slots)
		for _, part := range open {
			l := &part.load
			l.capacity, l.margin = ended[part].rate, ended[part].margin
			if l.capacity-l.margin > l.offered {
				l.state, relieved = light, true
			}
			below[part]++
			if l.capacity+l.margin >= l.offered {
				below[part] = 0
			}
		}
		if relieved {
			return true
		}
	}
	open = slices.DeleteFunc(slices.Clone(open), func(part *profile) bool { return below[part] == 0 })
	if len(open) > 0 {
		engines = p.trialEngines(loading{}, "empty")
		p.endings(engines, slots/2)
		ended := p.endings(engines, slots/2)
		for _, part := range open {
			l, fromEmpty := &part.load, ended[part]
			l.state, l.bistable = overloaded, fromEmpty.rate > 0.5*l.offered &&
				fromEmpty.rate-fromEmpty.margin > l.capacity+l.margin
		}
	}
	return false
}

func (p *profile) trialEngines(l loading, purpose string) (engines []*sim.Engine) {
	config := p.withMAC(p.config, l, ownLengths)
	for i := range trialReplicas {
		engines = append(engines, sim.New(config, fmt.Sprint(p.ID, "/", purpose, i)))
	}
	return engines
}

// An ending is the connections that end per slot.
type ending struct{ rate, margin float64 }

// endings runs each engine on. The standard error is at least that of a Poisson count.
func (p *profile) endings(engines []*sim.Engine, slots int64) map[*profile]ending {
	counts := map[*profile][]float64{}
	for _, e := range engines {
		c := e.Run(slots)
		for i, part := range p.parts() {
			all, ended := c.Internal.Machine, int64(0)
			for _, counter := range metrics.Ended {
				ended += all[len(all)-len(p.parts())+i].Of[counter]
			}
			counts[part] = append(counts[part], float64(ended))
		}
	}
	endings, n := map[*profile]ending{}, float64(len(engines))
	for part, list := range counts {
		mean, variance := stat.MeanVariance(list, nil)
		endings[part] = ending{mean / float64(slots), trialErrors * (math.Sqrt(max(variance, mean+2/n)/n) / float64(slots))}
	}
	return endings
}

// queueTime is the slots that a packet takes to pass through a full queue.
func (p *profile) queueTime() float64 { return float64(p.Queue) * float64(p.Size) / p.load.carried() }

// queuesTurnOver reports whether a run can afford to send its packets through the queues many times: 32 times for
// each of 8 replicas.
func (p *profile) queuesTurnOver() bool {
	return p.inEveryQueue(func(part *profile) bool { return !part.overloaded() || 256*part.queueTime() <= float64(p.limit()) })
}

// offered is the packets that arrive in a slot, at all queues of the network or of the class.
func (p *profile) offered() (packets float64) {
	for _, part := range p.parts() {
		packets += part.load.offered
	}
	return packets
}
