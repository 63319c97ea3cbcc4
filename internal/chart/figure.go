// Package chart draws figures fit for print: panels on a grid, with one legend
// below them, where it cannot cover data.
package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/osasim/osasim/internal/textio"
)

// A Figure is panels with common axis labels and one legend.
type Figure struct {
	X, Y Axis
	// Categories, if set, name the whole-numbered positions of the x axis.
	Categories []string
	Legend     []string // by Series.Style
	Panels     []Panel
	// Width and FontSize are in points. Zero means a journal's column, or its page for many panels, and 9.
	Width, FontSize float64
}

// An Axis has a label with its unit.
type Axis struct {
	Label string
	Log   bool
	Names []string // if set, those of the whole-numbered positions of a y axis
}

// A Panel is one pair of axes.
type Panel struct {
	Title  string
	Series []Series
	Map    *Map // in place of series
	// X and Y, if set, replace the figure's axes.
	X, Y       *Axis
	Categories []string // of its own X
	// Bars is a histogram, whose bars reach from Low to High on the x axis. Mark is a value to point out on it.
	Bars []Point
	Mark *float64
}

// A Series is a curve, points with error bars, or both, in order of x.
type Series struct {
	Style  int
	Line   []Point
	Points []Point
	// Guide joins the points faintly when there is no line.
	Guide bool
	// Bars draws each point as a bar, among categories.
	Bars bool
}

// A Point has an error bar from Low to High, if they differ.
type Point struct{ X, Y, Low, High float64 }

// A Format is a kind of image file, named as its extension.
type Format string

// The formats.
const (
	SVG Format = "svg"
	PDF Format = "pdf"
	PNG Format = "png"
)

// The widths of a column and of a page in IEEE journals, in points.
const (
	Column = 3.5 * 72
	Page   = 7.16 * 72
)

// shape gives the figure's width, and how many panels stand side by side.
func (f *Figure) shape() (width vg.Length, columns int) {
	width = vg.Length(f.Width)
	if width == 0 {
		width = Column
		if len(f.Panels) > 3 { // They would not fit below each other.
			width = Page
		}
	}
	return width, max(1, min(int(width/(3*vg.Inch)), len(f.Panels)))
}

func (f *Figure) panelWidth() vg.Length {
	width, columns := f.shape()
	return width / vg.Length(columns)
}

// labelFont is that of axes and titles, and smallFont that of ticks and the legend.
func (f *Figure) labelFont() text.Style { return textStyle(vg.Length(cmp.Or(f.FontSize, 9))) }
func (f *Figure) smallFont() text.Style { return textStyle(f.labelFont().Font.Size * 8 / 9) }

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler, YAlign: text.YCenter,
	}
}

// Render draws the figure.
func (f *Figure) Render(format Format) ([]byte, error) {
	width, columns := f.shape()
	rows, legend := (len(f.Panels)+columns-1)/columns, f.layOutLegend(width)
	return render(format, width, 0.75*f.panelWidth()*vg.Length(rows)+legend.height(), func(whole draw.Canvas) {
		above := draw.Crop(whole, 0, 0, legend.height(), 0)
		tiles := draw.Tiles{
			Rows: max(rows, 1), Cols: columns, PadX: 14, PadY: 12, PadTop: 5, PadLeft: 4, PadRight: 9, PadBottom: 3,
		}
		for i, p := range f.plots() {
			tile := tiles.At(above, i%columns, i/columns)
			if m := f.Panels[i].Map; m != nil {
				tile = draw.Crop(tile, 0, 4-m.keyWidth(f.smallFont()), 0, 0)
			}
			p.Y.Label.Text = wrap(p.Y.Label.Text, p.Y.Label.TextStyle, p.DataCanvas(tile).Size().Y)
			p.Draw(tile)
		}
		legend.draw(whole)
	})
}

func render(format Format, width, height vg.Length, paint func(draw.Canvas)) ([]byte, error) {
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	switch format {
	case SVG:
		canvas = vgsvg.New(width, height)
	case PDF:
		canvas = outlinedPDF{vgpdf.New(width, height)}
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	default:
		return nil, fmt.Errorf("%q is not an image format; use svg, pdf or png", format)
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	paint(whole)

	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	if format == SVG {
		lines := strings.Split(svgMends.Replace(out.String()), "\n")
		for i, line := range lines {
			lines[i] = textio.OneLine(line) // XML has no way to hold a control character.
		}
		return []byte(strings.Join(lines, "\n")), err
	}
	return out.Bytes(), err
}

// Few machines have the font, but most have one with the same widths. An image must fill its frame, whatever its
// shape, and vgsvg names the wrong format for it.
var svgMends = strings.NewReplacer("font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;",
	"<image ", `<image preserveAspectRatio="none" `, "data:image/jpg;", "data:image/png;")
