package chart

import (
	"bytes"
	"encoding/xml"
	"math"
	"slices"
	"testing"
)

func TestOddFiguresRender(t *testing.T) {
	for _, points := range [][]Point{
		nil, {{X: 1, Y: 1}}, {{X: 0, Y: 0}, {X: -1, Y: math.NaN(), Low: math.NaN()}},
		{{X: 1e-300, Y: 5, High: 6}, {X: 1e19, Y: 5 + 1e-15}},
	} {
		for _, log := range []bool{false, true} {
			f := Figure{
				X: Axis{Label: "κ <b> (µs)", Log: log}, Y: Axis{Label: "y", Log: log}, Legend: []string{"</svg>"},
				Panels: []Panel{{Title: "&", Series: []Series{{Line: points, Points: points}}}},
			}
			for format, magic := range map[Format]string{SVG: "<?xml", PDF: "%PDF", PNG: "\x89PNG"} {
				image, err := f.Render(format)
				if err != nil || !bytes.HasPrefix(image, []byte(magic)) ||
					format != PNG && bytes.Contains(image, []byte("NaN")) {
					t.Fatalf("%v as %s: %v", points, format, err)
				}
				if format == SVG && xml.Unmarshal(image, new(struct{})) != nil {
					t.Errorf("%v: text became markup", points)
				}
				if format == PDF && bytes.Contains(image, []byte("/BaseFont")) {
					t.Error("the PDF has text in a font, where κ and µ are garbled")
				}
			}
		}
	}
}

func TestAContourFollowsItsLevelAroundBlanks(t *testing.T) {
	nodes := make([][]node, 9)
	for j := range nodes {
		for i := range 9 {
			nodes[j] = append(nodes[j], node{float64(i), float64(j), float64(i + 2*j)})
		}
	}
	whole := len(contour(nodes, 12.5))
	nodes[4][4].value = math.NaN()
	ends := contour(nodes, 12.5)
	if len(ends) == 0 || len(ends) >= whole ||
		slices.ContainsFunc(ends, func(n node) bool { return !(math.Abs(n.x+2*n.y-12.5) < 1e-12) }) {
		t.Errorf("got %v", ends)
	}
}
