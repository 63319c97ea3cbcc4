package chart

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/osasim/osasim/internal/boundary"
)

// A Timeline is slots, each with all its channels.
type Timeline [][]boundary.Use

// A stripe fills part of a channel's row wherever something holds.
type stripe struct {
	name      string
	colour    uint32
	low, high vg.Length // as shares of the row
	holds     func(boundary.Use) bool
}

// markedStripes are for what only the general engine marks. They are drawn if a slot has them.
var markedStripes = []stripe{
	{"control phase", 0x009e73, 0, 0.1, func(u boundary.Use) bool { return u.Control }},
	{"handshake", 0x000000, 0.72, 0.94, func(u boundary.Use) bool { return u.Handshakes > 0 }},
	{"failed request", 0xd55e00, 0.12, 0.28, func(u boundary.Use) bool { return u.Requests > u.Handshakes }},
}

func (t Timeline) marked() []stripe {
	return slices.DeleteFunc(slices.Clone(markedStripes), func(s stripe) bool {
		return !slices.ContainsFunc(t, func(uses []boundary.Use) bool { return slices.ContainsFunc(uses, s.holds) })
	})
}

var stripes = []stripe{
	{"PU", 0xc4c4c4, 0.06, 0.94, func(u boundary.Use) bool { return u.PU }},
	{"false alarm", 0xf0d442, 0.06, 0.94, func(u boundary.Use) bool { return u.Busy && !u.PU && !u.Unsensed }},
	{"miss", 0xcc79a7, 0.06, 0.94, func(u boundary.Use) bool { return u.PU && !u.Busy && !u.Unsensed }},
	{"sending", 0x0072b2, 0.3, 0.7, boundary.Use.Sending},
	{"paused", 0x0072b2, 0.45, 0.55, boundary.Use.Paused},
}

var (
	switchLine = draw.LineStyle{Color: color.Black, Width: 0.5}
	dropLine   = draw.LineStyle{Color: style{colour: 0xd53000}.ink(), Width: 1.3}
)

func fill(c draw.Canvas, s stripe, from, to, bottom, height vg.Length) {
	c.SetColor(style{colour: s.colour}.ink())
	c.Fill(vg.Rectangle{
		Min: vg.Point{X: from, Y: bottom + s.low*height}, Max: vg.Point{X: to, Y: bottom + s.high*height},
	}.Path())
}

func cross(c draw.Canvas, x, y vg.Length) {
	c.StrokeLine2(dropLine, x-2.5, y-2.5, x+2.5, y+2.5)
	c.StrokeLine2(dropLine, x-2.5, y+2.5, x+2.5, y-2.5)
}

func arrow(c draw.Canvas, x, from, to vg.Length) {
	back := vg.Length(math.Copysign(3, float64(from-to)))
	c.StrokeLines(switchLine, []vg.Point{{X: x, Y: from}, {X: x, Y: to}},
		[]vg.Point{{X: x - 1.5, Y: to + back}, {X: x, Y: to}, {X: x + 1.5, Y: to + back}})
}

// Render draws the channels against time, as wide as a journal's page.
func (t Timeline) Render(format Format) ([]byte, error) {
	f, p, channels := new(Figure), plot.New(), len(t[0])
	f.styleAxis(&p.X, Axis{Label: "Slot"}, span{0, float64(len(t))})
	f.styleAxis(&p.Y, Axis{Label: "Channel"}, span{0, 1})
	var marks plot.ConstantTicks
	for c := 0; c < channels; c += 1 + channels/33 {
		marks = append(marks, plot.Tick{Value: float64(c), Label: strconv.Itoa(c)})
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0, float64(len(t)), -0.5, float64(channels)-0.5, marks
	p.Add(t)
	marked := t.marked()
	secondRow := vg.Length(14 * min(1, len(marked)))
	return render(format, Page, vg.Length(65+min(16*channels, 520))+secondRow, func(whole draw.Canvas) {
		p.Draw(draw.Crop(whole, 4, -10, 22+secondRow, -5))
		x, y := vg.Length(60), secondRow
		name := func(text string) {
			whole.FillText(f.smallFont(), vg.Point{X: x + 18, Y: y + 12}, text)
			x += 34 + f.smallFont().Width(text)
		}
		for _, s := range stripes {
			fill(whole, s, x, x+14, y+5, 12)
			name(s.name)
		}
		arrow(whole, x+10, y+5, y+17)
		name("switch")
		cross(whole, x+10, y+11)
		name("drop")
		x, y = 60, 0
		for _, s := range marked {
			fill(whole, s, x, x+14, 5, 12)
			name(s.name)
		}
	})
}

// Plot implements [plot.Plotter].
func (t Timeline) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	drawn := slices.Concat(stripes, t.marked())
	for c := range t[0] {
		bottom := toY(float64(c) - 0.5)
		for _, s := range drawn {
			for from, slot := 0, 0; slot <= len(t); slot++ {
				if slot < len(t) && s.holds(t[slot][c]) {
					continue
				} else if slot > from {
					fill(canvas, s, toX(float64(from)), toX(float64(slot)), bottom, toY(1)-toY(0))
				}
				from = slot + 1
			}
		}
	}
	for slot, uses := range t {
		for c, u := range uses {
			if u.Events&boundary.Switch != 0 {
				arrow(canvas, toX(float64(slot)), toY(float64(u.From)), toY(float64(c)))
			} else if u.Events&boundary.Drop != 0 {
				cross(canvas, toX(float64(slot)+0.5), toY(float64(c)))
			}
		}
	}
}
