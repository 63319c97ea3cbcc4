package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/results"
)

var properNames = map[string]string{
	"tdma": "TDMA", "ttdma": "TTDMA", "kttdma": "κTTDMA", "ssma": "SSMA", "aloha": "ALOHA", "csma": "CSMA/CA",
	"ucb": "UCB", "kl-ucb": "kl-UCB",
}

// speaksForItself holds the keys whose values need no label beside them.
var speaksForItself = []string{"model", "mac.control", "mac.scheme", "mac.on_error", "mac.channel_choice",
	"mac.on_miss", "sensing.fading", "sensing.fusion", "sensing.report", "mac.access", "mac.index", "case"}

func prettyValue(text string) string {
	if v, err := strconv.ParseFloat(text, 64); err == nil && strings.Contains(text, ".") {
		return strconv.FormatFloat(v, 'g', 4, 64)
	}
	if p := registry.Protocols.Get(text); p != nil && p.Label != "" {
		return p.Label
	}
	return cmp.Or(properNames[text], strings.TrimSuffix(strings.TrimPrefix(textio.OneLine(text), "{law: "), "}"))
}

func prettyUnit(unit string) string {
	return strings.NewReplacer("us", "µs", "/s", "packets/s").Replace(unit)
}

func axisLabel(label, unit string) string {
	if unit == "" {
		return label
	}
	return label + " (" + prettyUnit(unit) + ")"
}

// describe names a group by the values of its factors at one of its points.
func (g *grid) describe(point int, factors []int) string {
	var parts []string
	for _, i := range factors {
		f := g.factors[i]
		value := prettyValue(f.values[g.level(point, i)])
		words := strings.Fields(f.Label)
		switch {
		case slices.Contains(speaksForItself, f.Key) || len(words) == 0:
		case len([]rune(words[len(words)-1])) == 1: // The label ends in the paper's symbol.
			value = words[len(words)-1] + " = " + value
		case words[0] == strings.ToUpper(words[0]):
			value = f.Label + " " + value
		default:
			value = strings.ToLower(f.Label) + " " + value
		}
		if f.Unit != "" {
			value += " " + prettyUnit(f.Unit)
		}
		parts = append(parts, value)
	}
	return strings.Join(parts, ", ")
}

// title names a metric, or a key that a search chose.
func (d *drawing) title(y results.MetricName) string {
	if slices.Contains(d.section.Varied, string(y)) {
		return store.ColumnOf(string(y)).Label
	}
	return y.Label()
}

func (d *drawing) metricAxis(y results.MetricName) chart.Axis {
	a := chart.Axis{Label: axisLabel(y.Label(), y.Unit()), Log: d.plot.LogY}
	if slices.Contains(d.section.Varied, string(y)) {
		a.Label = axisLabel(d.title(y), store.ColumnOf(string(y)).Unit)
	} else if d.question == results.Compare { // A difference may be negative.
		a = chart.Axis{Label: "Δ " + a.Label}
	}
	a.Label = cmp.Or(d.plot.YLabel, a.Label)
	return a
}

// keyAxis has a log scale if the key was swept on one, unless log says otherwise. It names values that are no numbers.
func (d *drawing) keyAxis(factor int, log *bool) (a chart.Axis, categories []string) {
	f := d.factors[factor]
	for i := 0; !f.numeric && i < min(len(f.values), maxCategories); i++ {
		categories = append(categories, prettyValue(f.values[i]))
	}
	a.Label, a.Log = axisLabel(f.Label, f.Unit), f.numeric && *cmp.Or(log, new(slices.Contains(d.section.Axes.Log, f.Key)))
	return a, categories
}
