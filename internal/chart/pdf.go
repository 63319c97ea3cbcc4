package chart

import (
	"image"
	imagedraw "image/draw"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// An outlinedPDF draws text as shapes. vgpdf writes UTF-8 bytes into a one-byte
// font, which garbles µ and κ. Outlines also leave a publisher no font to ask for.
type outlinedPDF struct{ *vgpdf.Canvas }

func (c outlinedPDF) FillString(face font.Face, at vg.Point, text string) {
	var buffer sfnt.Buffer
	var path vg.Path
	em := fixed.I(int(face.Face.UnitsPerEm()))
	scale := face.Font.Size / vg.Length(em)
	for i, r := range text {
		// A character that the font lacks gives glyph 0, which is a box.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		x := at.X + face.Width(text[:i]+string(r)) - face.Width(string(r)) // With any kerning.
		place := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: x + vg.Length(p.X)*scale, Y: at.Y - vg.Length(p.Y)*scale}
		}
		var pen vg.Point
		for _, s := range segments {
			a, b := place(s.Args[0]), place(s.Args[1])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
				pen = a
			case sfnt.SegmentOpLineTo:
				path.Line(a)
				pen = a
			case sfnt.SegmentOpQuadTo: // PDF has only cubic curves.
				path.CubeTo(pen.Add(a.Sub(pen).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
				pen = b
			case sfnt.SegmentOpCubeTo:
				pen = place(s.Args[2])
				path.CubeTo(a, b, pen)
			}
		}
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

// DrawImage turns the image over, since vgpdf draws it upside down.
func (c outlinedPDF) DrawImage(frame vg.Rectangle, picture image.Image) {
	b := picture.Bounds()
	turned := image.NewRGBA(b)
	for y := b.Min.Y; y < b.Max.Y; y++ {
		imagedraw.Draw(turned, image.Rect(b.Min.X, y, b.Max.X, y+1), picture, image.Pt(b.Min.X, b.Max.Y-1-y+b.Min.Y),
			imagedraw.Src)
	}
	c.Canvas.DrawImage(frame, turned)
}
