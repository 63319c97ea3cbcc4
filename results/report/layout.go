package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/results"
)

// A factor is a column with its distinct values, in order of appearance.
type factor struct {
	results.Column
	values  []string
	index   map[string]int32
	numeric bool
}

// A grid places each point of a campaign among the values of its factors.
type grid struct {
	factors []*factor
	ids     []results.PointID
	cells   []int32 // by point, then factor
}

func newGrid(columns []results.Column) *grid {
	g := new(grid)
	for _, c := range columns {
		g.factors = append(g.factors, &factor{Column: c, index: map[string]int32{}, numeric: true})
	}
	return g
}

func (g *grid) add(r *results.Record) {
	g.ids = append(g.ids, r.Point)
	for _, f := range g.factors {
		p := r.Param(f.Key)
		p.Text = textio.WithoutColumns(f.Key, p.Text, func(key string) bool { return g.find(key) >= 0 })
		i, ok := f.index[p.Text]
		if !ok {
			i, p.Text = int32(len(f.values)), strings.Clone(p.Text) // Let go of the rest of the record.
			f.index[p.Text], f.values = i, append(f.values, p.Text)
			f.numeric = f.numeric && p.Numeric && !strings.HasPrefix(p.Text, "[")
		}
		g.cells = append(g.cells, i)
	}
}

func (g *grid) level(point, factor int) int { return int(g.cells[point*len(g.factors)+factor]) }

// number is the value of a numeric factor, and the position of any other.
func (g *grid) number(point, factor int) float64 {
	level, f := g.level(point, factor), g.factors[factor]
	if v, err := strconv.ParseFloat(f.values[level], 64); f.numeric && err == nil {
		return v
	}
	return float64(level)
}

// group numbers the distinct combinations of some factors, in order of appearance.
// It returns each point's group, and each group's first point.
func (g *grid) group(factors []int) (of, first []int) {
	of = make([]int, len(g.ids))
	seen := map[string]int{}
	var key []byte
	for point := range of {
		key = key[:0]
		for _, f := range factors {
			key = append(strconv.AppendInt(key, int64(g.level(point, f)), 36), ' ')
		}
		n, ok := seen[string(key)]
		if !ok {
			n, first = len(first), append(first, point)
			seen[string(key)] = n
		}
		of[point] = n
	}
	return of, first
}

// A layout gives each factor that varies a role.
type layout struct {
	along          int                // the factor that moves along a curve, or −1
	xMetric        results.MetricName // on the x axis in its place, if set
	series, panels []int
	following      []int // numbers that move with the x axis
}

// follows reports whether one factor's value is known from those of some others.
func (g *grid) follows(factor int, leaders ...int) bool {
	_, without := g.group(leaders)
	_, with := g.group(append(slices.Clip(leaders), factor))
	return len(with) == len(without)
}

func (g *grid) find(key string) int {
	return slices.IndexFunc(g.factors, func(f *factor) bool { return f.Key == key })
}

