package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/results"
)

// A caption says what the marks of a figure mean.
type caption struct {
	lines                      string // whose they are
	model, approximate, guides bool
	confidences                []string
	hidden                     int
}

func (c *caption) add(r *results.Record, m results.Metric, hidden bool) {
	c.model, c.approximate = c.model || m.Model != nil, c.approximate || m.Verdict == results.Approximate
	confidence, _ := strconv.ParseFloat(r.Param("run.confidence").Text, 64)
	if text := fmt.Sprintf("%.6g%%", 100*confidence); m.Estimate != nil && !slices.Contains(c.confidences, text) {
		c.confidences = append(c.confidences, text)
	}
	if hidden {
		c.hidden++
	}
}

func (c *caption) String() string {
	var parts []string
	say := func(when bool, format string, args ...any) {
		if when {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	say(c.model && len(c.confidences) > 0, "Lines are %s.", c.lines)
	say(len(c.confidences) == 0, "All values are the model's.")
	say(len(c.confidences) > 0,
		"Points are the simulation, with %s intervals, which may be smaller than the marker.",
		strings.Join(c.confidences, " or "))
	say(c.approximate, "The model is approximate for some points.")
	say(c.guides, "Thin grey lines only guide the eye.")
	say(c.hidden > 0, "%d points at zero cannot be shown on a log scale; the CSV has them.", c.hidden)
	return strings.Join(parts, " ")
}
