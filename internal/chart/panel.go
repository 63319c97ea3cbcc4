package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A span is the range of the values on an axis.
type span struct{ lo, hi float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) cover(a Axis, values ...float64) {
	for _, v := range values {
		if a.shows(v) {
			s.lo, s.hi = min(s.lo, v), max(s.hi, v)
		}
	}
}

func (a Axis) shows(v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (v >= 1e-300 || !a.Log)
}

// padded leaves a margin, so that no marker sits on the frame.
func (s span) padded(a Axis) span {
	switch {
	case s.lo > s.hi && a.Log:
		return span{0.1, 1}
	case s.lo > s.hi:
		return span{0, 1}
	case a.Log:
		margin := max(math.Pow(s.hi, 0.04)/math.Pow(s.lo, 0.04), 1.1)
		return span{max(s.lo/margin, 1e-300), s.hi * margin}
	}
	margin := 0.04 * (s.hi - s.lo)
	if margin <= 1e-9*math.Abs(s.hi) {
		margin = max(0.1*math.Abs(s.hi), 0.1)
	}
	return span{s.lo - margin, s.hi + margin}
}

func (f *Figure) spans(p Panel) (x, y span) {
	x, y = emptySpan(), emptySpan()
	points := emptySpan()
	for _, bar := range p.Bars {
		x.cover(f.X, bar.Low, bar.High)
		y.cover(f.Y, bar.Y, bar.Y/2)
	}
	if p.Mark != nil {
		x.cover(f.X, *p.Mark)
	}
	for _, s := range p.Series {
		for _, pt := range s.Line {
			x.cover(f.X, pt.X)
			y.cover(f.Y, pt.Y)
		}
		for _, pt := range s.Points {
			x.cover(f.X, pt.X)
			y.cover(f.Y, pt.Y, pt.Low, pt.High)
			points.cover(f.Y, pt.Y)
		}
	}
	if f.Y.Log && points.lo <= points.hi {
		y.lo = max(y.lo, points.lo/10) // A curve may dive far below anything measurable.
	} else if !f.Y.Log && y.lo > 0 && (y.lo < y.hi/3 || f.Categories != nil) {
		y.lo = 0
	}
	return x, y
}

// around gives the figure as one of its panels sees it.
func (f *Figure) around(p Panel) *Figure {
	own := *f
	own.X, own.Y = *cmp.Or(p.X, &f.X), *cmp.Or(p.Y, &f.Y)
	if p.Categories != nil {
		own.Categories = p.Categories
	}
	return &own
}

func (f *Figure) plots() (plots []*plot.Plot) {
	xs, ys := make([]span, len(f.Panels)), make([]span, len(f.Panels))
	shared, lowestTop := emptySpan(), math.Inf(1)
	for i, panel := range f.Panels {
		xs[i], ys[i] = f.around(panel).spans(panel)
		if panel.Y == nil {
			shared.cover(f.Y, ys[i].lo, ys[i].hi)
			lowestTop = min(lowestTop, ys[i].hi)
		}
	}
	for i, panel := range f.Panels {
		// Panels share their y axis, unless that would flatten one of them.
		f := f.around(panel)
		if !f.Y.Log && panel.Y == nil && lowestTop > shared.hi/1.5 {
			ys[i] = shared
		}
		p := plot.New()
		p.Title.TextStyle, p.Title.Padding = f.labelFont(), 4
		p.Title.TextStyle.XAlign, p.Title.TextStyle.YAlign = text.XCenter, text.YTop
		room := f.panelWidth() - 20
		if panel.Map != nil {
			room -= panel.Map.keyWidth(f.smallFont())
		}
		p.Title.Text = wrap(panel.Title, p.Title.TextStyle, room)
		plots = append(plots, p)
		if panel.Map != nil {
			f.styleMapAxis(&p.X, f.X, panel.Map.X)
			f.styleMapAxis(&p.Y, f.Y, panel.Map.Y)
			p.Add(mapContent{panel.Map, f.X, f.Y, f.smallFont(), mostSegments / len(f.Panels)})
			continue
		}
		grid := plotter.NewGrid()
		grid.Vertical = draw.LineStyle{Color: color.Gray{Y: 228}, Width: 0.4}
		grid.Horizontal = grid.Vertical
		f.styleAxis(&p.X, f.X, xs[i])
		f.styleAxis(&p.Y, f.Y, ys[i])
		if f.Categories != nil {
			f.nameCategories(&p.X)
			grid.Vertical.Color = nil
		}
		if f.Y.Names != nil {
			var marks plot.ConstantTicks
			for i, name := range f.Y.Names {
				marks = append(marks, plot.Tick{Value: float64(i), Label: shorten(name, 20)})
			}
			p.Y.Min, p.Y.Max, p.Y.Tick.Marker = -0.5, float64(len(marks))-0.5, marks
		}
		p.Add(grid, content{f, panel})
	}
	return plots
}

