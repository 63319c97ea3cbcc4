package store

import (
	"testing"

	"github.com/osasim/osasim/results"
)

func TestNamesAreToldApart(t *testing.T) {
	for _, c := range []struct {
		name                      string
		key, metric, distribution bool
	}{
		{"throughput", false, true, false}, {"voice.delay", false, true, false}, {"sensing.detection", true, false, false},
		{"classes.voice.size", true, false, false}, {"voice.delay_cdf", false, true, true}, {"delay_cdf@10", false, false, true},
		{"through", false, false, false}, {".delay", false, false, false}, {"", false, false, false},
	} {
		if IsKey(c.name) != c.key || IsMetric(c.name) != c.metric ||
			IsDistribution(results.MetricName(c.name)) != c.distribution {
			t.Errorf("%+v does not hold", c)
		}
	}
}
