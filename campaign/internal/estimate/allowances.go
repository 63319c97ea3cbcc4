package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/scenarios"
)

// A flow is the traffic that a shortage meets, as the run has measured it.
type flow struct {
	sending        float64 // connections
	packets, nodes float64 // the packets that end per slot, and the nodes that share them
	slack          float64 // the share of the free channels that go unused
	dropped        float64 // the share of the packets
}

func (p *subject) flow(total batchmeans.Cell) flow {
	f := flow{
		sending: total[colSent] / total[colSlots], packets: total[colEnded] / total[colSlots], nodes: float64(p.Nodes),
		dropped: total[colDropped] / (total[colEnded] + 1),
	}
	if free := float64(p.Channels-p.FirstData()) - total[colDataBusy]/max(total[colRounds], 1); f.sending < free {
		f.slack = 1 - f.sending/free
	}
	return f
}

// blocked is the packets that find no channel during a shortage, by Erlang's loss formula.
func (f flow) blocked(s shortage) float64 {
	if s.stall {
		return 1 + f.packets/f.nodes*s.length
	}
	share := 1.0
	for channels := 1.0; channels <= s.free; channels++ {
		share = f.sending * share / (channels + f.sending*share)
	}
	return share * f.packets * s.length
}

// backlog is the packets that pile up during it, since the free channels cannot keep up with them.
func (f flow) backlog(s shortage) float64 {
	switch {
	case s.stall:
		return f.blocked(s) / 2
	case s.free < f.sending:
		return (1 - s.free/f.sending) * f.packets * s.length
	}
	return 0
}

// A toll is what a shortage of the mean length adds to a sum.
type toll func(flow, shortage) float64

// exponentialSpread is E[H²]/E[H]² for a toll H of that order in the length: how many shortages count as one.
var exponentialSpread = [...]float64{firstOrder: 2, secondOrder: 6}

// orShortage raises an event to the size of a shortage, or to all that the run can expect of rarer ones.
// The interval then allows for those that the run has missed.
func (p *subject) orShortage(e event, shortages []shortage, o order, t toll) event {
	if len(shortages) == 0 {
		return e
	}
	return func(total batchmeans.Cell) float64 {
		size, f := e(total), p.flow(total)
		for _, s := range shortages {
			expected := s.rate * total[colSlots]
			if s.stall {
				expected *= 1 - f.slack
			}
			if p.keepsPhases { // Its shortages are all about as long, so the batches soon show them.
				expected = min(expected, fading(expected))
			}
			size = max(size, t(f, s)*min(exponentialSpread[o], expected))
		}
		return size
	}
}

func (p *subject) orWaits(e event) event {
	return p.orShortage(e, p.waitedOut(), secondOrder, func(f flow, s shortage) float64 {
		return min(f.backlog(s), float64(p.Queue)*f.nodes) * s.length
	})
}

func (p *subject) orLatePackets(e event) event {
	return p.orShortage(e, p.waitedOut(), firstOrder, flow.blocked)
}

// orOverflows counts the shortages that outlast a queue. What is left of one is as long as a new one.
func (p *subject) orOverflows(e event) event {
	filling := slices.Clone(p.waitedOut())
	if p.Control == scenarios.DCCShared && p.pus != nil && p.pus[0].remembers {
		length := p.pus[0].remaining() * float64(p.Interval())
		filling = append(filling, shortage{rate: p.pus[0].activity / length, length: length})
	}
	for i, s := range filling {
		filling[i].rate *= math.Exp(-float64(p.Queue) / (p.config.MAC.ArrivalRate * s.length))
	}
	return p.orShortage(e, slices.DeleteFunc(filling, shortage.negligible), firstOrder, flow.blocked)
}

func (p *subject) orDrops(e event) event {
	if !p.Drops() || p.Control == scenarios.HCC || p.Macroscopic() { // These hand out no busy channel.
		return e
	}
	return p.orShortage(e, p.shortages, firstOrder, func(f flow, s shortage) float64 {
		if s.stall {
			return 0
		}
		return f.blocked(s) * (1 - f.dropped)
	})
}

// paused is the connections that a joint shortage holds.
func (p *subject) paused(s shortage, f flow) float64 {
	return min(f.blocked(s), float64(p.MostConnections())-s.free)
}

func (p *subject) orMisses(e event) event {
	if !p.Pauses() {
		return e
	}
	return p.orShortage(e, p.shortages, firstOrder, func(f flow, s shortage) float64 {
		if s.stall {
			return p.Quality.Miss * s.length * f.slack
		}
		return p.Quality.Miss * s.length * p.paused(s, f)
	})
}

// orLostSlots fades with the slack. A network with none loses slots in step with the PU slots, which a run sees well.
func (p *subject) orLostSlots(column int, e event) event {
	if column == colSent && p.Queued() && p.load.state == light && p.lossless() { // The queues make up for them.
		return e
	}
	return p.orShortage(e, p.shortages, firstOrder, func(f flow, s shortage) float64 {
		lost := f.sending - s.free
		switch {
		case s.stall && !p.Queued(): // Saturated nodes are caught by enough of the periods.
			return 0
		case s.stall:
			lost = min(1, f.sending)
		case column == colConnections && p.Pauses():
			lost = p.paused(s, f) - lost
		}
		return lost * s.length * f.slack * f.slack
	})
}
