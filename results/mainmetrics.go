package results

import (
	"slices"
	"strings"
)

// MainMetrics picks the few metrics that sum up these records.
func MainMetrics(records []*Record) (names []MetricName) {
	for _, r := range records {
		main := []MetricName{Throughput}
		switch {
		case r.Rank > 0:
			main = []MetricName{
				Throughput, Kappa, Groups, ObserveTime, FalseAlarm, QuietTime, DetectionTime, WorstDetectionTime,
			}
		case r.Metric(QueueLength).Name != "":
			main = []MetricName{Throughput, Delay, DropProbability}
			if r.Param("mac.on_error").Text == "terminate" && r.Metric(LossProbability).Name != "" {
				main[2] = LossProbability
			}
		case r.Param("model").Text == "sensing" && r.Param("sensing.target").Text == "false-alarm":
			main = []MetricName{Detection, QuietTime}
		case r.Param("model").Text == "sensing":
			main = []MetricName{FalseAlarm, QuietTime}
		}
		// A search shows what it was for.
		for word := range strings.FieldsFuncSeq(r.About, func(c rune) bool {
			return strings.ContainsRune(" <>≤≥,", c)
		}) {
			if name := MetricName(word); r.Question == Optimize && slices.Contains(MetricNames(), name) {
				main = append(main, name)
			}
		}
		if r.Question == Against {
			main = nil
			for _, m := range r.Metrics {
				if m.Model != nil {
					main = append(main, m.Name)
				}
			}
		}
		for _, name := range main {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
