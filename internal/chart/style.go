package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// MaxSeries is how many series can be told apart without colour.
const MaxSeries = len(styles)

// A style has a marker and a dash pattern of its own. The colours are Okabe and
// Ito's, which colour-blind readers can tell apart.
type style struct {
	colour  uint32
	dashes  []vg.Length
	corners int     // of the marker
	turn    float64 // of its first corner, in turns
	filled  bool
}

var styles = [...]style{
	{0x000000, nil, 16, 0, false},
	{0x0072b2, []vg.Length{5, 2}, 4, 0.125, false},
	{0xd55e00, []vg.Length{1, 1.6}, 3, 0.25, false},
	{0x009e73, []vg.Length{6, 2, 1, 2}, 4, 0, false},
	{0xcc79a7, []vg.Length{2.5, 2}, 3, 0.75, false},
	{0xe69f00, []vg.Length{10, 2.5}, 16, 0, true},
	{0x56b4e9, []vg.Length{6, 1.5, 1, 1.5, 1, 1.5}, 4, 0.125, true},
	{0x666666, []vg.Length{1, 3.5}, 3, 0.25, true},
	{0x882255, []vg.Length{8, 2, 3, 2}, 4, 0, true},
	{0x332288, []vg.Length{4, 4.5}, 3, 0.75, true},
}

var guide = draw.LineStyle{Color: color.Gray{Y: 170}, Width: 0.4}

func styleOf(i int) style { return styles[i%len(styles)] }

func (s style) ink() color.Color {
	return color.RGBA{R: uint8(s.colour >> 16), G: uint8(s.colour >> 8), B: uint8(s.colour), A: 255}
}

func (s style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.ink(), Width: 0.9, Dashes: s.dashes}
}

func (s style) bar(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: s.ink(), Width: width}
}

func (s style) mark(c *draw.Canvas, at vg.Point) {
	radius := 1.9 + 7/float64(s.corners*s.corners) // Fewer corners enclose less.
	var outline vg.Path
	for i := range s.corners {
		sin, cos := math.Sincos(2 * math.Pi * (s.turn + float64(i)/float64(s.corners)))
		if corner := at.Add(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)}); i == 0 {
			outline.Move(corner)
		} else {
			outline.Line(corner)
		}
	}
	outline.Close()
	if s.filled {
		c.SetColor(s.ink())
		c.Fill(outline)
		return
	}
	c.SetLineStyle(s.bar(0.7))
	c.Stroke(outline)
}

// block draws a bar. Black ones are left open, which tells them from the others in grey print.
func (s style) block(c *draw.Canvas, r vg.Rectangle) {
	if s.colour != 0 {
		r8, g8, b8, _ := s.ink().RGBA()
		pale := func(v uint32) uint8 { return uint8((v>>8 + 255) / 2) }
		c.SetColor(color.RGBA{R: pale(r8), G: pale(g8), B: pale(b8), A: 255})
		c.Fill(r.Path())
	}
	c.SetLineStyle(s.bar(0.7))
	c.Stroke(r.Path())
}