// styleMapAxis leaves no margin, and has ticks only among the cells.
func (f *Figure) styleMapAxis(axis *plot.Axis, a Axis, centres []float64) {
	f.styleAxis(axis, a, span{centres[0], centres[len(centres)-1]})
	borders := edges(a, centres)
	axis.Min, axis.Max = borders[0], borders[len(centres)]
	whole := !a.Log && !slices.ContainsFunc(centres, func(v float64) bool { return v != math.Trunc(v) })
	axis.Tick.Marker = plot.ConstantTicks(slices.DeleteFunc(axis.Tick.Marker.Ticks(0, 0), func(t plot.Tick) bool {
		return t.Value < axis.Min || t.Value > axis.Max || whole && math.Abs(t.Value-math.Round(t.Value)) > 1e-9
	}))
	if ticks := axis.Tick.Marker.Ticks(0, 0); whole {
		for i := range ticks {
			ticks[i].Label = strings.TrimSuffix(strings.TrimSuffix(ticks[i].Label, ".00"), ".0")
		}
	}
}

func (f *Figure) styleAxis(axis *plot.Axis, a Axis, s span) {
	s = s.padded(a)
	axis.Min, axis.Max, axis.Padding = a.place(s.lo), a.place(s.hi), 0
	axis.Label.Text, axis.Label.TextStyle.Font, axis.Label.Padding = a.Label, f.labelFont().Font, 3
	axis.Tick.Label.Font, axis.Tick.Length = f.smallFont().Font, 4
	ticks := linearTicks(s.lo, s.hi)
	if a.Log {
		ticks = logTicks(s.lo, s.hi)
	}
	for i := range ticks {
		ticks[i].Value = a.place(ticks[i].Value)
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
}

// place takes the logarithm here, since gonum's own log scale misjudges where the
// axis label is and leaves a wide gap for it.
func (a Axis) place(v float64) float64 {
	if a.Log {
		return math.Log10(max(v, 1e-300))
	}
	return v
}

func (f *Figure) nameCategories(axis *plot.Axis) {
	room := (f.panelWidth() - 50) / vg.Length(len(f.Categories))
	var marks plot.ConstantTicks
	for i, name := range f.Categories {
		name = wrap(shorten(name, 40), axis.Tick.Label, max(room, 48))
		marks = append(marks, plot.Tick{Value: float64(i), Label: name})
		if axis.Tick.Label.Width(name) > room {
			axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/2, text.XRight,
				text.YCenter
		}
	}
	axis.Min, axis.Max, axis.Tick.Marker = -0.5, float64(len(marks))-0.5, marks
}

// content draws the series of a panel.
type content struct {
	*Figure
	panel Panel
}

func (c content) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	for _, bar := range c.visible(c.panel.Bars) {
		canvas.SetColor(styleOf(1).ink())
		canvas.Fill(vg.Rectangle{
			Min: vg.Point{X: toX(c.X.place(bar.Low)), Y: toY(p.Y.Min)},
			Max: vg.Point{X: toX(c.X.place(bar.High)), Y: toY(c.Y.place(bar.Y))},
		}.Path())
	}
	if mark := c.panel.Mark; mark != nil && c.X.shows(*mark) {
		x := toX(c.X.place(*mark))
		canvas.StrokeLine2(styleOf(2).bar(1.2), x, toY(p.Y.Min), x, toY(p.Y.Max))
	}
	for _, s := range c.panel.Series {
		look := styleOf(s.Style)
		// Among categories, series stand side by side.
		lane := 0.7 / float64(len(c.Legend))
		at := func(x, y float64) vg.Point {
			if c.Categories != nil {
				x += lane * (float64(s.Style) - float64(len(c.Legend)-1)/2)
			}
			return vg.Point{X: toX(c.X.place(x)), Y: toY(c.Y.place(y))}
		}
		path := func(points []Point) (line []vg.Point) {
			for _, pt := range c.visible(points) {
				line = append(line, at(pt.X, pt.Y))
			}
			return line
		}
		switch {
		case c.Categories != nil:
			for _, pt := range c.visible(s.Line) {
				canvas.StrokeLines(look.bar(1), []vg.Point{at(pt.X-0.45*lane, pt.Y), at(pt.X+0.45*lane, pt.Y)})
			}
		case len(s.Line) == 1:
			for _, mid := range path(s.Line) {
				canvas.StrokeLine2(look.bar(1), mid.X-8, mid.Y, mid.X+8, mid.Y)
			}
		case len(s.Line) > 0:
			canvas.StrokeLines(look.line(), canvas.ClipLinesXY(path(s.Line))...)
		case s.Guide:
			canvas.StrokeLines(guide, canvas.ClipLinesXY(path(s.Points))...)
		}
		for _, pt := range c.visible(s.Points) {
			if s.Bars {
				look.block(&canvas, vg.Rectangle{Min: at(pt.X-0.45*lane, 0), Max: at(pt.X+0.45*lane, pt.Y)})
			}
			if pt.High > pt.Low {
				low, high := at(pt.X, pt.Low), at(pt.X, pt.High)
				low.Y = max(low.Y, canvas.Min.Y)
				whisker := func(end vg.Point) []vg.Point {
					return []vg.Point{{X: end.X - 1.5, Y: end.Y}, {X: end.X + 1.5, Y: end.Y}}
				}
				canvas.StrokeLines(look.bar(0.5), []vg.Point{low, high}, whisker(low), whisker(high))
			}
			if !s.Bars {
				look.mark(&canvas, at(pt.X, pt.Y))
			}
		}
	}
}

func (f *Figure) visible(points []Point) []Point {
	return slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return !f.X.shows(p.X) || !f.Y.shows(p.Y) })
}
