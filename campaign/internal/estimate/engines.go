package estimate

import (
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/sim"
	"github.com/osasim/osasim/traffic"
)

// A loading says how the queues of each part are to start. The zero value starts them empty.
type loading struct{ saturated, full func(*profile) bool }

// withMAC completes an engine's config. Packets are drawn by the law that lengths gives for each part.
func (p *profile) withMAC(c sim.Config, l loading, lengths func(*profile) traffic.Law) sim.Config {
	is := func(test func(*profile) bool, part *profile) bool { return test != nil && test(part) }
	if !p.HasMAC() {
		return c
	}
	n := &boundary.Nodes{Kind: p.Runner, Setup: p.Setup(), ControlChannel: p.Protocol.ControlChannel,
		SensesAlone: p.Traits.SensesAlone,
		Jumps:       p.Jumps()}
	for i, part := range p.parts() {
		class := &n.Classes[i]
		if law := lengths(part); law != nil {
			class.Lengths = engineLaw(law)
		}
		if class.Gaps != nil {
			*class.Gaps = engineLaw(part.gapLaw)
		}
		class.StartFull = is(l.full, part)
		if is(l.saturated, part) {
			class.Queue, class.ArrivalRate, class.Gaps = 0, 0, nil
		}
	}
	c.Internal.Nodes = n
	return c
}

func engineLaw(law traffic.Law) boundary.Law {
	return boundary.Law{
		Draw:     func(s *random.Stream) int64 { return law.Draw(s) },
		Residual: func(s *random.Stream) int64 { return law.Residual(s) },
		Mean:     law.Mean(),
	}
}

func ownLengths(part *profile) traffic.Law { return part.packetLaw }

// learning is the slots that a policy takes to forget its start, and memory those for which its choices stay alike.
func (p *profile) learning() (slots, memory float64) {
	if !p.HasPolicy() || p.ChannelsAlike() && !p.Policy.Registered || p.Transient() {
		return 0, 0
	}
	history := max(float64(p.History), p.Policy.LeastHistory) * float64(p.Interval())
	return p.Policy.WarmUp * history, p.Policy.Memory * history
}

// cost is a rough price of one slot, in nanoseconds, fitted to make bench. It depends on the parameters
// alone, never on a clock, because it shapes the run and so its digits.
func (p *profile) cost() float64 {
	channels, nodes := float64(p.Channels), float64(p.Nodes)
	round := channels
	if p.Cooperates() {
		perReport := 0.4
		if p.Draw == scenarios.DrawEnergy {
			perReport = 30
		}
		round += perReport * channels * nodes / float64(p.Groups)
	}
	cost := 25 + channels/4 + round/float64(p.Interval())
	switch {
	case !p.HasMAC():
		return 2 + round
	case p.Jumps():
		cost = p.eventCost()
	case p.Runner.Cost != nil && p.Runner.Jumps != nil && p.Runner.Jumps(new(p.Setup())):
		const perChange, perPacket = 30, 600
		cost = 8 + round - channels/2 + perChange*min(p.PUChanges(), channels/32) + perPacket*p.offeredToAll()
		cost += p.Runner.Cost(new(p.Setup()))
	case p.Runner.Cost != nil:
		cost += p.Runner.Cost(new(p.Setup()))
	}
	if p.Transient() { // Each run sets up an engine.
		cost += (10_000 + 200*channels + 100*nodes) / *p.Horizon
	}
	return cost
}
