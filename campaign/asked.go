package campaign

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// asked lists the metrics that the user named anywhere.
func (c *Campaign) asked() []results.MetricName {
	names := slices.Clone(c.options.Metrics)
	for _, y := range c.scenario.Plot.Y {
		if !store.IsKey(y) {
			names = append(names, results.MetricName(y))
		}
	}
	if c.goal != nil {
		for _, q := range append([]quantity{c.goal.objective}, c.goal.limited...) {
			names = append(names, q.metric)
		}
	}
	if c.curve != nil {
		for _, row := range c.curve.Rows {
			for _, v := range row.Values {
				if !slices.Contains(names, v.Name) {
					names = append(names, v.Name)
				}
			}
		}
	}
	return names
}

// takeMetrics checks the classes of the metrics that were named, and chooses an engine that measures them.
func (c *Campaign) takeMetrics() error {
	var classes []string
	given := c.scenario.Given()
	for _, k := range c.scenario.Columns() {
		given = append(given, k.Name)
	}
	for _, key := range given {
		if rest, ok := strings.CutPrefix(key, "classes."); ok {
			name, _, _ := strings.Cut(rest, ".")
			classes = append(classes, name)
		}
	}
	for _, name := range c.asked() {
		if class := name.Class(); class != "" && !slices.Contains(classes, class) && metrics.Rank(string(name.Base())) >= 0 {
			return fmt.Errorf("%s: there is no class %s; %s", name, textio.Quote(class),
				textio.Hint(class, classes, "add it to the classes section"))
		}
		if m := metrics.Named(string(name.Base())); m.Num != nil && (!c.options.ModelOnly || c.goal != nil) {
			c.wanted = append(c.wanted, m)
		}
		if ms, of := name.Value(); of == results.Delay && ms > 0 && c.curve == nil {
			c.deadlines = append(c.deadlines, string(results.DelayCDF.At(ms)))
		}
		if name == results.CollisionProbability && c.wanted != nil {
			c.options.Note("collision_probability is counted by the general engine, so the points run with run.engine: general")
		}
	}
	return nil
}

// settingForMetrics gives a key that the point needs for a metric that was named, or none if it has them all.
func (c *Campaign) settingForMetrics(p *point.Point) (key, value string) {
	for _, name := range c.deadlines {
		if p.Queued() && !slices.Contains(p.Metrics, name) {
			return "run.metrics", strings.Join(append([]string{name}, p.Metrics...), " ")
		}
	}
	for _, m := range c.wanted {
		switch {
		case p.Measures(m) || !p.CouldMeasure(m):
		case m.OnRequest && !slices.Contains(p.Metrics, m.Name):
			return "run.metrics", strings.Join(append([]string{m.Name}, p.Metrics...), " ")
		case p.Engine != scenarios.GeneralEngine:
			return "run.engine", string(scenarios.GeneralEngine)
		}
	}
	return "", ""
}
