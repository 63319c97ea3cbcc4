package results

import (
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/units"
)

// A MetricName names a quantity in the output. That of a class is CLASS.NAME, and one value of a distribution NAME@VALUE.
type MetricName string

// The metrics.
const (
	Throughput           MetricName = "throughput"
	ActiveChannels       MetricName = "active_channels"
	Connections          MetricName = "connections"
	DropProbability      MetricName = "drop_probability"
	LossProbability      MetricName = "loss_probability"
	PUActivity           MetricName = "pu_activity"
	PUInterference       MetricName = "pu_interference"
	Detection            MetricName = "detection"
	MissProbability      MetricName = "miss_probability"
	FalseAlarm           MetricName = "false_alarm"
	ReportBits           MetricName = "report_bits"
	QuietTime            MetricName = "quiet_time"
	Fairness             MetricName = "fairness"
	Delay                MetricName = "delay"
	DelayP50             MetricName = "delay_p50"
	DelayP95             MetricName = "delay_p95"
	DelayP99             MetricName = "delay_p99"
	QueueLength          MetricName = "queue_length"
	OverflowProbability  MetricName = "overflow_probability"
	CollisionProbability MetricName = "collision_probability"
	Regret               MetricName = "regret"
	BlockingProbability  MetricName = "blocking_probability"
	Handoffs             MetricName = "handoffs"
	DelayCDF             MetricName = "delay_cdf"
	ConnectionsCDF       MetricName = "connections_cdf"
	ActiveChannelsCDF    MetricName = "active_channels_cdf"
	Kappa                MetricName = "kappa"
	Groups               MetricName = "groups"
	ObserveTime          MetricName = "observe_time"
	DetectionTime        MetricName = "detection_time"
	WorstDetectionTime   MetricName = "worst_detection_time"
)

// MetricNames lists the metrics, in the order of the output.
func MetricNames() (names []MetricName) {
	for _, m := range metrics.All() {
		names = append(names, MetricName(m.Name))
	}
	return names
}

// Of is the name of the metric in a class. An empty class is the whole network.
func (n MetricName) Of(class string) MetricName {
	if class == "" {
		return n
	}
	return MetricName(class) + "." + n
}

// At is the name of a distribution's share at or below a value.
func (n MetricName) At(value float64) MetricName { return n + "@" + MetricName(units.Format(value)) }

// split gives the parts of CLASS.NAME@VALUE.
func (n MetricName) split() (class string, base MetricName, at string) {
	name, at, _ := strings.Cut(string(n), "@")
	if class, rest, ok := strings.Cut(name, "."); ok {
		return class, MetricName(rest), at
	}
	return "", MetricName(name), at
}

// Base is the name without a class or a value.
func (n MetricName) Base() MetricName {
	_, base, _ := n.split()
	return base
}

// Class is empty for a metric of the whole network.
func (n MetricName) Class() string {
	class, _, _ := n.split()
	return class
}

// Value is that given to [MetricName.At], with the quantity that it is a value of. That is empty for other metrics.
func (n MetricName) Value() (float64, MetricName) {
	_, _, at := n.split()
	value, _ := strconv.ParseFloat(at, 64) // It is 0 if there is none.
	return value, MetricName(n.info().Over)
}

func (n MetricName) info() metrics.Metric { return metrics.Named(string(n.Base())) }

// Unit is the metric's unit, if it has one.
func (n MetricName) Unit() string { return n.info().Unit }

// Label names the metric on an axis.
func (n MetricName) Label() string {
	if class := n.Class(); class != "" {
		return n.info().Label + " of " + class
	}
	return n.info().Label
}
