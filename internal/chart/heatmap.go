package chart

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Map colours the cells of a grid by their values.
type Map struct {
	// X and Y are the centres of the columns and rows, in rising order. Each cell reaches halfway to its neighbours.
	X, Y   []float64
	Values [][]float64 // by row; NaN is left blank
	Label  string      // of the colour bar
	Log    bool
	// Classes, if set, name the whole-numbered values, which then have no order.
	Classes []string
	// Hatched, if set, names the class after the last, which has stripes and no colour.
	Hatched string
	// Contours draws a line at each value that the colour bar marks.
	Contours bool
	// Spans lists further values for the colour bar, so that panels can share one.
	Spans []float64
}

// ramp is viridis, by Smith and van der Walt. Its lightness rises steadily, so it survives grey print.
var ramp = [...]uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}

func rampAt(share float64) color.Color {
	at := min(max(share, 0), 1) * float64(len(ramp)-1)
	i := min(int(at), len(ramp)-2)
	mix := func(shift int) uint8 {
		from, to := float64(uint8(ramp[i]>>shift)), float64(uint8(ramp[i+1]>>shift))
		return uint8(from + (to-from)*(at-float64(i)))
	}
	return color.RGBA{R: mix(16), G: mix(8), B: mix(0), A: 255}
}

func (m *Map) scale() Axis { return Axis{Log: m.Log} }

// span is that of the values, as they are placed on the colour bar.
func (m *Map) span() span {
	if m.Classes != nil {
		return span{0, float64(max(1, len(m.Classes)-1))}
	}
	s := emptySpan()
	s.cover(m.scale(), m.Spans...)
	for _, row := range m.Values {
		s.cover(m.scale(), row...)
	}
	if !(s.lo < s.hi) {
		s = s.padded(m.scale())
	}
	return s
}

func (m *Map) colour(v float64, s span) color.Color {
	a := m.scale()
	if !a.shows(v) {
		return color.White
	}
	return rampAt((a.place(v) - a.place(s.lo)) / (a.place(s.hi) - a.place(s.lo)))
}

// edges gives the borders of the cells, as places on the axis.
func edges(a Axis, centres []float64) []float64 {
	n := len(centres)
	if n == 1 {
		return []float64{a.place(centres[0]) - 0.5, a.place(centres[0]) + 0.5}
	}
	list := make([]float64, n+1)
	for i := 1; i < n; i++ {
		list[i] = (a.place(centres[i-1]) + a.place(centres[i])) / 2
	}
	list[0], list[n] = 2*a.place(centres[0])-list[1], 2*a.place(centres[n-1])-list[n-1]
	return list
}

// A mapContent draws a map as one image, whose size does not grow with the cells.
type mapContent struct {
	*Map
	x, y     Axis
	font     text.Style
	segments int // the most that its contours may have
}

func (m *Map) isHatched(v float64) bool { return m.Hatched != "" && v == float64(len(m.Classes)) }

// stripeAt is the colour of a pixel of the hatching.
func stripeAt(x, y int) color.Color {
	if (x+y)%14 < 3 {
		return color.Gray{Y: 110}
	}
	return color.Gray{Y: 240}
}

func (c mapContent) Plot(canvas draw.Canvas, p *plot.Plot) {
	cells := func(a Axis, centres []float64, pixels int) []int {
		borders, list := edges(a, centres), make([]int, pixels)
		for i := range list {
			at := borders[0] + (borders[len(centres)]-borders[0])*(float64(i)+0.5)/float64(pixels)
			list[i] = min(max(sort.SearchFloat64s(borders, at)-1, 0), len(centres)-1)
		}
		return list
	}
	columns, rows, s := cells(c.x, c.X, 800), cells(c.y, c.Y, 600), c.span()
	picture := image.NewRGBA(image.Rect(0, 0, len(columns), len(rows)))
	for y, row := range rows {
		for x, column := range columns {
			if v := c.Values[row][column]; c.isHatched(v) {
				picture.Set(x, len(rows)-1-y, stripeAt(x, y))
			} else {
				picture.Set(x, len(rows)-1-y, c.colour(v, s))
			}
		}
	}
	toX, toY := p.Transforms(&canvas)
	frame := vg.Rectangle{Min: vg.Point{X: toX(p.X.Min), Y: toY(p.Y.Min)}, Max: vg.Point{X: toX(p.X.Max), Y: toY(p.Y.Max)}}
	canvas.DrawImage(frame, picture)
	c.drawKey(canvas, frame, s)
	if c.Contours {
		c.drawContours(canvas, s, func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} })
	}
}

func (m *Map) ticks(s span) []plot.Tick {
	var ticks []plot.Tick
	for i, name := range m.Classes {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: shorten(name, 16)})
	}
	if m.Hatched != "" {
		ticks = append(ticks, plot.Tick{Value: float64(len(ticks)), Label: m.Hatched})
	}
	switch {
	case ticks != nil:
		return ticks
	case m.Log:
		return slices.DeleteFunc(logTicks(s.lo, s.hi), plot.Tick.IsMinor)
	}
	return linearTicks(s.lo, s.hi)
}

// keyWidth is the room that the colour bar takes, to the right of the panel.
func (m *Map) keyWidth(font text.Style) (width vg.Length) {
	for _, t := range m.ticks(m.span()) {
		width = max(width, font.Width(t.Label))
	}
	if m.Label != "" {
		width += 1.5 * font.Font.Size
	}
	return width + 16
}

func (c mapContent) drawKey(canvas draw.Canvas, frame vg.Rectangle, s span) {
	left, height, a := frame.Max.X+5, frame.Size().Y, c.scale()
	colours := cmp.Or(len(c.Classes), 128)
	steps := colours + min(1, len(c.Hatched))
	for i := range colours {
		canvas.SetColor(rampAt(float64(i) / float64(max(1, colours-1))))
		canvas.Fill(vg.Rectangle{
			Min: vg.Point{
				X: left,
				Y: frame.Min.Y + height*vg.Length(i)/vg.Length(steps),
			}, Max: vg.Point{X: left + 7, Y: frame.Max.Y},
		}.Path())
	}
	if c.Hatched != "" {
		box := vg.Rectangle{
			Min: vg.Point{X: left, Y: frame.Max.Y - height/vg.Length(steps)},
			Max: vg.Point{X: left + 7, Y: frame.Max.Y},
		}
		picture := image.NewRGBA(image.Rect(0, 0, 32, 600/steps))
		for i := range 32 * (600 / steps) {
			picture.Set(i%32, 600/steps-1-i/32, stripeAt(i%32, i/32))
		}
		canvas.DrawImage(box, picture)
	}
	for _, t := range c.ticks(s) {
		share := (a.place(t.Value) - a.place(s.lo)) / (a.place(s.hi) - a.place(s.lo))
		if c.Classes != nil {
			share = (t.Value + 0.5) / float64(steps)
		}
		canvas.FillText(c.font, vg.Point{X: left + 10, Y: frame.Min.Y + height*vg.Length(share)}, t.Label)
	}
	upright := c.font
	upright.Rotation, upright.XAlign = math.Pi/2, text.XCenter
	canvas.FillText(upright, vg.Point{X: frame.Max.X + c.keyWidth(c.font) - c.font.Font.Size/2, Y: frame.Min.Y + height/2},
		c.Label)
}
