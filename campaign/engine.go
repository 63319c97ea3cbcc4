package campaign

import (
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/sim"
)

var (
	engineControls = map[scenarios.Control]nodes.Control{
		scenarios.DCC: nodes.DCC, scenarios.DCCShared: nodes.DCCShared, scenarios.HCC: nodes.HCC,
	}
	engineProtocols = map[scenarios.Report]nodes.Protocol{
		scenarios.TDMA: nodes.TDMA, scenarios.TTDMA: nodes.TTDMA, scenarios.KTTDMA: nodes.KTTDMA, scenarios.SSMA: nodes.SSMA,
	}
)

// engineConfig hands the engine θ, p10, p11 and the packet length as plain numbers.
func (j *job) engineConfig() (c sim.Config, err error) {
	c = sim.Config{Nodes: j.Nodes, Interval: j.Interval(), Sensing: nodes.Sensing{Hit: j.Detection, Alarm: j.FalseAlarm}}
	if c.PUs, err = j.pus.models(); err != nil {
		return c, err
	}
	if j.energy() {
		c.Sensing = nodes.Sensing{Groups: j.Groups, Kappa: j.Kappa, Protocol: engineProtocols[j.Report], ReportError: j.ReportError}
		if j.Draw == scenarios.DrawEnergy {
			c.Sensing.Energy = &nodes.Energy{Samples: j.quality.Detector.Samples, SNR: j.snr(), Threshold: j.quality.Threshold}
		} else {
			c.Sensing.Hit, c.Sensing.Alarm = j.quality.Hit, j.quality.Alarm
		}
	}
	if !j.hasMAC() {
		return c, nil
	}
	c.MAC = &nodes.MAC{
		Control: engineControls[j.Control], Buffer: j.Scheme.Buffers(), Switch: j.Scheme.Switches(),
		Access: j.Access, Error: j.ErrorProbability, Terminate: j.OnError == scenarios.Terminate,
		ChannelsAlike: j.pus.memoryless && j.pus.alike() && !j.unevenGroups(),
	}
	if j.macroscopic() {
		c.MAC.Choice = nodes.OnlyFree
	} else if j.ChannelChoice == scenarios.AnyChannel {
		c.MAC.Choice = nodes.AnyChannel
	}
	if j.Queued() {
		c.MAC.ArrivalRate, c.MAC.Queue = j.ArrivalRate*j.Slot/1e6, j.Queue
	}
	c.MAC.Packet, err = j.library.law(j.PacketLaw, j.layout.PacketSlots)
	return c, err
}

// cost is a rough price of one slot, in nanoseconds. It depends on the parameters
// alone, never on a clock, because it shapes the run and so its digits.
func (j *job) cost() float64 {
	channels := float64(j.Channels)
	round := channels
	if j.energy() {
		perReport := 0.4
		if j.Draw == scenarios.DrawEnergy {
			perReport = 30
		}
		round += perReport * channels * float64(j.Nodes) / float64(j.Groups)
	}
	if !j.hasMAC() {
		return 2 + round
	}
	return 25 + channels/4 + round/float64(j.Interval())
}
