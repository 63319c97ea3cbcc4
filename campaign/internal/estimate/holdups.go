package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/sim"
	"github.com/osasim/osasim/traffic"
)

// holdups weight each busy period, less its mean, by what it meets as it begins. The state cannot know of a period
// that has only just been drawn, so each sum has mean zero.
type holdups struct {
	// A connection is paused until the PU leaves, or its packet gets through on missed detections. New packets wait
	// for the square of that time, and those already queued for the time itself.
	pausedSquares, pausedQueues float64
	controlBacklog              float64
}

func (h *holdups) add(more holdups) {
	h.pausedSquares += more.pausedSquares
	h.pausedQueues += more.pausedQueues
	h.controlBacklog += more.controlBacklog
}

// holdupChannels are those whose busy periods are long enough to be worth the watch.
func (p *profile) holdupChannels() (channels []int) {
	if !p.Runner.Holdups || !p.watchesBuildups() || !p.watchesPUs() || p.overloaded() || p.Traits.LongRounds {
		return nil
	}
	for c, pu := range p.pus {
		laws, _ := p.config.PUs[c].(traffic.OnOff)
		_, known := laws.Busy.(moment.Law)
		holds := c == 0 && p.waitsForControlChannel() || p.holdsConnections(c)
		if known && holds && pu.remembers && !math.IsInf(pu.busy.Second, 1) && variance(pu.busy) > 1 &&
			pu.remaining() > p.Layout.PacketSlots/4 {
			channels = append(channels, c)
		}
	}
	return channels
}

// odds are known where idle periods are geometric, and where the fixed detector draws the misses.
func (p *profile) odds(watched []int) (odds boundary.Odds) {
	for _, c := range watched {
		chance := 0.0
		if _, idle := p.LawsOf(c - c%p.Width); p.PUs.ByLaws && idle.Memoryless() {
			chance = 1 / p.pus[c].idle.First
		}
		if c == 0 && p.waitsForControlChannel() {
			odds.ControlOnset = chance
			if !p.Energy() {
				odds.ControlMiss = 1 - p.Detection
			}
		}
		if p.holdsConnections(c) && chance > 0 {
			if odds.DataOnset == nil {
				odds.DataOnset = make([]float64, p.Channels)
			}
			odds.DataOnset[c] = chance
		}
	}
	return odds
}

// risks are the controls for whether a PU comes, or is missed, while packets depend on it. Each waits until the run
// can expect enough of its events.
func (p *profile) risks() (list []batchmeans.Control) {
	add := func(expected sum, inputs ...boundary.Input) {
		for _, control := range p.macInputs(inputs...) {
			control.Ready = func(total batchmeans.Cell) bool {
				return min(expected(total), total[colEnded]) >= 2*enoughEvents[firstOrder]
			}
			list = append(list, control)
		}
	}
	odds := p.odds(p.holdupChannels())
	if odds.ControlOnset > 0 {
		add(perRound(1/p.pus[0].cycle()), boundary.ControlOnsets, boundary.ControlOnsetsByBacklog)
	}
	if odds.ControlMiss > 0 {
		add(perRound(p.pus[0].activity*odds.ControlMiss*(1-odds.ControlMiss)), boundary.ControlMisses,
			boundary.ControlMissesByBacklog)
	}
	if odds.DataOnset != nil {
		perSlotSent := floats.Sum(odds.DataOnset) / float64(p.Channels-p.FirstData())
		add(func(total batchmeans.Cell) float64 { return perSlotSent * total[colSent] }, boundary.DataOnsetsByLoad,
			boundary.DataOnsetsByQueue)
	}
	return list
}

// holdsConnections reports whether a connection waits for as long as a PU stays on that channel.
func (p *profile) holdsConnections(channel int) bool {
	return channel >= p.FirstData() && p.Pauses() && !p.Scheme.Switches() && !p.TimesOut()
}

// watchHoldups has an engine add to the sums. No queue feels a period for longer than it takes to fill.
func (p *profile) watchHoldups(c *boundary.Engine, sums []holdups, filled float64) {
	c.Watched = p.holdupChannels()
	if c.Watched == nil {
		return
	}
	add := func(class int, more holdups) {
		sums[0].add(more)
		if p.classes != nil {
			sums[1+class].add(more)
		}
	}
	c.Odds = p.odds(c.Watched)
	// Each law's means are worked out for limits that are an eighth of an octave apart.
	const perOctave = 8
	type cut struct{ channel, power int }
	type means struct{ limit, slots, triangle float64 }
	known := map[cut]means{}
	longest := func(held boundary.Holdup) float64 {
		if held.Unsent > 0 && p.OnMiss != scenarios.Retransmit {
			return min(filled, float64(held.Unsent)/p.Quality.Miss)
		}
		return filled
	}
	if c.Watched[len(c.Watched)-1] >= p.FirstData() && !p.HasPolicy() {
		c.OnOffer = func(rounds int64, held boundary.Holdup, surprise float64) {
			slots := min(float64(rounds), longest(held))
			add(held.Class, holdups{
				pausedQueues:  surprise * float64(held.Packets) * slots,
				pausedSquares: held.Load * surprise * slots * (slots + 1) / 2,
			})
		}
	}
	c.OnBusyPeriod = func(channel int, rounds int64, held boundary.Holdup) {
		at := cut{channel, int(perOctave*math.Log2(min(max(longest(held), 1), 1e15)) + 0.5)}
		m, ok := known[at]
		if !ok {
			law := p.config.PUs[channel].(traffic.OnOff).Busy.(moment.Law)
			m.limit = math.Ceil(math.Exp2(float64(at.power) / perOctave))
			beyond := law.Tail(int64(m.limit))
			m.slots, m.triangle = p.pus[channel].busy.First-beyond, law.Buildup(int64(m.limit))-m.limit*beyond
			known[at] = m
		}
		slots := min(float64(rounds), m.limit)
		if queued := float64(held.Packets) * (slots - m.slots); held.Unsent == 0 {
			add(held.Class, holdups{controlBacklog: queued})
		} else {
			add(held.Class, holdups{pausedQueues: queued, pausedSquares: held.Load * (slots*(slots+1)/2 - m.triangle)})
		}
	}
}

// deferredBuildup is how much more of the control channel's buildup lies ahead after a stretch of slots than before it.
// Taking that off counts a long period in the stretches in which packets wait for it, and not all in the one in which
// it was drawn. Like any change of the state, it averages zero.
func (p *profile) deferredBuildup(c *sim.Counts) float64 {
	if !p.Runner.Holdups || !p.Queued() || !p.waitsForControlChannel() || p.Traits.LongRounds || p.Transient() {
		return 0
	}
	offered, capacity := 0.0, 0.0
	for _, part := range p.rivals {
		if part.load.state != light {
			return 0
		}
		offered, capacity = offered+part.load.offered, capacity+part.load.capacity
	}
	// This is the waiting still to come if packets arrived and left as a fluid, in the units of the buildup.
	ahead := func(rounds int64, packets float64) float64 {
		left, gathered := min(float64(rounds), p.fillTime()), packets/offered
		return left*left/2 + left*gathered + gathered*gathered/2*offered/capacity
	}
	mac, busy := &c.Internal.Machine[0], c.Internal.StillBusy
	return ahead(busy[1], mac.Backlog) - ahead(busy[0], mac.Backlog-mac.Inputs[boundary.BacklogChange])
}
