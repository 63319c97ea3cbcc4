package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/shortage"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/sim"
	"github.com/osasim/osasim/traffic"
)

// A profile is a point, with what is known of its inputs before it runs.
type profile struct {
	*point.Point
	config      sim.Config  // without the MAC
	pus         []puChannel // empty if nothing is known of some channel
	puMemory    float64     // how many rounds a channel remembers its state, at most
	packetLaw   traffic.Law
	packet      moment.Moments // of the slots that a packet takes
	gapLaw      traffic.Law    // between a node's arrivals, in ticks; nil if they are Poisson
	gap         moment.Moments // of that law, in slots
	load        load
	keepsPhases bool

	allowances shortage.Allowances
	classes    []*profile
	rivals     []*profile // the parts of its network, whose packets hold up its own
}

// A puChannel is the law of one channel's PU, in rounds.
type puChannel struct {
	activity   float64
	remembers  bool
	width      float64        // the channels that share the PU
	busy, idle moment.Moments // zero if the PU never changes
	jitter     float64        // the part of a cycle's variance that is sure to move its phase
}

func newProfile(resolved *point.Point) (p *profile, err error) {
	p = &profile{Point: resolved, config: sim.Config{Nodes: resolved.Nodes, Interval: resolved.Interval()}}
	p.config.Sensing, p.config.Internal.Width = p.engineSensing(), p.Width
	if p.config.PUs, err = p.Models(); err != nil {
		return nil, err
	}
	p.describePUs()
	for _, class := range p.Classes {
		own := *p
		own.Point, own.classes = class, nil
		p.classes = append(p.classes, &own)
	}
	p.rivals = p.parts()
	for _, part := range p.rivals {
		part.rivals = p.rivals
		if err := part.describePackets(); err != nil {
			return nil, err
		} else if part.packet.Second > p.packet.Second {
			p.packet = part.packet
		}
		if err := part.describeGaps(); err != nil {
			return nil, err
		}
		// A node's arrivals are a cycle like a PU's.
		gaps := puChannel{remembers: part.gapLaw != nil, busy: part.gap, jitter: jitter(part.ArrivalLaw, part.gap)}
		p.keepsPhases = p.keepsPhases || gaps.keepsPhase() && !p.Transient()
	}
	return p, nil
}

// parts are the classes, or else the whole network.
func (p *profile) parts() []*profile {
	if p.classes == nil {
		return []*profile{p}
	}
	return p.classes
}

// inEveryQueue reports whether something holds for each part that has queues.
func (p *profile) inEveryQueue(holds func(*profile) bool) bool {
	return !slices.ContainsFunc(p.parts(), func(part *profile) bool { return part.Queued() && !holds(part) })
}

func (p *profile) describePackets() (err error) {
	p.packet = moment.Geometric(1)
	if !p.HasPackets() {
		return nil
	}
	if p.packetLaw, err = point.Calibrated(p.PacketLaw, p.Layout.PacketSlots); err == nil {
		p.packet, p.allowances = momentsOf(p.packetLaw), p.allowForShortages()
	}
	return err
}

func (p *profile) describeGaps() (err error) {
	if !p.Queued() || p.ArrivalLaw.Family == "" || p.ArrivalRate == 0 {
		return nil
	}
	spec := p.ArrivalLaw
	spec.Min *= boundary.Ticks
	if p.gapLaw, err = point.Calibrated(spec, boundary.Ticks/p.ArrivalsPerSlot()); err == nil {
		p.gap = momentsOf(p.gapLaw).Stretched(1.0 / boundary.Ticks)
	}
	return err
}

func (p *profile) describePUs() {
	p.pus = make([]puChannel, 0, p.Channels)
	for c, model := range p.config.PUs {
		if ch, known := p.describe(c, model); known {
			ch.width = float64(min(p.Width, p.Channels-(c-c%p.Width)))
			p.pus, p.puMemory = append(p.pus, ch), max(p.puMemory, ch.memory())
		}
	}
	if len(p.pus) < p.Channels {
		p.pus = nil
	}
	p.puMemory = max(p.puMemory, p.PUs.Drift.Memory)
	p.keepsPhases = !p.Transient() && slices.ContainsFunc(p.pus, puChannel.keepsPhase)
}

func (p *profile) describe(channel int, model traffic.Model) (ch puChannel, known bool) {
	switch m := model.(type) {
	case traffic.Memoryless:
		ch.activity = min(max(float64(m), 0), 1)
		if m > 0 && m < 1 {
			ch.busy, ch.idle = moment.Geometric(1/(1-ch.activity)), moment.Geometric(1/ch.activity)
		}
	case traffic.OnOff:
		ch = puChannel{remembers: true, busy: momentsOf(m.Busy), idle: momentsOf(m.Idle)}
		ch.activity = ch.busy.First / ch.cycle()
		if p.PUs.ByLaws {
			busy, idle := p.LawsOf(channel - channel%p.Width)
			ch.jitter = jitter(busy, ch.busy) + jitter(idle, ch.idle)
		} else {
			ch.jitter = variance(ch.busy) + variance(ch.idle)
		}
	default:
		if p.PUs.Periods == nil {
			return ch, false
		}
		ch.activity = p.PUs.Activity[channel%len(p.PUs.Activity)]
		if periods := p.PUs.Periods[channel]; ch.activity > 0 && ch.activity < 1 && periods.Busy.First*periods.Idle.First > 0 {
			ch.remembers, ch.busy, ch.idle = true, periods.Busy, periods.Idle
			if p.PUs.Drift.Irregular {
				ch.jitter = variance(ch.busy) + variance(ch.idle)
			}
		}
	}
	return ch, true
}

func (c puChannel) cycle() float64 { return c.busy.First + c.idle.First }

// memory is the time constant of the channel. It grows with the mean dispersion of the two
// laws: a heavy tail puts much of the activity into periods so rare that a short run meets
// none, and looks steady at the wrong level.
func (c puChannel) memory() float64 {
	if !c.remembers {
		return 0
	}
	dispersion := (spread(c.busy)+spread(c.idle))/2 - 1
	if math.IsInf(dispersion, 1) {
		dispersion = 1 // No run would be long enough, so these get a warning instead.
	}
	return c.busy.First * c.idle.First / c.cycle() * max(1, dispersion)
}

// activityVariance is what a round adds, in the long run, to the variance of the rounds with a PU.
func (c puChannel) activityVariance() float64 {
	if c.cycle() == 0 {
		return 0
	}
	q := c.activity
	return ((1-q)*(1-q)*variance(c.busy) + q*q*variance(c.idle)) / c.cycle()
}

func variance(m moment.Moments) float64 { return max(0, m.Second-m.First*m.First) }

// momentsOf goes by residuals for a law that is not built in, since E[R^k] is about
// E[T^(k+1)] / (k+1)E[T]. Unlike plain draws, residuals meet the rare long periods.
func momentsOf(law traffic.Law) moment.Moments {
	if builtin, ok := law.(moment.Law); ok {
		return builtin.Moments()
	}
	const draws = 256
	stream, m := random.New("", "moments"), moment.Moments{First: law.Mean()}
	for range draws {
		r := float64(law.Residual(stream))
		m.Second += m.First * (2*r - 1) / draws
		m.Fourth += m.First * (2*r - 1) * (2*r*(r-1) + 1) / draws
	}
	return m
}
