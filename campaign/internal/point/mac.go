package point

import (
	"errors"
	"fmt"

	"github.com/osasim/osasim/internal/metrics"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/scenarios"
)

func resolveMAC(p *Point) error {
	if err := resolveClasses(p); err != nil {
		return err
	}
	if p.Uses("sensing.looks") && float64(p.Looks)*p.Quality.QuietTime >= p.Slot {
		return Conflict(fmt.Sprintf("%d looks of %g us leave nothing of the slot; make fewer, or shorter ones", p.Looks,
			p.Quality.QuietTime), "sensing.looks", "sensing.quiet_time", "sensing.observe_time", "network.slot")
	}
	if err := p.chooseEngine(); err != nil || !p.Traits.Protocols {
		return err
	}
	if check := p.Protocol.Check; check != nil {
		if err := check(); err != nil {
			return err
		}
	}
	var refusal error
	if err := breach.Guard(func() { refusal = p.Protocol.Refuse(p.Setup()) }); err != nil || refusal == nil {
		return err
	}
	keys := []string{"mac.control", "network.channels", "network.nodes"}
	for _, k := range p.Protocol.Keys {
		keys = append(keys, k.Name)
	}
	return Conflict(fmt.Sprintf("%s refuses this network: %v", p.Control, refusal), keys...)
}

// resolveClasses lays out the slots for each class. The network goes by the longest packets and queues.
func resolveClasses(p *Point) error {
	if p.Point.Classes == nil {
		return resolveLayout(p)
	}
	network := *p
	p.Size = 0
	for _, given := range p.Point.Classes {
		c := network
		c.Point, c.Class, c.Size = &scenarios.Point{Params: given.Params}, given.Name, given.Size
		if conflict, ok := errors.AsType[*scenarios.Conflict](resolveLayout(&c)); ok {
			conflict.Reason, conflict.Keys = textio.BlameClass(given.Name, conflict.Reason, conflict.Keys)
			return conflict
		}
		p.Layout, p.Classes = Layout{c.Layout.Share, max(p.Layout.PacketSlots, c.Layout.PacketSlots)}, append(p.Classes, &c)
		if c.Queued() {
			p.Size += c.Size
		}
	}
	if p.Traits.Controller {
		p.asCalls()
	}
	return nil
}

// ArrivalsPerSlot is su.arrival_rate in packets per slot and node.
func (p *Point) ArrivalsPerSlot() float64 { return p.ArrivalRate * p.Slot / 1e6 }

// Setup describes the network to an engine, but for the laws that it draws from. It leaves out what the model does not take.
func (p *Point) Setup() boundary.Setup {
	s := boundary.Setup{
		Channels: p.Channels, DataTime: p.Layout.Share * p.Slot, Interval: p.Interval(), Tallied: p.Tallied(),
		ChannelsAlike: p.ChannelsAlike() && !p.Policy.Registered, Own: p.OwnMetrics(),
	}
	for _, m := range metrics.All() {
		if p.requests(m) && p.CouldMeasure(m) {
			s.Wanted = append(s.Wanted, m.Counters()...)
		}
	}
	for _, c := range p.Parts() {
		s.Classes = append(s.Classes, c.class())
	}
	if p.Traits.Takes("mac.channel_choice") {
		s.Policy, s.History = string(p.ChannelChoice), p.History
	}
	if p.HasPackets() {
		s.Buffer, s.Switch = p.Scheme.Buffers(), p.Scheme.Switches()
		s.Restart, s.Preempts = p.Uses("mac.on_preempt"), p.Uses("mac.priority")
	}
	if p.Uses("mac.handoff_time") {
		s.HandoffTime = p.HandoffTime
	}
	if p.Traits.Protocols {
		s.Protocol, s.AnyChannel = string(p.Control), p.ChannelChoice == scenarios.AnyChannel
		s.Error, s.Terminate = p.ErrorProbability, p.OnError == scenarios.Terminate
		s.Retransmit = p.OnMiss == scenarios.Retransmit
		if !p.Aloha() {
			s.Access = string(p.AccessScheme)
		}
	}
	if p.Traits.LongRounds {
		s.DataTime, s.AnyChannel, s.OnlyFree = p.Slot, false, true
	}
	if p.Traits.Agents {
		s.Agents = p.agents()
	}
	return s
}

func (p *Point) class() boundary.Class {
	c := boundary.Class{Name: p.Class, Nodes: p.Size, Values: p.ProtocolValues()}
	if p.Traits.Takes("mac.access_probability") {
		c.Chance = p.Access
	}
	if p.HasPackets() {
		c.MeanLength = p.Layout.PacketSlots
	}
	if p.Traits.Controller {
		c.Width, c.Guard, c.Room = p.SUWidth, p.Guard, p.WaitingRoom
	}
	if p.Traits.Takes("mac.max_pause") && p.MaxPause != nil {
		c.TimeOut = int64(*p.MaxPause) + 1
	}
	if p.Queued() {
		c.ArrivalRate, c.Queue = p.ArrivalsPerSlot(), p.Queue
	}
	if p.Queued() && p.ArrivalLaw.Family != "" && p.ArrivalRate > 0 {
		c.Gaps = new(boundary.Law)
	}
	return c
}

func (p *Point) agents() boundary.Agents {
	r := boundary.Agents{
		Detection: p.Quality.Detection, FalseAlarm: p.Quality.FalseAlarm,
		Meetings: p.Feedback == scenarios.Meeting, KL: p.Index == scenarios.KLUCB,
		Thompson: p.Index == scenarios.Thompson, Looks: p.Looks, LookWidth: p.LookWidth, Width: p.SUWidth,
		Detections: p.Detections, FalseAlarms: p.FalseAlarms, Look: 1 - p.Layout.Share,
	}
	for _, capacity := range p.Capacities {
		r.Capacities = append(r.Capacities, capacity/p.Capacity)
	}
	for c := range p.Channels {
		activity, meanBusy := p.PUs.Means(c)
		r.Activity, r.MeanBusy = append(r.Activity, activity), append(r.MeanBusy, meanBusy)
	}
	return r
}
