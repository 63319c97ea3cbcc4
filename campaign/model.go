package campaign

import (
	"errors"
	"fmt"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

var (
	modelControls = map[scenarios.Control]analytic.Control{
		scenarios.DCC: analytic.DCC, scenarios.DCCShared: analytic.DCCShared, scenarios.HCC: analytic.HCC,
	}
	modelProtocols = map[scenarios.Report]analytic.Protocol{
		scenarios.TDMA: analytic.TDMA, scenarios.TTDMA: analytic.TTDMA, scenarios.KTTDMA: analytic.KTTDMA, scenarios.SSMA: analytic.SSMA,
	}
)

func (j *job) sensing() analytic.Sensing {
	return analytic.Sensing{
		Channels: j.Channels, Nodes: j.Nodes, Activity: j.pus.meanActivity(0), Bandwidth: j.Bandwidth, Capacity: j.Capacity,
		SNR: j.snr(), Detection: j.Detection, RadioChannels: j.RadioChannels, Protocol: modelProtocols[j.Report], ReportError: j.ReportError,
		OverlapSensing:   j.Overlap == scenarios.OverlapSensing || j.Overlap == scenarios.OverlapBoth,
		OverlapReporting: j.Overlap == scenarios.OverlapReporting || j.Overlap == scenarios.OverlapBoth,
		Kappa:            j.Kappa, Groups: j.Groups, ObserveTime: j.ObserveTime,
	}
}

func (j *job) frame() analytic.Frame {
	f := analytic.Frame{Slot: j.Slot, MaxDelay: j.MaxDelay, Capacity: j.Capacity, PacketBits: 8000 * j.PacketSize, Macroscopic: j.macroscopic()}
	if j.Scheme.Switches() {
		f.Switching = j.SwitchingTime
	}
	return f
}

// network is the nearest that the MAC chains come to the point: equal channels,
// geometric PUs of the same means, geometric packets and saturated nodes.
func (j *job) network() analytic.Network {
	n := analytic.Network{
		Channels: j.Channels, Nodes: j.Nodes, Control: modelControls[j.Control], Buffer: j.Scheme.Buffers(), Switch: j.Scheme.Switches(),
		AnyChannel: j.ChannelChoice == scenarios.AnyChannel, Access: j.Access, Finish: 1 / j.layout.PacketSlots,
		Error: j.ErrorProbability, Terminate: j.OnError == scenarios.Terminate,
		Activity: j.pus.meanActivity(j.firstData()), Detection: j.Detection, FalseAlarm: j.quality.FalseAlarm, Paper: j.Analysis == scenarios.Paper,
	}
	if j.macroscopic() {
		n.Interval = j.Interval()
	} else if !j.pus.memoryless && !n.Paper && n.Activity < 1 {
		// Other laws at the default means have the memoryless PU as their geometric twin.
		busy := max(meanFrom(j.pus.meanBusy, j.firstData()), n.Activity/(1-n.Activity))
		if gap := busy*(1-n.Activity) - 1; gap > 1e-12 || gap < -1e-12 {
			n.MeanBusy = busy
		}
	}
	return n
}

// A prediction is the model's value of a metric.
type prediction struct {
	value float64
	exact bool
}

// A model is what the analysis has to say of a point.
type model struct {
	values     map[results.MetricName]prediction
	overloaded bool
	warnings   []string
}

func (j *job) solve() model {
	m := model{values: map[results.MetricName]prediction{results.Detection: {j.Detection, true}, results.FalseAlarm: {j.quality.FalseAlarm, true}}}
	// Uneven groups weigh the channels unevenly, which matters when those differ.
	even := !j.unevenGroups() || !j.pus.custom && j.pus.alike()
	if !even {
		m.values[results.Detection], m.values[results.FalseAlarm] = prediction{value: j.Detection}, prediction{value: j.quality.FalseAlarm}
	}
	if j.energy() {
		m.values[results.ReportBits] = prediction{j.quality.ReportBits, even && !j.pus.custom}
		m.values[results.QuietTime] = prediction{j.quality.QuietTime, even && !j.pus.custom}
	}
	if j.rank > 0 {
		m.values[results.Kappa], m.values[results.Groups] = prediction{float64(j.Kappa), true}, prediction{float64(j.Groups), true}
		m.values[results.ObserveTime] = prediction{j.ObserveTime, true}
		m.values[results.DetectionTime] = prediction{j.quality.DetectionTime, true}
		m.values[results.WorstDetectionTime] = prediction{j.quality.WorstDetectionTime, true}
	}
	if !j.pus.custom {
		m.values[results.PUActivity] = prediction{j.pus.meanActivity(0), true}
		if j.hasMAC() {
			j.solveMAC(&m)
		}
	}
	return m
}

func (j *job) solveMAC(m *model) {
	n := j.network()
	s, err := j.library.chains.get(n, n.Solve)
	if err != nil {
		if !j.Queued() || !errors.Is(err, analytic.ErrTooLarge) {
			m.warnings = append(m.warnings, "the model has no value for the MAC: "+err.Error()+"; rely on the simulation")
		}
		return
	}
	if j.Queued() {
		// Saturated nodes end packets as fast as this MAC can.
		capacity := s.Ended * 1e6 / j.Slot / float64(j.Nodes)
		if m.overloaded = j.ArrivalRate >= capacity; !m.overloaded {
			return
		}
		m.warnings = append(m.warnings, fmt.Sprintf(
			"overload: the offered load of %g packets/s per node exceeds the %.4g that this MAC can carry, so delay only reflects su.queue; lower su.arrival_rate",
			j.ArrivalRate, capacity))
	}
	exact := j.pus.geometric && j.pus.alike() && !j.unevenGroups() && !j.Queued() && j.PacketLaw.Family == traffic.Geometric &&
		(j.pus.memoryless || !j.macroscopic() && !n.Paper) && (!j.macroscopic() || !n.Paper)
	m.values[results.Throughput] = prediction{j.layout.Share * j.Capacity * n.Delivered() * s.Active, exact}
	m.values[results.ActiveChannels] = prediction{s.Active, exact}
	m.values[results.Connections] = prediction{s.Connections, exact}
	// The paper's macroscopic formula knows nothing of drops.
	if s.Ended > 0 && (!j.macroscopic() || !n.Paper) {
		m.values[results.DropProbability] = prediction{s.Dropped / s.Ended, exact}
	}
	if n.Activity > 0 {
		// With PU memory, priority decides which connections stay paused, and the chain does not know it.
		m.values[results.PUInterference] = prediction{
			s.Interfering / (n.Activity * float64(j.Channels-j.firstData())), exact && (j.pus.memoryless || j.Scheme != scenarios.B1S1),
		}
	}
}

var metricOrder = results.MetricNames()

// solved returns the record of the model alone.
func (j *job) solved() *results.Record {
	r, m := j.newRecord(), j.solve()
	for _, name := range metricOrder {
		if p, ok := m.values[name]; ok {
			metric := results.Metric{Name: name, Model: &p.value}
			if !p.exact {
				metric.Verdict = results.Approximate
			}
			r.Metrics = append(r.Metrics, metric)
		}
	}
	r.Warnings = append(r.Warnings, m.warnings...)
	if j.Queued() && !m.overloaded {
		r.Warnings = append(r.Warnings, "the model covers only saturated nodes, so it has no throughput or delay for this load; use run")
	}
	return r
}
