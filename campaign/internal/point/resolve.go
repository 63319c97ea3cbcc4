package point

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/models"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A Resolver makes the points of one campaign. It is safe for concurrent use.
type Resolver struct {
	Dir string // where captures are found

	qualities  memo.Cache[analytic.Sensing, analytic.Quality]
	recordings memo.Cache[recordingKey, *recording]
}

// Resolve returns a *scenarios.Conflict if the point is infeasible.
func (r *Resolver) Resolve(params *scenarios.Point) (*Point, error) {
	p, err := r.Traffic(params)
	if err != nil {
		return nil, err
	}
	p.ID = results.PointID(p.Hash(p.PUs.Digest))
	if err = r.resolveSensing(p); err == nil && p.HasMAC() {
		err = resolveMAC(p)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Traffic resolves the PUs alone, for a point whose sensing is yet to be designed.
func (r *Resolver) Traffic(params *scenarios.Point) (p *Point, err error) {
	p = &Point{
		Point: params, Layout: Layout{PacketSlots: 1}, Size: params.Nodes,
		Traits: models.Named(string(params.Model)), Protocol: new(registry.Protocol),
		Policy: registry.Policies.Get(string(params.ChannelChoice)), inUse: params.InUse(),
	}
	if p.Traits.Protocols {
		p.Protocol = registry.Protocols.Get(string(params.Control))
	}
	source := sources[slices.IndexFunc(sources, func(s source) bool { return s.applies(params) })]
	p.PUs, err = source.resolve(r, params)
	p.PUs.widen(p.Width)
	return p, err
}

func (r *Resolver) resolveSensing(p *Point) error {
	if !p.Energy() {
		p.Quality = Quality{
			Detection: p.Detection, Miss: 1 - p.Detection, FalseAlarm: p.FalseAlarm, QuietTime: p.QuietTime,
		}
		return nil
	}
	sensing := Sensing(p)
	q, err := r.qualities.Get(sensing, sensing.Solve)
	if err != nil {
		reason := err.Error()
		if !strings.Contains(reason, ";") { // Every error of a point ends in a remedy.
			reason += "; change the sensing design"
		}
		return Conflict(reason, sensingCulprits(p)...)
	}
	if q.DetectionTime > p.MaxDelay*(1+1e-12) && !p.Traits.SensesAlone {
		return Conflict(fmt.Sprintf("detection takes %.6g us, above the limit of %g us; "+
			"shorten the observation, add groups, or raise sensing.max_delay", q.DetectionTime, p.MaxDelay),
			"sensing.observe_time", "sensing.max_delay", "network.nodes", "network.channels", "sensing.groups",
			"sensing.report", "sensing.kappa", "network.slot", "network.capacity")
	}
	p.Quality = Quality{
		Samples: q.Detector.Samples, Threshold: q.Threshold, Hit: q.Hit, Alarm: q.Alarm, Voters: q.Voters,
		Detection: q.Detection, Miss: q.Miss, Uneven: q.Uneven,
		FalseAlarm: q.FalseAlarm, ReportBits: q.ReportBits,
		QuietTime: q.QuietTime, DetectionTime: q.DetectionTime, WorstDetectionTime: q.WorstDetectionTime,
	}
	return nil
}

func sensingCulprits(p *Point) []string {
	switch samples := p.ObserveTime * p.Bandwidth * float64(p.RadioChannels); {
	case p.Traits.SensesAlone:
		return []string{"sensing.observe_time", "network.bandwidth", "sensing.snr", "sensing.detection"}
	case p.Groups > min(p.Channels, p.Nodes):
		return []string{"sensing.groups", "network.channels", "network.nodes"}
	case p.Kappa > p.Nodes/p.Groups && !p.Sums():
		return []string{"sensing.kappa", "sensing.groups", "network.nodes"}
	case samples < 1 || samples > 1e6:
		return []string{"sensing.observe_time", "network.bandwidth"}
	case p.ReportError == 0:
		return []string{"sensing.snr", "sensing.observe_time", "sensing.detection", "network.nodes"}
	}
	return []string{"sensing.report_error", "sensing.detection", "sensing.false_alarm"}
}

func resolveLayout(p *Point) error {
	if p.Traits.Controller {
		p.asCalls()
	}
	layout, err := Frame(p).Layout(p.Quality.QuietTime)
	if p.hasHoldingTime() {
		layout.PacketSlots = p.HoldingTime
	}
	switch {
	case err != nil && layout.Share <= 0:
		return Conflict(err.Error()+"; shorten them, or lengthen the slot",
			"sensing.quiet_time", "sensing.observe_time", "network.switching_time", "network.slot",
			"sensing.max_delay", "mac.scheme")
	case err != nil:
		return Conflict(err.Error()+"; use larger packets or shorter slots",
			"su.packet_size", "network.capacity", "network.slot")
	case layout.PacketSlots > 1e15:
		return Conflict("a packet would take over 1e15 slots; use smaller packets", "su.packet_size",
			"network.capacity")
	}
	if least := p.PacketLaw.Min; p.HasPackets() && layout.PacketSlots < least+1-1e-9 && least > 0 {
		return Conflict(fmt.Sprintf("packets of %.6g slots leave under one beyond the min of %g; lengthen them, or lower the min",
			layout.PacketSlots, least), "su.packet_law", "su.packet_size")
	}
	p.Layout = Layout(layout)
	return nil
}

// Conflict is the error of an infeasible point. The likeliest culprit comes first.
func Conflict(reason string, keys ...string) error {
	return &scenarios.Conflict{Reason: reason, Keys: keys}
}

var protocols = map[scenarios.Report]analytic.Protocol{
	scenarios.TDMA: analytic.TDMA, scenarios.TTDMA: analytic.TTDMA,
	scenarios.KTTDMA: analytic.KTTDMA, scenarios.SSMA: analytic.SSMA,
}

// Sensing is the design from which the point's Quality is worked out.
func Sensing(p *Point) analytic.Sensing {
	snrs := p.LinearSNRs()
	s := analytic.Sensing{
		Channels: p.Channels, Nodes: p.Nodes, Activity: p.PUs.MeanActivity(0),
		Bandwidth: p.Bandwidth, Capacity: p.Capacity, SNR: snrs[0], Detection: p.Detection,
		RadioChannels: p.RadioChannels, Protocol: protocols[p.Report], ReportError: p.ReportError,
		OverlapSensing: p.OverlapsSensing(), OverlapReporting: p.OverlapsReporting(),
		Kappa: p.Kappa, Groups: p.Groups, ObserveTime: p.ObserveTime,
		Channel: analytic.Channel{Shadowing: p.Shadowing, Gaussian: p.Signal == scenarios.GaussianSignal},
		Sum:     p.Fusion == scenarios.Sum, ReportWidth: p.ReportWidth,
	}
	if p.Traits.SensesAlone { // One node observes one channel, and reports to nobody.
		s.Channels, s.Nodes, s.Kappa, s.Groups, s.RadioChannels = 1, 1, 1, 1, 1
		s.Sum, s.ReportError, s.OverlapSensing, s.OverlapReporting = false, 0, false, true
	}
	switch c := &s.Channel; p.Fading {
	case scenarios.NoFading:
		c.Fading = analytic.NoFading
	case scenarios.Nakagami:
		c.Fading, c.Shape = analytic.Nakagami, p.NakagamiM
	case scenarios.Rician:
		c.Fading, c.Shape = analytic.Rician, p.RicianK
	case scenarios.Rayleigh:
	}
	if len(snrs) > 1 {
		s.NodeSNRs = analytic.NewSNRs(snrs...)
	}
	if p.Target == scenarios.TargetFalseAlarm {
		s.FalseAlarm = p.FalseAlarm
	}
	return s
}

// Frame is the timing from which the point's Layout is worked out.
func Frame(p *Point) analytic.Frame {
	f := analytic.Frame{
		Slot: p.Slot, MaxDelay: p.MaxDelay, Capacity: p.Capacity, PacketBits: 8000 * p.PacketSize,
		Macroscopic: p.Traits.LongRounds,
	}
	if !p.HasPackets() {
		f.PacketBits = f.Capacity * f.Slot // It has no packets, and this one always fits.
	} else if p.Scheme.Switches() {
		f.Switching = p.SwitchingTime
	}
	if p.hasHoldingTime() {
		f.PacketBits = f.Capacity * f.Slot
	} else if p.Traits.Controller {
		f.PacketBits /= float64(p.SUWidth)
	}
	return f
}
