package fitting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/regime"
	"github.com/osasim/osasim/internal/table"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// shown lists the best candidate of each size.
func (a *Analysis) shown() []*candidate {
	list := slices.DeleteFunc(slices.Clone(a.candidates), func(c *candidate) bool {
		return c != a.chosen && c.size() == a.chosen.size()
	})
	return slices.CompactFunc(list, func(x, y *candidate) bool { return x.size() == y.size() })
}

func (a *Analysis) errorTable(width int) table.Table {
	about := "\nErrors against a replay, on the small network with a sample to a slot. Each has a few percent of noise."
	t := table.Table{Caption: strings.Split(textio.Wrap(about, width), "\n"), Rows: [][]string{{"figure"}}, Keys: 1}
	for _, name := range figureNames() {
		t.Rows = append(t.Rows, []string{name})
	}
	for _, c := range a.shown() {
		t.Rows[0] = append(t.Rows[0], c.name()+map[bool]string{true: " (chosen)"}[c == a.chosen])
		for i, e := range c.errors {
			t.Rows[i+1] = append(t.Rows[i+1], percent(e))
		}
	}
	return t
}

// Choice says in a sentence what traffic was chosen, and how well it does. It is empty if none was judged.
func (a *Analysis) Choice() string {
	if a.chosen == nil {
		return ""
	}
	_, figure := a.chosen.worst()
	return fmt.Sprintf("Of %d figures held against a replay, the worst of the %s is %s, at %s.", len(a.chosen.errors),
		a.chosen.name(), figureNames()[figure], percent(a.chosen.errors[figure]))
}

// drawn is a made-up capture of a candidate, as long as the real one or as is quick to draw.
func (a *Analysis) drawn(c *candidate) *regime.States {
	channels := len(a.states.Busy)
	s, stream := &regime.States{Samples: min(16*a.states.Samples, int64(1<<24/channels))}, random.New("", "drawn")
	if c.chain != nil {
		for _, pu := range c.chain.PUs(1, false) {
			s.Busy = append(s.Busy, record(pu.Begin(stream.Uint64(), 0).Next, s.Samples))
		}
		return s
	}
	p := scenarios.Defaults()
	for _, setting := range c.keys {
		key, value, _ := strings.Cut(setting, "=")
		_ = p.Set(key, value) // They have been simulated.
	}
	for channel := range channels {
		q, mean := p.ActivityOf(channel), p.MeanBusy[channel]
		busySpec, idleSpec := p.LawsOf(channel)
		busy, errBusy := busySpec.Law(mean)
		idle, errIdle := idleSpec.Law(max(1, mean*(1-q)/q))
		var model traffic.Model = traffic.OnOff{Busy: busy, Idle: idle}
		if cmp.Or(errBusy, errIdle) != nil || q == 1 {
			model = traffic.Memoryless(q)
		}
		s.Busy = append(s.Busy, record(model.Start(stream).Next, s.Samples))
	}
	return s
}

// fidelityPanels show the slow changes, which delay follows. They add to the figure's legend.
func (a *Analysis) fidelityPanels(f *chart.Figure) (panels []chart.Panel) {
	if a.chosen == nil {
		return nil
	}
	if chain := a.chosen.chain; chain != nil {
		instants := min(a.states.Samples, 300)
		m := &chart.Map{Y: []float64{0}, Values: [][]float64{nil}, Label: "Regime, from the quietest"}
		for i, k := range chain.Path(a.states, instants) {
			m.X = append(m.X, (float64(i)+0.5)*float64(a.states.Samples)/float64(instants))
			m.Values[0] = append(m.Values[0], float64(k+1))
		}
		panels = append(panels, chart.Panel{
			Title: "The likeliest regime", X: &chart.Axis{Label: "Sample"}, Y: &chart.Axis{Names: []string{""}}, Map: m,
		})
	}
	p := chart.Panel{
		Title: "Variance of the band's activity",
		X:     &chart.Axis{Label: "Window (samples)", Log: true}, Y: &chart.Axis{Label: "Variance", Log: true},
	}
	curve := func(s *regime.States) (points []chart.Point) {
		windows := slices.DeleteFunc(a.states.Windows(), func(length int64) bool { return 8*length > s.Samples })
		for i, v := range s.Variances(windows) {
			if v > 1e-12 {
				points = append(points, chart.Point{X: float64(windows[i]), Y: v})
			}
		}
		return points
	}
	p.Series = []chart.Series{{Points: curve(a.states)}}
	drawable := len(p.Series[0].Points) > 0
	for _, c := range a.shown() {
		if line := curve(a.drawn(c)); len(line) > 0 {
			p.Series, f.Legend = append(p.Series, chart.Series{Style: len(f.Legend), Line: line}), append(f.Legend, c.name())
			drawable = true
		}
	}
	if drawable {
		panels = append(panels, p)
	}
	return panels
}
