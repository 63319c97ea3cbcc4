package report

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/results"
)

// addFigures draws each metric. Those that differ only in their class also get a figure together, which is named as
// the metric is, with a suffix.
func (d *drawing) addFigures(names []results.MetricName, suffix string, draw func(results.MetricName) *figure) {
	byBase := map[results.MetricName][]classFigure{}
	var bases []results.MetricName
	for _, name := range names {
		f := draw(name)
		d.addFigure(string(name)+suffix, f)
		if f == nil || slices.Contains(d.section.Varied, string(name)) {
			continue
		}
		if byBase[name.Base()] == nil {
			bases = append(bases, name.Base())
		}
		byBase[name.Base()] = append(byBase[name.Base()], classFigure{f, name.Class()})
	}
	for _, base := range bases {
		switch parts := byBase[base]; {
		case len(parts) < 2:
		case len(parts)*max(1, len(parts[0].chart.Legend)) > chart.MaxSeries:
			d.leaveOut("%s with its classes in one panel, which would take over %d series", base, chart.MaxSeries)
		default:
			d.addFigure(string(base)+suffix+"-by-class", together(parts))
		}
	}
}

// A classFigure is of one class, or of the whole network.
type classFigure struct {
	*figure
	class string
}

// together lays figures with the same panels and series over each other.
func together(parts []classFigure) *figure {
	last := parts[len(parts)-1]
	general := strings.NewReplacer(" of "+last.class, "").Replace
	if last.class == "" {
		general = strings.Clone
	}
	joined := &figure{chart: new(*last.chart), Caption: "The classes together. " + general(last.Caption)}
	c, styles := joined.chart, max(1, len(last.chart.Legend))
	c.X.Label, c.Y.Label, c.Legend, c.Panels = general(c.X.Label), general(c.Y.Label), nil, slices.Clone(c.Panels)
	for i := range c.Panels {
		c.Panels[i].Series = nil
	}
	for i, part := range parts {
		for style := range styles {
			name := cmp.Or(part.class, "all nodes")
			if style < len(part.chart.Legend) && part.chart.Legend[style] != "" {
				name += ", " + part.chart.Legend[style]
			}
			c.Legend = append(c.Legend, name)
		}
		for k, panel := range part.chart.Panels {
			for _, s := range panel.Series {
				s.Style += i * styles
				c.Panels[k].Series = append(c.Panels[k].Series, s)
			}
		}
		rows := part.csv
		if i > 0 {
			_, rows, _ = bytes.Cut(rows, []byte("\n"))
		}
		joined.csv = append(joined.csv, rows...)
	}
	return joined
}
