package point

import (
	"errors"
	"fmt"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/scenarios"
)

func resolveMAC(p *Point) error {
	if err := resolveClasses(p); err != nil {
		return err
	} else if p.Tuned() {
		return nil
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
	return nil
}

// ArrivalsPerSlot is su.arrival_rate in packets per slot and node.
func (p *Point) ArrivalsPerSlot() float64 { return p.ArrivalRate * p.Slot / 1e6 }

// Setup describes the network to the general engine, but for the drawing of packet lengths.
func (p *Point) Setup() boundary.Setup {
	s := boundary.Setup{
		Channels: p.Channels, Access: string(p.AccessScheme), DataTime: p.Layout.Share * p.Slot,
		Buffer: p.Scheme.Buffers(), Switch: p.Scheme.Switches(), AnyChannel: p.ChannelChoice == scenarios.AnyChannel,
		Error: p.ErrorProbability, Terminate: p.OnError == scenarios.Terminate, Retransmit: p.OnMiss == scenarios.Retransmit,
		Policy: string(p.ChannelChoice), History: p.History, Interval: p.Interval(), Tallied: p.Tallied(),
	}
	if p.Macroscopic() { // Its slots have no quiet part.
		s.DataTime, s.AnyChannel, s.OnlyFree = p.Slot, false, true
	}
	for _, c := range p.Parts() {
		class := boundary.Class{
			Name: c.Class, Nodes: c.Size, Access: c.Access, MeanLength: c.Layout.PacketSlots, MaxPause: random.Never,
			Values: c.ProtocolValues(),
		}
		if c.MaxPause != nil {
			class.MaxPause = int64(*c.MaxPause)
		}
		if c.Queued() {
			class.ArrivalRate, class.Queue = c.ArrivalsPerSlot(), c.Queue
		}
		s.Classes = append(s.Classes, class)
	}
	if p.Decentralized() {
		s.Radios = p.radios()
	}
	return s
}

func (p *Point) radios() boundary.Radios {
	r := boundary.Radios{
		Detection: p.Quality.Detection, FalseAlarm: p.Quality.FalseAlarm,
		Meetings: p.Feedback == scenarios.Meeting, KL: p.Index == scenarios.KLUCB,
	}
	for c := range p.Channels {
		activity, meanBusy := p.PUs.Means(c)
		r.Activity, r.MeanBusy = append(r.Activity, activity), append(r.MeanBusy, meanBusy)
	}
	return r
}
