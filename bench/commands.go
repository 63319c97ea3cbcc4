package main

import (
	"bufio"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

func model(b *bench) {
	for _, command := range []string{
		"solve large --set=network.channels=1000 --set=network.nodes=4000 --set=mac.scheme=B0S0",
		"solve large --set=network.channels=20 --set=pu.mean_busy=50 --set=mac.control=dcc-shared " +
			"--set=mac.scheme=B1S1",
		"optimize joint",
		"optimize joint --set=network.channels=100 --set=network.nodes=400",
	} {
		var seconds []float64
		for range min(b.rounds, 3) {
			seconds = append(seconds, b.osasim(nil, strings.Fields(command)...).seconds)
		}
		b.row("%.2f s\t%s", median(seconds), command)
	}
	b.row("%.0f s\tpaper", b.osasim(nil, "paper", "--out="+filepath.Join(b.dir, "paper")).seconds)
}

// campaigns uses points of 100 slots, so that nearly all of the time is overhead.
func campaigns(b *bench) {
	b.row("points\tstep\ts\tµs/point\tMB")
	for _, points := range []int{10_000, 100_000} {
		dir := filepath.Join(b.dir, "campaign")
		run := []string{
			"run", "small", "--workers=1", "--format=csv", "--out=" + dir, "--set=run.slots=100",
			"--sweep=pu.activity=0:0.99:0.01", fmt.Sprintf("--sweep=run.seed=1:%d:1", points/100),
		}
		steps := [][]string{run, run, {"export", dir}, {"report", dir}}
		seconds, megabytes := make([][]float64, len(steps)), make([]float64, len(steps))
		for range min(b.rounds, 3) {
			b.err = cmp.Or(b.err, os.RemoveAll(dir))
			for i, step := range steps {
				u := b.osasim(nil, step...)
				seconds[i], megabytes[i] = append(seconds[i], u.seconds), max(megabytes[i], u.megabytes)
			}
		}
		for i, name := range []string{"run", "resume", "export", "report"} {
			b.row("%d\t%s\t%.2f\t%.0f\t%.0f", points, name, median(seconds[i]),
				median(seconds[i])/float64(points)*1e6, megabytes[i])
		}
		if page, err := os.Stat(filepath.Join(dir, "report", "index.html")); err == nil {
			b.row("%d\tsize of the page\t\t\t%.1f", points, float64(page.Size())/1e6)
		}
	}
}

func captures(b *bench) {
	path := filepath.Join(b.dir, "capture.csv")
	b.err = cmp.Or(b.err, writeSweeps(path, 1e9))
	u := b.osasim(nil, "fit", path)
	b.row("fit, 1 GB of rtl_power rows, 1,024 bins\t%.1f s\t%.0f MB", u.seconds, u.megabytes)
}

func writeSweeps(path string, size int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	out, r := bufio.NewWriter(f), rand.New(rand.NewPCG(1, 2))
	var busy [1024]bool
	var row []byte
	for sweep := 0; size > 0; sweep++ {
		for hop := range 8 {
			row = fmt.Appendf(row[:0], "2026-01-01, %02d:%02d:%02d, %d, %d, 10000.00, 64",
				sweep/3600%24, sweep/60%60, sweep%60, 88_000_000+hop*1_280_000, 88_000_000+(hop+1)*1_280_000)
			for bin := hop * 128; bin < hop*128+128; bin++ {
				level := -9000 + r.IntN(300)
				if busy[bin] = busy[bin] != (r.IntN(20) == 0); busy[bin] {
					level += 3000
				}
				row = strconv.AppendInt(append(row, ", "...), int64(level/100), 10)
				row = append(row, '.', byte('0'-level/10%10), byte('0'-level%10))
			}
			n, _ := out.Write(append(row, '\n')) // Flush returns the error.
			size -= max(n, len(row))
		}
	}
	return cmp.Or(out.Flush(), f.Close())
}
