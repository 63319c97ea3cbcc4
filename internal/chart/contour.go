package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Contours are traced on at most contourCells a side, which smooths noise and keeps the file small.
// A figure with more than mostSegments shows only noise, and gets none.
const contourCells, mostSegments = 48, 8000

// A node is a place on the two axes, and the value there on the colour bar.
type node struct{ x, y, value float64 }

// coarse averages blocks of cells. A block with a blank in it is blank.
func (c mapContent) coarse() [][]node {
	columns, rows := min(len(c.X), contourCells), min(len(c.Y), contourCells)
	nodes, counts := make([][]node, rows), make([]float64, rows*columns)
	for j := range nodes {
		nodes[j] = make([]node, columns)
	}
	for row, values := range c.Values {
		for column, v := range values {
			i, j := column*columns/len(c.X), row*rows/len(c.Y)
			v = c.scale().place(v)
			if !c.scale().shows(values[column]) {
				v = math.NaN()
			}
			counts[j*columns+i]++
			n, weight := &nodes[j][i], 1/counts[j*columns+i]
			*n = n.toward(node{c.x.place(c.X[column]), c.y.place(c.Y[row]), v}, weight)
		}
	}
	return nodes
}

func (n node) toward(to node, share float64) node {
	return node{n.x + share*(to.x-n.x), n.y + share*(to.y-n.y), n.value + share*(to.value-n.value)}
}

// contour gives the ends of the segments at a level, two by two, by marching squares. Unlike gonum's, it passes over blanks.
func contour(nodes [][]node, level float64) (ends []node) {
	for j := 1; j < len(nodes); j++ {
		for i := 1; i < len(nodes[j]); i++ {
			corners := [...]node{nodes[j-1][i-1], nodes[j-1][i], nodes[j][i], nodes[j][i-1]}
			if math.IsNaN(corners[0].value + corners[1].value + corners[2].value + corners[3].value) {
				continue
			}
			for k, a := range corners {
				if b := corners[(k+1)%4]; a.value < level != (b.value < level) {
					ends = append(ends, a.toward(b, (level-a.value)/(b.value-a.value)))
				}
			}
		}
	}
	return ends
}

func (c mapContent) drawContours(canvas draw.Canvas, s span, at func(x, y float64) vg.Point) {
	nodes, ticks, a, count := c.coarse(), c.ticks(s), c.scale(), 0
	lines := make([][]node, len(ticks))
	for i, t := range ticks {
		lines[i] = contour(nodes, a.place(t.Value))
		count += len(lines[i]) / 2
	}
	for i, ends := range lines {
		if len(ends) == 0 || count > c.segments {
			continue
		}
		font, level := c.font, a.place(ticks[i].Value)
		font.XAlign = text.XCenter
		if level-a.place(s.lo) < 0.55*(a.place(s.hi)-a.place(s.lo)) {
			font.Color = color.White
		}
		// The label takes a gap in the line, at its middle, if the line is long enough to have one.
		middle := ends[len(ends)/2]
		label, width, height := at(middle.x, middle.y), font.Width(ticks[i].Label)/2+1, font.Font.Size/2+1
		labelled := len(ends) >= 12 && label.X-width > canvas.Min.X && label.X+width < canvas.Max.X &&
			label.Y-height > canvas.Min.Y && label.Y+height < canvas.Max.Y
		var path vg.Path
		for k := 0; k < len(ends); k += 2 {
			from, to := at(ends[k].x, ends[k].y), at(ends[k+1].x, ends[k+1].y)
			if off := from.Add(to).Scale(0.5).Sub(label); !labelled || max(off.X, -off.X) > width || max(off.Y, -off.Y) > height {
				path.Move(from)
				path.Line(to)
			}
		}
		canvas.SetLineStyle(draw.LineStyle{Color: font.Color, Width: 0.5})
		canvas.Stroke(path)
		if labelled {
			canvas.FillText(font, label, ticks[i].Label)
		}
	}
}
