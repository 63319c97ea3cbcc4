package estimate

import (
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/sim"
)

var engineControls = map[scenarios.Control]nodes.Control{
	scenarios.DCC: nodes.DCC, scenarios.DCCShared: nodes.DCCShared, scenarios.HCC: nodes.HCC,
}

// engineConfig hands the engine θ, p10, p11 and the packet length as plain numbers.
func (p *subject) engineConfig() (c sim.Config, err error) {
	c = sim.Config{
		Nodes: p.Nodes, Interval: p.Interval(), Sensing: nodes.Sensing{Hit: p.Detection, Alarm: p.FalseAlarm},
	}
	c.Internal.Width = p.Width
	if c.PUs, err = p.puModels(); err != nil {
		return c, err
	}
	if p.Energy() {
		c.Sensing = p.engineSensing()
	}
	if !p.HasMAC() {
		return c, nil
	}
	c.MAC = &nodes.MAC{
		Control: engineControls[p.Control], Buffer: p.Pauses(), Switch: p.Scheme.Switches(),
		Access: p.Access, Error: p.ErrorProbability, Terminate: p.OnError == scenarios.Terminate,
		ChannelsAlike: p.ChannelsAlike() && !p.OwnPolicy(), Retransmit: p.OnMiss == scenarios.Retransmit,
	}
	if p.TimesOut() {
		c.MAC.TimeOut = int64(*p.MaxPause) + 1
	}
	if p.HasPolicy() {
		c.MAC.Policy, c.MAC.Told = string(p.ChannelChoice), policy.Network{
			Channels: p.Channels, History: p.History, Packet: p.Layout.PacketSlots / float64(p.Interval()),
			Pauses: p.Pauses(),
		}
	}
	if p.Macroscopic() {
		c.MAC.Choice = nodes.OnlyFree
	} else if p.ChannelChoice == scenarios.AnyChannel {
		c.MAC.Choice = nodes.AnyChannel
	}
	if p.Queued() {
		c.MAC.ArrivalRate, c.MAC.Queue = p.ArrivalRate*p.Slot/1e6, p.Queue
	}
	c.MAC.Packet, err = calibrated(p.PacketLaw, p.Layout.PacketSlots)
	return c, err
}

// learning is the slots that a policy takes to forget its start, and memory those for which its choices stay alike.
func (p *subject) learning() (slots, memory float64) {
	history := float64(p.History) * float64(p.Interval())
	switch {
	case !p.HasPolicy() || p.ChannelsAlike() && !p.OwnPolicy():
	case p.ChannelChoice == scenarios.Predictive:
		history = max(history, 128*float64(p.Interval()))
		return 24 * history, history
	case p.ChannelChoice == scenarios.LeastBusy || p.OwnPolicy():
		return history, history / 2
	}
	return 0, 0
}

// cost is a rough price of one slot, in nanoseconds. It depends on the parameters
// alone, never on a clock, because it shapes the run and so its digits.
func (p *subject) cost() float64 {
	channels := float64(p.Channels)
	round := channels
	if p.Energy() {
		perReport := 0.4
		if p.Draw == scenarios.DrawEnergy {
			perReport = 30
		}
		round += perReport * channels * float64(p.Nodes) / float64(p.Groups)
	}
	if !p.HasMAC() {
		return 2 + round
	}
	return 25 + channels/4 + round/float64(p.Interval())
}
