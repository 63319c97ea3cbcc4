package results

import "slices"

// A MetricName names a quantity in the output.
type MetricName string

// The metrics.
const (
	Throughput          MetricName = "throughput"
	ActiveChannels      MetricName = "active_channels"
	Connections         MetricName = "connections"
	DropProbability     MetricName = "drop_probability"
	LossProbability     MetricName = "loss_probability"
	PUActivity          MetricName = "pu_activity"
	PUInterference      MetricName = "pu_interference"
	Detection           MetricName = "detection"
	MissProbability     MetricName = "miss_probability"
	FalseAlarm          MetricName = "false_alarm"
	ReportBits          MetricName = "report_bits"
	QuietTime           MetricName = "quiet_time"
	Fairness            MetricName = "fairness"
	Delay               MetricName = "delay"
	DelayP50            MetricName = "delay_p50"
	DelayP95            MetricName = "delay_p95"
	DelayP99            MetricName = "delay_p99"
	QueueLength         MetricName = "queue_length"
	OverflowProbability MetricName = "overflow_probability"
	Kappa               MetricName = "kappa"
	Groups              MetricName = "groups"
	ObserveTime         MetricName = "observe_time"
	DetectionTime       MetricName = "detection_time"
	WorstDetectionTime  MetricName = "worst_detection_time"
)

type metricInfo struct {
	name        MetricName
	unit, label string
	input       bool // it measures what the engine draws, and so is always counted plainly
}

// metrics is in the order of the output.
var metrics = []metricInfo{
	{name: Throughput, unit: "Mbps", label: "Throughput"},
	{name: ActiveChannels, label: "Active channels"},
	{name: Connections, label: "Connections"},
	{name: DropProbability, label: "Drop probability"},
	{name: LossProbability, label: "Loss probability"},
	{name: PUActivity, label: "Measured PU activity", input: true},
	{name: PUInterference, label: "PU interference"},
	{name: Detection, label: "Detection probability", input: true},
	{name: MissProbability, label: "Miss probability", input: true},
	{name: FalseAlarm, label: "False-alarm probability", input: true},
	{name: ReportBits, unit: "bit", label: "Report length"},
	{name: QuietTime, unit: "us", label: "Quiet time"},
	{name: Fairness, label: "Jain's fairness index"},
	{name: Delay, unit: "ms", label: "Mean delay"},
	{name: DelayP50, unit: "ms", label: "Median delay"},
	{name: DelayP95, unit: "ms", label: "95th percentile of delay"},
	{name: DelayP99, unit: "ms", label: "99th percentile of delay"},
	{name: QueueLength, label: "Queue length"},
	{name: OverflowProbability, label: "Overflow probability"},
	{name: Kappa, label: "Best κ"},
	{name: Groups, label: "Best number of groups"},
	{name: ObserveTime, unit: "us", label: "Best observation time"},
	{name: DetectionTime, unit: "us", label: "Mean detection time"},
	{name: WorstDetectionTime, unit: "us", label: "Worst detection time"},
}

// MetricNames lists the metrics, in the order of the output.
func MetricNames() (names []MetricName) {
	for _, m := range metrics {
		names = append(names, m.name)
	}
	return names
}

func (n MetricName) info() metricInfo {
	if i := slices.IndexFunc(metrics, func(m metricInfo) bool { return m.name == n }); i >= 0 {
		return metrics[i]
	}
	return metricInfo{name: n, label: string(n)}
}

// Unit is the metric's unit, if it has one.
func (n MetricName) Unit() string { return n.info().unit }

// Label names the metric on an axis.
func (n MetricName) Label() string { return n.info().label }
