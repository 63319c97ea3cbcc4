package fitting

import (
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/chart"
)

// Figure draws what was read, and then the survival curves of the channels with the most periods against
// their best laws. The log scales show the tails, where laws differ.
func (a *Analysis) Figure() *chart.Figure {
	const channels, laws, marks = 3, 4, 40
	f := &chart.Figure{
		X: chart.Axis{Label: "Length (samples)", Log: true}, Y: chart.Axis{
			Label: "Share of periods at least this long", Log: true,
		},
		Width: chart.Page, Panels: a.readingPanels(),
	}
	if a.chosen != nil {
		f.Legend = []string{"measured"}
		f.Panels = append(f.Panels, a.fidelityPanels(f)...)
	}
	order := a.byPeriods()
	for _, i := range order[:min(len(order), channels)] {
		for kind, r := range a.channels[i].rankings {
			if r.periods.Complete == 0 {
				continue
			}
			steps := r.periods.Survival()
			longest := float64(steps[len(steps)-1].Length)
			spacing := math.Pow(longest+1, 1.0/marks)
			if f.Legend == nil {
				f.Legend = []string{"measured"}
			}
			var data chart.Series
			atLeast, next := 1.0, 0.0
			for _, step := range steps {
				if k := float64(step.Length); k >= next || k == longest {
					data.Points, next = append(data.Points, chart.Point{X: k, Y: atLeast}), k*spacing
				}
				atLeast = step.Survival
			}
			panel := chart.Panel{
				Title: fmt.Sprintf("Channel %d, %s periods", i, kinds[kind]), Series: []chart.Series{data},
			}
			for _, law := range r.fits[:min(len(r.fits), laws)] {
				if !slices.Contains(f.Legend, string(law.Spec.Family)) {
					f.Legend = append(f.Legend, string(law.Spec.Family))
				}
				curve := chart.Series{Style: slices.Index(f.Legend, string(law.Spec.Family))}
				for k := 1.0; k <= longest; k = math.Ceil(k * math.Sqrt(spacing)) {
					curve.Line = append(curve.Line, chart.Point{X: k, Y: law.Survival(int64(k) - 1)})
				}
				panel.Series = append(panel.Series, curve)
			}
			f.Panels = append(f.Panels, panel)
		}
	}
	return f
}
