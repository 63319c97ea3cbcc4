package campaign

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/results"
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
		if class := name.Class(); class != "" && !slices.Contains(classes, class) && slices.Contains(metricOrder, name.Base()) {
			return fmt.Errorf("%s: there is no class %s; %s", name, textio.Quote(class),
				textio.Hint(class, classes, "add it to the classes section"))
		}
		c.needsGeneral = c.needsGeneral || name == results.CollisionProbability && (!c.options.ModelOnly || c.goal != nil)
	}
	if c.needsGeneral {
		c.options.Note("collision_probability is counted by the general engine, so the points run with run.engine: general")
	}
	return nil
}
