package estimate

import (
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/sim"
	"github.com/osasim/osasim/traffic"
)

// A loading says how the queues of each part are to start. The zero value starts them empty.
type loading struct{ saturated, full func(*profile) bool }

// withMAC completes an engine's config. Packets are drawn by the law that lengths gives for each part.
func (p *profile) withMAC(c sim.Config, l loading, lengths func(*profile) traffic.Law) sim.Config {
	is := func(test func(*profile) bool, part *profile) bool { return test != nil && test(part) }
	if p.Tuned() {
		c.MAC = p.tunedMAC()
		if c.MAC.Packet, c.MAC.Internal.StartFull = lengths(p), is(l.full, p); is(l.saturated, p) {
			c.MAC.Queue, c.MAC.ArrivalRate = 0, 0
		}
	} else if p.HasMAC() {
		c.Internal.General = &boundary.General{Start: p.Protocol.Start, ControlChannel: p.Protocol.ControlChannel, SensesAlone: p.Decentralized(), Setup: p.Setup()}
		for i, part := range p.parts() {
			class, law := &c.Internal.General.Classes[i], lengths(part)
			class.DrawLength, class.StartFull = func(s *random.Stream) int64 { return law.Draw(s) }, is(l.full, part)
			if is(l.saturated, part) {
				class.Queue, class.ArrivalRate = 0, 0
			}
		}
	}
	return c
}

func ownLengths(part *profile) traffic.Law { return part.packetLaw }

var tunedControls = map[registry.Family]nodes.Control{
	registry.Dedicated: nodes.DCC, registry.Shared: nodes.DCCShared, registry.Hopping: nodes.HCC,
}

func (p *profile) tunedMAC() *nodes.MAC {
	mac := &nodes.MAC{
		Control: tunedControls[p.Protocol.Tuned], Buffer: p.Pauses(), Switch: p.Scheme.Switches(),
		Access: p.Access, Error: p.ErrorProbability, Terminate: p.OnError == scenarios.Terminate,
		ChannelsAlike: p.ChannelsAlike() && !p.Policy.Own, Retransmit: p.OnMiss == scenarios.Retransmit,
	}
	if p.TimesOut() {
		mac.TimeOut = int64(*p.MaxPause) + 1
	}
	if p.HasPolicy() {
		mac.Policy, mac.Told = string(p.ChannelChoice), policy.Network{
			Channels: p.Channels, History: p.History, Packet: p.Layout.PacketSlots / float64(p.Interval()),
			Pauses: p.Pauses(),
		}
	}
	if p.Macroscopic() {
		mac.Choice = nodes.OnlyFree
	} else if p.ChannelChoice == scenarios.AnyChannel {
		mac.Choice = nodes.AnyChannel
	}
	if p.Queued() {
		mac.ArrivalRate, mac.Queue = p.ArrivalsPerSlot(), p.Queue
	}
	return mac
}

// learning is the slots that a policy takes to forget its start, and memory those for which its choices stay alike.
func (p *profile) learning() (slots, memory float64) {
	if !p.HasPolicy() || p.ChannelsAlike() && !p.Policy.Own || p.Transient() {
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
	case p.Decentralized() && p.Policy.Learns && p.Index == scenarios.KLUCB:
		cost += nodes * (150 + 4*channels)
	case p.Decentralized():
		cost += nodes * (20 + 2*channels)
	case p.General():
		cost += 30 + 2*channels + nodes
	}
	if p.Transient() { // Each run sets up an engine.
		cost += (10_000 + 200*channels + 100*nodes) / *p.Horizon
	}
	return cost
}
