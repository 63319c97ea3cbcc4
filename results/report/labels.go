package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

var properNames = map[string]string{
	"dcc": "DCC", "dcc-shared": "shared DCC", "hcc": "HCC", "tdma": "TDMA", "ttdma": "TTDMA", "kttdma": "κTTDMA",
	"ssma": "SSMA",
}

// speaksForItself holds the keys whose values need no label beside them.
var speaksForItself = []string{"model", "mac.control", "mac.scheme", "mac.on_error", "mac.channel_choice",
	"mac.on_miss", "sensing.fading", "sensing.fusion", "sensing.report"}

func prettyValue(text string) string {
	if v, err := strconv.ParseFloat(text, 64); err == nil && strings.Contains(text, ".") {
		return strconv.FormatFloat(v, 'g', 4, 64)
	}
	return cmp.Or(properNames[text], strings.TrimSuffix(strings.TrimPrefix(text, "{law: "), "}"))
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