func (g *grid) layOut(p store.Plot, linked []string) (l layout) {
	var free []int
	for i, f := range g.factors {
		if len(f.values) > 1 {
			free = append(free, i)
		}
	}
	claim := func(names ...string) (factors []int) {
		for _, name := range names {
			i := g.find(name)
			if at := slices.Index(free, i); at >= 0 {
				factors, free = append(factors, i), slices.Delete(free, at, at+1)
			}
		}
		return factors
	}
	l.along = -1
	if g.find(p.X) < 0 && store.IsMetric(p.X) {
		l.xMetric = results.MetricName(p.X)
	} else if x := claim(p.X); len(x) > 0 {
		l.along = x[0]
	}
	l.series, l.panels = claim(p.Series...), claim(p.Panels...)
	// A linked key tells no points apart, and the name of a case stands for its keys.
	named, all := g.find("case"), slices.Clone(free)
	free = slices.DeleteFunc(free, func(f int) bool {
		return slices.Contains(linked, g.factors[f].Key) && !slices.Contains(linked, p.X) ||
			named >= 0 && f != named && g.follows(f, named)
	})

	// The x axis goes to the factor that gives the longest curves.
	if l.along < 0 && len(free) > 0 {
		merit := func(i int) int {
			if f := g.factors[i]; f.numeric && f.Key != "run.seed" {
				return len(g.ids) + len(f.values)
			}
			return len(g.factors[i].values)
		}
		best := slices.MaxFunc(free, func(a, b int) int { return cmp.Or(merit(a)-merit(b), a-b) })
		// Of keys that move together, the first leads.
		first := slices.IndexFunc(free, func(f int) bool { return merit(f) == merit(best) && g.follows(best, f) })
		l.along = claim(g.factors[free[first]].Key)[0]
	}
	for _, f := range all {
		if l.along >= 0 && f != l.along && g.factors[l.along].numeric && (g.factors[f].numeric || f == named) &&
			g.follows(f, l.along) {
			l.following = append(l.following, f)
			claim(g.factors[f].Key)
		}
	}
	// Names make better series than numbers, and a legend should stay short.
	slices.SortStableFunc(free, func(a, b int) int {
		return cmp.Compare(strconv.FormatBool(g.factors[a].numeric), strconv.FormatBool(g.factors[b].numeric))
	})
	for _, f := range free {
		_, groups := g.group(append(slices.Clone(l.series), f))
		placed := slices.DeleteFunc(slices.Concat(l.series, l.panels, []int{l.along}), func(f int) bool { return f < 0 })
		if len(p.Series) > 0 && g.follows(f, placed...) {
			continue // It follows from the roles that were asked for, as the keys of one case do.
		}
		if len(p.Series) == 0 && len(groups) <= chart.MaxSeries {
			l.series = append(l.series, f)
		} else {
			l.panels = append(l.panels, f)
		}
	}
	if len(l.series) == 0 && len(p.Panels) == 0 && len(l.panels) > 0 {
		l.series, l.panels = l.panels[:1], l.panels[1:]
	}
	return l
}

// merge lays the options over the scenario's plot section, and checks the names.
// A scenario may name a key that flags have since fixed, but a flag must name one
// that is swept.
func merge(p store.Plot, o Options, columns []results.Column, searched []string, sample *results.Record) (store.Plot, error) {
	var metrics, swept, keys []string
	for _, name := range results.MetricNames() {
		metrics = append(metrics, string(name))
	}
	for _, name := range slices.Concat([]string{p.X, o.X}, p.Y, o.Y) {
		if store.IsMetric(name) {
			metrics = append(metrics, name) // It may be of a class.
		}
	}
	for _, c := range columns {
		swept = append(swept, c.Key)
	}
	for _, param := range sample.Params {
		keys = append(keys, param.Key)
	}
	var err error
	pick := func(role string, own, flag []string, numbers []string, allowKeys bool) []string {
		known := numbers
		if len(flag) > 0 {
			own = flag
		} else if allowKeys {
			known = slices.Concat(known, keys)
		}
		if allowKeys {
			known = slices.Concat(known, swept)
		}
		for _, name := range own {
			if !slices.Contains(known, name) {
				err = fmt.Errorf("%w: %s: %s is not a metric or swept key that can go there; %s", ErrLayout, role,
					textio.Quote(name), textio.Hint(name, known,
						"the swept keys are: "+cmp.Or(strings.Join(swept, ", "), "none")))
			}
		}
		return own
	}
	// A flag takes its keys from the roles that the scenario gave them.
	taken := func(name string) bool { return slices.Contains(slices.Concat([]string{o.X}, o.Series, o.Panels), name) }
	x := slices.DeleteFunc(strings.Fields(p.X), taken)
	p.X = strings.Join(pick("x", x, strings.Fields(o.X), metrics, true), " ")
	p.Y = pick("y", p.Y, o.Y, slices.Concat(metrics, searched), false)
	p.Series = pick("series", slices.DeleteFunc(slices.Clone(p.Series), taken), o.Series, nil, true)
	p.Panels = pick("panels", slices.DeleteFunc(slices.Clone(p.Panels), taken), o.Panels, nil, true)
	p.LogX, p.LogY = *cmp.Or(o.LogX, &p.LogX), *cmp.Or(o.LogY, &p.LogY)
	p.XLabel, p.YLabel = cmp.Or(o.XLabel, p.XLabel), cmp.Or(o.YLabel, p.YLabel)
	p.Width, p.FontSize = cmp.Or(o.Width, p.Width), cmp.Or(o.FontSize, p.FontSize)
	if o.YLabel != "" && len(p.Y) != 1 {
		err = fmt.Errorf("%w: --y-label names one axis; choose its metric with --y", ErrLayout)
	}
	return p, err
}
