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
		case r.Question == Sensitivity:
			main = nil
			for _, m := range r.Metrics {
				main = append(main, m.Name)
			}
		case r.Metric(Regret).Name != "":
			main = []MetricName{Throughput, Regret}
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
		for _, m := range r.Metrics {
			if base := m.Name.Base(); m.Name.Class() != "" && (base == Throughput || base == Delay) {
				main = append(main, m.Name)
			}
		}
		// A search shows what it was for.
		for word := range strings.FieldsFuncSeq(r.About, func(c rune) bool {
			return strings.ContainsRune(" <>≤≥,", c)
		}) {
			if name := MetricName(word); r.Question == Optimize && r.Metric(name).Name != "" {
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
