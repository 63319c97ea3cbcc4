package campaign

import (
	"errors"
	"fmt"
	"slices"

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
		if hasMemory(n.Activity, busy) {
			n.MeanBusy = busy
		}
	}
	return n
}

// A model is what the analysis has to say of a point.
type model struct {
	metrics    []results.Metric // in the order of the output
	overloaded bool
	warnings   []string
}

var metricOrder = results.MetricNames()

// metric returns the entry of that name, and adds it if need be.
func (m *model) metric(name results.MetricName) *results.Metric {
	i := slices.IndexFunc(m.metrics, func(old results.Metric) bool { return old.Name == name })
	if i < 0 {
		rank := slices.Index(metricOrder, name)
		for i = len(m.metrics); i > 0 && !slices.Contains(metricOrder[:rank], m.metrics[i-1].Name); {
			i--
		}
		m.metrics = slices.Insert(m.metrics, i, results.Metric{Name: name})
	}
	return &m.metrics[i]
}

func (m *model) predict(name results.MetricName, value float64, exact bool) {
	metric := m.metric(name)
	if metric.Model = &value; !exact {
		metric.Verdict = results.Approximate
	}
}

func (j *job) solve() model {
	m := model{metrics: make([]results.Metric, 0, 11)}
	if !j.pus.custom {
		if j.hasMAC() {
			j.solveMAC(&m)
		}
		m.predict(results.PUActivity, j.pus.meanActivity(0), true)
	}
	// Uneven groups weigh the channels unevenly, which matters when those differ.
	even := !j.unevenGroups() || j.pus.alike()
	m.predict(results.Detection, j.Detection, even)
	m.predict(results.FalseAlarm, j.quality.FalseAlarm, even)
	if j.energy() {
		m.predict(results.ReportBits, j.quality.ReportBits, even && !j.pus.custom)
		m.predict(results.QuietTime, j.quality.QuietTime, even && !j.pus.custom)
	}
	if j.rank > 0 {
		m.predict(results.Kappa, float64(j.Kappa), true)
		m.predict(results.Groups, float64(j.Groups), true)
		m.predict(results.ObserveTime, j.ObserveTime, true)
		m.predict(results.DetectionTime, j.quality.DetectionTime, true)
		m.predict(results.WorstDetectionTime, j.quality.WorstDetectionTime, true)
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
	paperMacroscopic := j.macroscopic() && n.Paper
	exact := j.pus.geometric && j.pus.alike() && !j.unevenGroups() && !j.Queued() && j.PacketLaw.Family == traffic.Geometric &&
		(j.pus.memoryless || !j.macroscopic() && !n.Paper) && !paperMacroscopic
	m.predict(results.Throughput, j.layout.Share*j.Capacity*n.Delivered()*s.Active, exact)
	m.predict(results.ActiveChannels, s.Active, exact)
	m.predict(results.Connections, s.Connections, exact)
	// The paper's macroscopic formula knows nothing of drops.
	if s.Ended > 0 && !paperMacroscopic {
		m.predict(results.DropProbability, s.Dropped/s.Ended, exact)
	}
	if n.Activity > 0 {
		// With PU memory, priority decides which connections stay paused, and the chain does not know it.
		m.predict(results.PUInterference, s.Interfering/(n.Activity*float64(j.Channels-j.firstData())),
			exact && (j.pus.memoryless || j.Scheme != scenarios.B1S1))
	}
}

// solved returns the record of the model alone.
func (j *job) solved() *results.Record {
	r, m := j.newRecord(), j.solve()
	r.Metrics, r.Warnings = m.metrics, append(r.Warnings, m.warnings...)
	if j.Queued() && !m.overloaded {
		r.Warnings = append(r.Warnings, "the model covers only saturated nodes, so it has no throughput or delay for this load; use run")
	}
	return r
}
