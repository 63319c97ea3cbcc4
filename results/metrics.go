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
}

// metrics is in the order of the output.
var metrics = []metricInfo{
	{Throughput, "Mbps", "Throughput"},
	{ActiveChannels, "", "Active channels"},
	{Connections, "", "Connections"},
	{DropProbability, "", "Drop probability"},
	{LossProbability, "", "Loss probability"},
	{PUActivity, "", "Measured PU activity"},
	{PUInterference, "", "PU interference"},
	{Detection, "", "Detection probability"},
	{MissProbability, "", "Miss probability"},
	{FalseAlarm, "", "False-alarm probability"},
	{ReportBits, "bit", "Report length"},
	{QuietTime, "us", "Quiet time"},
	{Fairness, "", "Jain's fairness index"},
	{Delay, "ms", "Mean delay"},
	{DelayP50, "ms", "Median delay"},
	{DelayP95, "ms", "95th percentile of delay"},
	{DelayP99, "ms", "99th percentile of delay"},
	{QueueLength, "", "Queue length"},
	{OverflowProbability, "", "Overflow probability"},
	{Kappa, "", "Best κ"},
	{Groups, "", "Best number of groups"},
	{ObserveTime, "us", "Best observation time"},
	{DetectionTime, "us", "Mean detection time"},
	{WorstDetectionTime, "us", "Worst detection time"},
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
	return metricInfo{n, "", string(n)}
}

// Unit is the metric's unit, if it has one.
func (n MetricName) Unit() string { return n.info().unit }

// Label names the metric on an axis.
func (n MetricName) Label() string { return n.info().label }
