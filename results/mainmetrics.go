package results

import (
	"slices"

	"github.com/osasim/osasim/internal/models"
)

// MainMetrics picks the few metrics that sum up these records.
func MainMetrics(records []*Record) (names []MetricName) {
	for _, r := range records {
		var main []MetricName
		for _, name := range r.model().Main {
			main = append(main, MetricName(name))
		}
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
		case r.model().Protocols && r.Metric(QueueLength).Name != "":
			main = []MetricName{Throughput, Delay, DropProbability}
			if r.Param("mac.on_error").Text == "terminate" && r.Metric(LossProbability).Name != "" {
				main[2] = LossProbability
			}
		case !r.model().HasMAC() && r.Param("sensing.target").Text == "false-alarm":
			main[0] = Detection
		}
		for _, m := range r.Metrics {
			if base := m.Name.Base(); m.Name.Class() != "" && (slices.Contains(r.model().Main, string(base)) || base == Delay) ||
				m.Name.Class() == "" && (m.Name.info().Own != nil || m.Name.info().Stored) {
				main = append(main, m.Name)
			}
		}
		// A search shows what it was for.
		for _, asked := range append([]string{r.Internal.Asked.Goal}, r.Internal.Asked.Constrained...) {
			if name := MetricName(asked); r.Metric(name).Name != "" {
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

func (r *Record) model() *models.Model { return models.Named(r.Param("model").Text) }
