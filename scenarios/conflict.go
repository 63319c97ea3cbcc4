package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/units"
)

// A Conflict says why parameters that are each valid make a point infeasible.
type Conflict struct {
	Reason string   // with the remedy
	Keys   []string // those involved, the likeliest culprit first
}

func (c *Conflict) Error() string { return c.Reason }

func conflict(keys, format string, args ...any) *Conflict {
	return &Conflict{Reason: fmt.Sprintf(format, args...), Keys: strings.Fields(keys)}
}

// conflict finds what can be told without the analytical model.
func (p *Point) conflict() *Conflict {
	if c := cmp.Or(p.lawConflict(), p.classConflict(), p.sourceConflict(), p.listConflict()); c != nil {
		return c
	}
	limit := p.Slots
	if limit == Auto {
		limit = p.MaxSlots
	}
	switch {
	case limit != Auto && limit < int64(max(p.Batches, p.Replicas)):
		return conflict("run.slots run.max_slots run.batches run.replicas",
			"there are fewer slots than batches or replicas; raise the slots")
	case p.Batches != Auto && p.Replicas != Auto && p.Batches%p.Replicas != 0:
		return conflict("run.batches run.replicas", "%d batches do not divide among %d replicas; use a multiple",
			p.Batches,
			p.Replicas)
	case p.fixesAlarms() && p.FalseAlarm < 1e-300:
		return conflict("sensing.false_alarm sensing.target", "no threshold rules out false alarms; give a target above 0")
	case p.model().Agents:
		return cmp.Or(p.agentConflict(), p.horizonConflict(limit), p.trafficConflict())
	case p.energy() && p.RadioChannels > p.Channels:
		return conflict("sensing.radio_channels network.channels",
			"a radio cannot observe more than the %d channels; lower it",
			p.Channels)
	case p.energy() && len(p.SNRs) > p.Nodes:
		return conflict("sensing.snr network.nodes",
			"the list has %d values for %d nodes; give one per node, or fewer "+
				"to be repeated, or put the key under sweep to try each", len(p.SNRs), p.Nodes)
	case p.energy() && len(p.SNRs) > 256 && len(slices.Compact(slices.Sorted(slices.Values(p.SNRs)))) > 256:
		return conflict("sensing.snr", "the list has over 256 different values; round them")
	case p.energy() && p.Fusion == Sum && p.ReportError > 0:
		return conflict("sensing.report_error sensing.fusion",
			"summed energies cannot have report errors; set them to 0")
	case p.model().Controller:
		return cmp.Or(p.callsConflict(), p.horizonConflict(limit), p.trafficConflict())
	case p.hasMAC():
		return cmp.Or(p.protocolConflict(), p.queueConflict(), p.horizonConflict(limit), p.trafficConflict())
	}
	return p.trafficConflict()
}

func (p *Point) protocolConflict() *Conflict {
	switch protocol := p.protocol(); {
	case p.Nodes < 2:
		return conflict("network.nodes", "a connection takes two nodes; add one")
	case p.Channels < 2 && protocol.ControlChannel:
		return conflict("network.channels mac.control",
			"%s needs a data channel beside its control channel; add one, or use hcc", p.Control)
	case p.Scheme.Switches() && !protocol.Switches:
		return conflict("mac.scheme mac.control", "%s cannot switch channels; use B0S0 or B1S0 with it", p.Control)
	case p.policy().Agent:
		return conflict("mac.channel_choice model", "%s picks a node's channel in model: decentralized; set that model, "+
			"or choose another", p.ChannelChoice)
	case p.hasPolicy() && !protocol.Chooses:
		return conflict("mac.channel_choice mac.control",
			"%s has no choice of channel, and so cannot choose by %s; use dcc or dcc-shared", p.Control, p.ChannelChoice)
	case !p.access().Aloha && !protocol.Competes:
		return conflict("mac.access mac.control", "%s has no control channel to run %s on; use aloha with it", p.Control,
			p.AccessScheme)
	case p.model().Scheme != "" && string(p.Scheme) != p.model().Scheme:
		return conflict("mac.scheme model", "the %s model neither buffers nor switches; use %s", p.Model, p.model().Scheme)
	case p.Interval() < 1 || p.Interval() > 1e9:
		return conflict("sensing.max_delay network.slot",
			"the sensing interval must be 1 to 1e9 slots; change sensing.max_delay")
	case p.Distribution == OfDelay && !p.anyQueued():
		return conflict("run.distribution su.arrival_rate", "saturated nodes have no delay; give su.arrival_rate")
	}
	return nil
}

func (p *Point) anyQueued() bool {
	return p.Classes == nil && p.Queued() || slices.ContainsFunc(p.Classes, func(c Class) bool { return c.Queued() })
}

