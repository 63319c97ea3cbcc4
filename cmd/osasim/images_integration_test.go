//go:build integration && unix

package main

import (
	"bytes"
	"image/png"
	"math"
	"os"
	"testing"
)

// Each library places an image in its own way, so PDF and SVG are drawn by other programs, and held to the PNG.
func TestIntegrationAMapIsTheSameInEveryFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "run", "small", "--sweep=pu.activity=0:0.8:0.1", "--sweep=sensing.false_alarm=0:0.6:0.2", "--out=m")
	succeed(t, "report", "m", "--map")
	shell(t, "m/report", `pdftoppm -r 200 -png -singlefile small-throughput.pdf pdf
		rsvg-convert -d 200 -p 200 -o svg.png small-throughput.svg`)
	green := func(name string, x, y int) float64 {
		file, err := os.ReadFile("m/report/" + name + ".png")
		check(t, err)
		picture, err := png.Decode(bytes.NewReader(file))
		check(t, err)
		_, g, _, _ := picture.At(x, y).RGBA()
		return float64(g) / 0xffff
	}
	if green("small-throughput", 130, 400) < green("small-throughput", 130, 30)+0.2 {
		t.Error("throughput does not fall as false alarms rise")
	}
	for _, name := range []string{"pdf", "svg"} {
		for _, y := range []int{30, 400} {
			if got, want := green(name, 130, y), green("small-throughput", 130, y); math.Abs(got-want) > 0.05 {
				t.Errorf("%s, row %d: the green is %.2f, want %.2f", name, y, got, want)
			}
		}
	}
}
