package chart

import (
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend is a centred grid of entries.
type legend struct {
	entries     []legendEntry
	columns     int
	cell        vg.Point
	marginWidth vg.Length
	font        text.Style
}

type legendEntry struct {
	style              int
	name               string
	line, points, bars bool
}

const sampleWidth = 26

func (f *Figure) layOutLegend(width vg.Length) (l legend) {
	font := f.smallFont()
	l.font = font
	for style, name := range f.Legend {
		e := legendEntry{style: style, name: wrap(shorten(name, 120), font, f.panelWidth()-sampleWidth-24)}
		for _, p := range f.Panels {
			for _, s := range p.Series {
				if s.Style == style {
					e.line, e.points = e.line || len(s.Line) > 0 && f.Categories == nil, e.points || len(s.Points) > 0
					e.bars = s.Bars
				}
			}
		}
		if name != "" {
			l.entries = append(l.entries, e)
			l.cell.X = max(l.cell.X, sampleWidth+font.Width(e.name)+16)
			l.cell.Y = max(l.cell.Y, vg.Length(strings.Count(e.name, "\n")+1)*1.2*font.Font.Size+3)
		}
	}
	if len(l.entries) > 0 {
		l.columns = max(1, min(len(l.entries), int(width/l.cell.X)))
		l.columns = (len(l.entries) + l.rows() - 1) / l.rows() // Fill the rows evenly.
		l.marginWidth = (width - vg.Length(l.columns)*l.cell.X + 12) / 2
	}
	return l
}

func (l legend) rows() int { return (len(l.entries) + l.columns - 1) / l.columns }

func (l legend) height() vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	return vg.Length(l.rows())*l.cell.Y + 8
}

func (l legend) draw(c draw.Canvas) {
	for i, e := range l.entries {
		x := l.marginWidth + vg.Length(i%l.columns)*l.cell.X
		y := l.height() - 4 - (vg.Length(i/l.columns)+0.5)*l.cell.Y
		if e.line {
			c.StrokeLine2(styleOf(e.style).line(), x, y, x+sampleWidth, y)
		}
		if e.bars {
			sample := vg.Rectangle{Min: vg.Point{X: x + 8, Y: y - 3}, Max: vg.Point{X: x + sampleWidth, Y: y + 4}}
			styleOf(e.style).block(&c, sample)
		} else if e.points {
			styleOf(e.style).mark(&c, vg.Point{X: x + sampleWidth/2, Y: y})
		}
		c.FillText(l.font, vg.Point{X: x + sampleWidth + 4, Y: y + 1}, e.name)
	}
}

// wrap breaks text into lines, after a comma where it can.
func wrap(s string, font text.Style, width vg.Length) string {
	var lines []string
	line := ""
	for phrase := range strings.SplitAfterSeq(s, ", ") {
		pieces := []string{phrase}
		if font.Width(phrase) > width {
			pieces = strings.SplitAfter(phrase, " ")
		}
		for _, piece := range pieces {
			if line != "" && font.Width(line+piece) > width {
				lines, line = append(lines, strings.TrimSpace(line)), ""
			}
			line += piece
		}
	}
	return strings.Join(append(lines, line), "\n")
}

func shorten(s string, most int) string {
	if runes := []rune(s); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return s
}
