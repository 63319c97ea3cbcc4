// Package point resolves a scenario's point into the plain numbers that simulation
// and model share: its PUs, its sensing quality and the layout of its slots.
package point

import (
	"math"
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/models"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/voting"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A Point is a feasible set of parameters, with what follows from them.
type Point struct {
	*scenarios.Point
	ID      results.PointID
	PUs     PUs
	Quality Quality
	Layout  Layout

	Traits   *models.Model      // of its model
	Runner   *boundary.Kind     // the engine that runs its nodes; nil if it has none
	Protocol *registry.Protocol // empty in a model without protocols
	Policy   *registry.Policy

	// Classes are the point as each class of nodes has it. In those, Class is set.
	Classes []*Point
	Class   string
	// Size is the nodes that the su keys describe. With classes, it is those that have queues.
	Size int

	inUse []string // the keys that the point has changed to some effect
}

// Quality is what the sensing layer is set to. The fixed detector has only
// Detection, Miss, FalseAlarm and QuietTime.
type Quality struct {
	Samples         int            // ε
	Threshold       float64        // θ
	Hit, Alarm      float64        // p11 and p10 of one node, before report errors
	Voters          *voting.Voters // in their place, if set
	Detection, Miss float64        // p_d and 1 − p_d
	Uneven          bool           // the groups differ in p_d or p_f
	FalseAlarm      float64        // p_f
	ReportBits      float64        // mean per round

	QuietTime, DetectionTime, WorstDetectionTime float64
}

// A Layout is what the quiet time leaves of a slot.
type Layout struct {
	Share       float64 // ξ, the share of time that carries data
	PacketSlots float64 // 1/q
}

// HasMAC is false for the sensing layer alone.
func (p *Point) HasMAC() bool { return p.Traits.HasMAC() }

// Energy reports whether the energy detector gives the verdicts.
func (p *Point) Energy() bool { return p.Detector == scenarios.EnergyDetector }

// Cooperates reports whether the nodes exchange reports.
func (p *Point) Cooperates() bool { return p.Energy() && !p.Traits.SensesAlone }

// UnevenGroups reports whether channels are sensed by different numbers of nodes.
func (p *Point) UnevenGroups() bool { return p.Cooperates() && p.Nodes%p.Groups != 0 }

// HasPackets reports whether nodes set up connections.
func (p *Point) HasPackets() bool { return p.Traits.Packets }

// Parts are the classes, or else the point itself.
func (p *Point) Parts() []*Point {
	if p.Classes == nil {
		return []*Point{p}
	}
	return p.Classes
}

func (p *Point) some(holds func(*Point) bool) bool {
	return p.Classes == nil && holds(p) || slices.ContainsFunc(p.Classes, holds)
}

// Queued reports whether some nodes have queues.
func (p *Point) Queued() bool { return p.some(func(c *Point) bool { return c.Params.Queued() }) }

// Pauses reports whether a preempted connection may wait.
func (p *Point) Pauses() bool {
	return p.HasPackets() && p.Scheme.Buffers() && p.some(func(c *Point) bool { return c.MaxPause == nil || *c.MaxPause > 0 })
}

// TimesOut reports whether a connection may wait, but not for ever.
func (p *Point) TimesOut() bool {
	return p.some(func(c *Point) bool { return c.Pauses() && c.MaxPause != nil })
}

// Drops reports whether a preemption can end a connection.
func (p *Point) Drops() bool {
	return p.some(func(c *Point) bool { return !c.Pauses() || c.TimesOut() })
}

// HasPolicy reports whether channels are chosen by what was heard of them.
func (p *Point) HasPolicy() bool { return p.Traits.Protocols && p.Policy.Chooses }

// Aloha reports whether requests go by mac.access_probability.
func (p *Point) Aloha() bool { return registry.AccessSchemes.Get(string(p.AccessScheme)).Aloha }

// Transient reports whether the point is measured from a fresh start up to a horizon.
func (p *Point) Transient() bool { return p.HasMAC() && p.Horizon != nil }

// Tallied is the level whose distribution is asked for.
func (p *Point) Tallied() boundary.Level {
	switch {
	case p.HasPackets() && p.Distribution == scenarios.OfConnections:
		return boundary.ConnectionsLevel
	case p.HasPackets() && p.Distribution == scenarios.OfActiveChannels:
		return boundary.SendingLevel
	}
	return boundary.NoLevel
}

// BestDelivered is the slots that nodes which knew the best channels would deliver in a slot, with one look and at the
// largest capacity. Regret is measured from it.
func (p *Point) BestDelivered() (sum float64) {
	worths := make([]float64, p.Channels)
	for c := range worths {
		q, _ := p.PUs.Means(c)
		worths[c] = (1 - q) * (1 - p.Quality.FalseAlarm)
		if p.FalseAlarms != nil {
			worths[c] = (1 - q) * (1 - p.FalseAlarms[c])
		}
		if p.Capacities != nil {
			worths[c] *= p.Capacities[c] / p.Capacity
		}
	}
	slices.Sort(worths)
	for _, worth := range slices.Backward(worths[p.Channels-p.MostConnections():]) {
		sum += worth
	}
	return sum
}

// ChannelsSenseAlike reports whether all have one capacity, and one quality of sensing.
func (p *Point) ChannelsSenseAlike() bool {
	return p.Capacities == nil && p.Detections == nil && p.FalseAlarms == nil
}

// ChannelsAlike reports whether the verdicts are independent and of one law, over both channels and rounds.
// Then no choice of channel is better than another.
func (p *Point) ChannelsAlike() bool {
	return p.PUs.Memoryless && p.PUs.Alike() && p.Width == 1 && !p.Quality.Uneven
}

// FirstData is the first data channel.
func (p *Point) FirstData() int {
	if p.Protocol.ControlChannel {
		return 1
	}
	return 0
}

// MostConnections is s_m.
func (p *Point) MostConnections() int {
	switch {
	case p.Traits.Agents:
		return min(p.Nodes*p.SUWidth, p.Channels)
	case p.Traits.Controller && p.Classes == nil:
		return p.Channels / p.SUWidth
	case p.Traits.Controller:
		return p.Channels
	}
	return min(p.Nodes/2, p.Channels-p.FirstData())
}

// LinearSNRs is γ, not in dB: one for all nodes, or a list that is dealt to them.
func (p *Point) LinearSNRs() (list []float64) {
	for _, snr := range p.SNRs {
		list = append(list, math.Pow(10, snr/10))
	}
	if list == nil {
		return []float64{math.Pow(10, p.SNR/10)}
	} else if allEqual(list) {
		return list[:1]
	}
	return list
}

// FixesAlarms reports whether the threshold is set for p_f, so that p_d is the outcome.
func (p *Point) FixesAlarms() bool { return p.Energy() && p.Target == scenarios.TargetFalseAlarm }

// Sums reports whether groups sum their energies.
func (p *Point) Sums() bool { return p.Cooperates() && p.Fusion == scenarios.Sum }

// OverlapsSensing reports whether data flows while the nodes observe.
func (p *Point) OverlapsSensing() bool {
	return p.Overlap == scenarios.OverlapSensing || p.Overlap == scenarios.OverlapBoth
}

// OverlapsReporting reports whether data flows while the nodes report.
func (p *Point) OverlapsReporting() bool {
	return p.Overlap == scenarios.OverlapReporting || p.Overlap == scenarios.OverlapBoth
}

// Warnings lists what is amiss with the parameters themselves.
func (p *Point) Warnings() []remark.Remark {
	warnings := append(Ignored(p.Point), p.PUs.Warnings...)
	if p.HasPackets() && p.some(func(c *Point) bool { return InfiniteVariance(c.PacketLaw) }) {
		warnings = append(warnings, infiniteVarianceWarning("su.packet_law"))
	}
	if p.some(func(c *Point) bool { return c.Queued() && InfiniteVariance(c.ArrivalLaw) }) {
		warnings = append(warnings, infiniteVarianceWarning("su.arrival_law"))
	}
	return warnings
}

// Ignored warns of the keys that have no effect, and either differ from their default or are among those given.
func Ignored(p *scenarios.Point, given ...string) (warnings []remark.Remark) {
	for _, k := range p.Unused(given...) {
		warnings = append(warnings, remark.New(remark.Ignored, "%s is ignored%s", k.Name, k.Reason))
	}
	return warnings
}

// MostSending is the most channels that can carry data at once. A program's own protocol may bond them.
func (p *Point) MostSending() int {
	if p.Protocol.Check != nil || p.Traits.Controller {
		return p.Channels - p.FirstData()
	}
	return p.MostConnections()
}
