package store

import (
	"slices"
	"strings"

	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// IsKey tells a key such as sensing.detection from the metric of a class.
func IsKey(name string) bool {
	return strings.HasPrefix(name, "classes.") ||
		slices.ContainsFunc(scenarios.Keys(), func(k scenarios.Key) bool { return k.Name == name })
}

// IsMetric reports whether a name is that of a whole metric, of the network or of a class.
func IsMetric(name string) bool {
	metric := results.MetricName(name)
	return slices.Contains(results.MetricNames(), metric.Base()) && metric == WithoutValue(metric) && !IsKey(name)
}

// IsDistribution reports whether a metric is a distribution, or one of its shares.
func IsDistribution(name results.MetricName) bool {
	_, of := name.Value()
	return of != ""
}

// WithoutValue is the name of the distribution that a share belongs to. Other names stay as they are.
func WithoutValue(name results.MetricName) results.MetricName { return name.Base().Of(name.Class()) }
