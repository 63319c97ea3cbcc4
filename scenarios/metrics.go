package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/metrics"

	"github.com/osasim/osasim/internal/units"
)

// These are the keys that name metrics.

var furtherMetrics = field{
	parse: func(n *node) (setter, error) {
		var list, known []string
		for _, m := range metrics.All() {
			if m.Num != nil {
				known = append(known, m.Name)
			}
		}
		for _, text := range n.texts() {
			for name := range strings.FieldsSeq(strings.ToLower(strings.ReplaceAll(text, ",", " "))) {
				if at, ok := strings.CutPrefix(name, "delay_cdf@"); ok {
					var err error
					if name, err = parseDeadline(at); err != nil {
						return nil, err
					}
				} else if !slices.Contains(known, name) && !isWord(n, "none") {
					return nil, fmt.Errorf("is no metric that can be asked for; choose from %s", strings.Join(known, ", "))
				}
				list = append(list, name)
			}
		}
		if isWord(n, "none") {
			list = nil
		}
		return func(p *Params) { p.Metrics = slices.Compact(slices.Sorted(slices.Values(list))) }, nil
	},
	print: func(p *Params) Setting { return Setting{Text: cmp.Or(strings.Join(p.Metrics, " "), "none")} },
}

// parseDeadline reads the end of a name such as delay_cdf@250, and gives the name as results do.
func parseDeadline(text string) (string, error) {
	ms, err := units.InOutput("ms", text)
	if err == nil && !(ms > 0) {
		err = errors.New("is no deadline; give a positive time")
	}
	return "delay_cdf@" + units.Format(ms), err
}

var precisionOf = field{
	parse: scalar(func(text string) (setter, error) {
		known := []string{""}
		for _, m := range metrics.All() {
			if m.Num != nil || m.Own != nil || m.Input || m.Name == "regret" {
				known = append(known, m.Name)
			}
		}
		return choice(func(p *Params) *string { return &p.PrecisionOf }, known...).parse(&node{text: text})
	}),
	print: func(p *Params) Setting { return Setting{Text: cmp.Or(p.PrecisionOf, "auto")} },
}
