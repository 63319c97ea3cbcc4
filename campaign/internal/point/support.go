package point

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// Keys are those that a model, or a piece of the statistics, has been taught. A point that uses any other gets none of
// its help.
type Keys []string

// KeysOf joins lists of names.
func KeysOf(lists ...string) Keys { return strings.Fields(strings.Join(lists, " ")) }

// These lists are closed: a new key joins those who have learnt it, one by one.
const (
	// SensingKeys reach the MAC only through the verdicts and the layout of a slot.
	SensingKeys = `model network.channels network.nodes network.capacity network.bandwidth network.slot network.switching_time
		sensing.detector sensing.detection sensing.false_alarm sensing.quiet_time sensing.observe_time sensing.snr
		sensing.fading sensing.nakagami_m sensing.rician_k sensing.shadowing sensing.signal sensing.target sensing.max_delay
		sensing.fusion sensing.report_width sensing.kappa sensing.groups sensing.radio_channels sensing.report
		sensing.report_error sensing.overlap sensing.draw`
	// RunKeys say how a point is measured, and leave its steady state as it is.
	RunKeys = `analysis run.seed run.confidence run.precision run.max_slots run.slots run.batches run.warmup run.replicas
		run.estimator run.engine run.distribution run.metrics run.precision_of`
	// PUKeys give each channel periods, by laws or from a capture.
	PUKeys = `pu.activity pu.mean_busy pu.busy_law pu.idle_law pu.trace pu.threshold pu.band pu.sample_time pu.layout pu.busy
		pu.columns pu.time_column pu.header pu.min_period pu.span`
	// MACKeys are those of the paper's MACs, with queues.
	MACKeys = `mac.control mac.scheme mac.access_probability mac.channel_choice mac.history mac.max_pause mac.on_miss
		mac.error_probability mac.on_error su.packet_size su.packet_law su.arrival_rate su.queue`
)

// Beyond names a key that the point uses, and that is not among the known ones. It is empty if there is none.
func (p *Point) Beyond(known Keys) string {
	if i := slices.IndexFunc(p.inUse, func(key string) bool { return !slices.Contains(known, key) }); i >= 0 {
		return p.inUse[i]
	}
	return ""
}

// Uses reports whether a key differs from its default, to some effect.
func (p *Point) Uses(key string) bool { return slices.Contains(p.inUse, key) }

// requests reports whether a metric must be measured, even if that takes another engine.
func (p *Point) requests(m metrics.Metric) bool {
	return slices.Contains(p.Metrics, m.Name) || slices.ContainsFunc(m.With, p.Uses) ||
		p.PrecisionOf == m.Name && p.Uses("run.precision_of")
}

// Measures reports whether the point has a metric of its nodes.
func (p *Point) Measures(m metrics.Metric) bool {
	return p.Runner != nil && p.Runner.Keeps(m.Counters()...) &&
		(slices.Contains(p.Traits.Metrics, m.Name) || m.OnRequest && p.requests(m))
}

// CouldMeasure reports whether one of the model's engines keeps what a metric is made of.
func (p *Point) CouldMeasure(m metrics.Metric) bool {
	return m.Num != nil && (m.OnRequest || slices.Contains(p.Traits.Metrics, m.Name)) &&
		slices.ContainsFunc(p.Traits.Engines, func(name string) bool { return registry.Engines.Get(name).Keeps(m.Counters()...) })
}

// chooseEngine takes the first that supports the point.
func (p *Point) chooseEngine() error {
	setup, refusal := p.Setup(), ""
	for _, name := range p.Traits.Engines {
		if p.Engine == scenarios.GeneralEngine && name != string(p.Engine) && len(p.Traits.Engines) > 1 {
			continue
		}
		kind := registry.Engines.Get(name)
		refusal = kind.Refusal(&setup)
		if refusal == "" {
			for _, part := range append([]*Point{p}, p.Classes...) {
				part.Runner = kind
			}
			return nil
		}
	}
	return Conflict(fmt.Sprintf("no engine of model: %s supports this point's %s; choose another model", p.Model, refusal),
		"model")
}

// OwnMetrics are those of the point's protocol or agent.
func (p *Point) OwnMetrics() []metrics.Own {
	if p.Traits.Agents {
		return p.Policy.Metrics
	}
	return p.Protocol.Metrics
}

// Deadlines are the delays, in ms, for which run.metrics asks the share of packets that meet them.
func (p *Point) Deadlines() (list []float64) {
	for _, name := range p.Metrics {
		if ms, of := results.MetricName(name).Value(); of == results.Delay {
			list = append(list, ms)
		}
	}
	return list
}
