package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func model(b *bench) {
	for _, command := range []string{
		"solve large --set=network.channels=1000 --set=network.nodes=4000 --set=mac.scheme=B0S0",
		"solve large --set=network.channels=20 --set=pu.mean_busy=50 --set=mac.control=dcc-shared " +
			"--set=mac.scheme=B1S1",
		"solve large --set=pu.mean_busy=50 --set=pu.idle_law=lognormal --set=mac.control=dcc-shared --set=mac.scheme=B1S1",
		"solve large --set=pu.mean_busy=50 --set=pu.idle_law=lognormal --set=network.channels=4096 --set=network.nodes=8192",
		"optimize joint",
		"optimize joint --set=network.channels=100 --set=network.nodes=400",
	} {
		var seconds []float64
		for range min(b.rounds, 3) {
			seconds = append(seconds, b.osasim(strings.Fields(command)...).seconds)
		}
		b.row("%.2f s\t%s", median(seconds), command)
	}
}

func paper(b *bench) {
	slow, dir := *b, filepath.Join(b.dir, "paper")
	slow.rounds = min(b.rounds, 3)
	timed := func(name string, v version) contender {
		return contender{name, func() (float64, float64) {
			slow.err = cmp.Or(slow.err, os.RemoveAll(dir))
			return slow.run(v, nil, "paper", "--out="+dir).seconds, 0
		}}
	}
	if b.release {
		slow.race("s", timed(lastRelease, released), timed("osasim", current))
	} else {
		slow.race("s", timed("osasim", current))
	}
	b.err = slow.err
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
				u := b.osasim(step...)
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