func (p *Point) queueConflict() *Conflict {
	switch {
	case p.Classes != nil || !p.Queued():
	case float64(p.Queue)*float64(p.Nodes) > 1e8 && p.model().Takes("su.queue"):
		return conflict("su.queue network.nodes", "the queues would hold over 1e8 packets in all; shorten them")
	case p.ArrivalLaw.Family != "" && p.ArrivalRate > 0 && !(p.meanGap() >= p.ArrivalLaw.Min+0.02 && p.meanGap() < 1e11):
		return conflict("su.arrival_law su.arrival_rate", "a law of arrivals needs a mean gap of 0.02 to 1e11 slots beyond "+
			"its min, and this one is %.4g; change su.arrival_rate", p.meanGap())
	case p.ArrivalRate*p.Slot/1e6 > 1e4:
		return conflict("su.arrival_rate", "over 10,000 packets would reach a node in each slot; use saturated")
	}
	return nil
}

func (p *Point) agentConflict() *Conflict {
	switch policy := p.policy(); {
	case !policy.Agent:
		return conflict("mac.channel_choice model", "%s chooses for a connection, and model: decentralized has none; "+
			"use random, myopic, whittle, rho-rand, mctopm or genie", p.ChannelChoice)
	case policy.Learns && !policy.Registered && p.Nodes > p.Channels:
		return conflict("network.nodes network.channels mac.channel_choice",
			"%s needs a channel for each node; give at most %d nodes", p.ChannelChoice, p.Channels)
	case policy.Learns && p.Horizon == nil:
		return conflict("mac.channel_choice run.horizon", "%s never stops learning, and so has no steady state; "+
			"give run.horizon", p.ChannelChoice)
	case p.energy() && len(p.SNRs) > 0:
		return conflict("sensing.snr model", "in model: decentralized all nodes have one SNR; give a single value")
	}
	return nil
}

func (p *Point) horizonConflict(limit int64) *Conflict {
	switch {
	case p.Horizon == nil:
	case *p.Horizon < 1 || *p.Horizon > 1e12:
		return conflict("run.horizon network.slot", "the horizon must be 1 to 1e12 slots; change it")
	case limit != Auto && float64(limit) < *p.Horizon*float64(max(2, p.Batches, p.Replicas)):
		return conflict("run.slots run.max_slots run.horizon", "the slots of all runs together must be enough for two "+
			"horizons, and for one in each replica and batch; raise them")
	}
	return nil
}

func (p *Point) trafficConflict() *Conflict {
	if p.replayed() || p.hasRegimes() || p.pooled() {
		return nil
	}
	for i, n := range [...]int{max(1, len(p.BusyLaws)), max(1, len(p.IdleLaws)), len(p.Activity), len(p.MeanBusy)} {
		if n != 1 && n != p.Channels {
			return conflict([...]string{"pu.busy_law", "pu.idle_law", "pu.activity", "pu.mean_busy"}[i]+
				" network.channels",
				"the list has %d values for %d channels; give one per channel, "+
					"or put the key under sweep to try each", n, p.Channels)
		}
	}
	for c := range max(len(p.Activity), len(p.MeanBusy), len(p.BusyLaws), len(p.IdleLaws)) {
		q := p.ActivityOf(c)
		if q == 0 || q == 1 || c%p.Width != 0 {
			continue
		}
		busyLaw, idleLaw := p.LawsOf(c)
		switch busy, idle := p.Periods(c); {
		case busy < 1:
			return conflict("pu.mean_busy network.slot sensing.max_delay",
				"busy periods would last under one slot or sensing interval; lengthen them")
		case idle < 1:
			return conflict("pu.mean_busy pu.activity",
				"at activity %s, idle periods would last under one slot; raise pu.mean_busy to %.6g or more",
				units.Format(q), q/(1-q))
		case busy < busyLaw.Min+1-1e-9:
			return conflict("pu.busy_law pu.mean_busy", "busy periods of %.6g slots leave under one beyond the min of %g; "+
				"raise pu.mean_busy, or lower the min", busy, busyLaw.Min)
		case idle < idleLaw.Min+1-1e-9:
			return conflict("pu.idle_law pu.activity pu.mean_busy", "idle periods of %.6g slots leave under one beyond the "+
				"min of %g; lower pu.activity, or the min", idle, idleLaw.Min)
		case max(busy, idle) > maxSlots:
			return conflict("pu.activity pu.mean_busy", "periods would last over 1e15 slots; use an activity of 0 or 1")
		}
	}
	return nil
}

func (p *Params) meanGap() float64 { return 1e6 / (p.ArrivalRate * p.Slot) }
