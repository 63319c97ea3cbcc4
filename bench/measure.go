package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
)

// A bench keeps its first error, and does nothing after it.
type bench struct {
	dir     string
	rounds  int
	out     *tabwriter.Writer
	err     error
	release bool // the last release is built too
}

func (b *bench) row(format string, args ...any) { fmt.Fprintf(b.out, format+"\n", args...) }

// usage is what one process took.
type usage struct{ seconds, megabytes float64 }

func (b *bench) exec(stdout io.Writer, program string, args ...string) usage {
	return b.execIn(nil, stdout, program, args...)
}

func (b *bench) execIn(env []string, stdout io.Writer, program string, args ...string) usage {
	if b.err != nil {
		return usage{}
	}
	var complaint bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stdout, cmd.Stderr, cmd.Env = stdout, &complaint, append(os.Environ(), env...)
	start := time.Now()
	if err := cmd.Run(); err != nil {
		b.err = fmt.Errorf("%v: %w: %s", cmd, err, &complaint)
		return usage{}
	}
	return usage{time.Since(start).Seconds(), peakMegabytes(cmd.ProcessState)}
}

func (b *bench) osasim(args ...string) usage {
	return b.run(current, nil, args...)
}

// A version is a program in the benchmark's folder, with its environment.
type version struct{ program, env string }

var (
	current  = version{program: "osasim"}
	portable = version{"osasim", "GODEBUG=cpu.avx2=off"}
	released = version{program: "released/osasim"}
)

const lastRelease = "9627cde"

func (b *bench) run(v version, stdout io.Writer, args ...string) usage {
	return b.execIn(strings.Fields(v.env), stdout, filepath.Join(b.dir, v.program), args...)
}

// buildLastRelease reports whether it could, which takes the history.
func buildLastRelease(dir string) bool {
	const script = `mkdir "$1" && git archive "$2" | tar -x -C "$1" && cd "$1" && go build ./cmd/osasim`
	return exec.Command("sh", "-c", script, "sh", filepath.Join(dir, "released"), lastRelease).Run() == nil
}

// versions are the engine with vector code and without, and that of the last release.
func (b *bench) versions(slots float64, settings ...string) []contender {
	list := []contender{
		b.engine("osasim", slots, settings...), b.engineOf(portable, "without AVX2", slots, settings...),
	}
	if b.release {
		list = append(list, b.engineOf(released, lastRelease, slots, settings...))
	}
	return list
}

// A contender runs once, and returns its cost and the throughput that it found.
type contender struct {
	name string
	run  func() (cost, throughput float64)
}

// engine times a whole run of osasim on one core, start-up and warm-up included, in ns per slot.
func (b *bench) engine(name string, slots float64, settings ...string) contender {
	return b.engineOf(current, name, slots, settings...)
}

func (b *bench) engineOf(v version, name string, slots float64, settings ...string) contender {
	args := []string{"run", "large", "--workers=1", "--format=csv", fmt.Sprintf("--set=run.slots=%.0f", slots)}
	for _, s := range settings {
		args = append(args, "--set="+s)
	}
	return contender{name, func() (float64, float64) {
		var out bytes.Buffer
		u, throughput := b.run(v, &out, args...), math.NaN()
		if rows, _ := csv.NewReader(&out).ReadAll(); len(rows) > 1 {
			throughput, _ = strconv.ParseFloat(rows[1][slices.Index(rows[0], "estimate")], 64)
		}
		return u.seconds / slots * 1e9, throughput
	}}
}

// baseline takes the program's own timing, which leaves out its start-up.
func (b *bench) baseline(name, program string, args ...string) contender {
	return contender{name, func() (cost, throughput float64) {
		var out bytes.Buffer
		b.exec(&out, program, args...)
		_, err := fmt.Fscan(&out, &throughput, &cost)
		b.err = cmp.Or(b.err, err)
		return cost, throughput
	}}
}

func (b *bench) plain(name, mode string, slots int) contender {
	return b.baseline(name, filepath.Join(b.dir, "plain"), mode, strconv.Itoa(slots))
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// race prints each contender's cost, and its cost and speed against the first.
func (b *bench) race(unit string, contenders ...contender) (throughputs []float64) {
	costs, ratios := make([][]float64, len(contenders)), make([][]float64, len(contenders))
	throughputs = make([]float64, len(contenders))
	for round := range b.rounds {
		for i, c := range contenders {
			cost, throughput := c.run()
			costs[i], throughputs[i] = append(costs[i], cost), throughputs[i]+throughput/float64(b.rounds)
			ratios[i] = append(ratios[i], cost/costs[0][round])
		}
	}
	b.row("\t%s\tcost ×\tspeed ×\tspeed range\t", unit)
	for i, c := range contenders {
		found := ""
		if throughputs[i] != 0 {
			found = fmt.Sprintf("%.3f Mbps", throughputs[i])
		}
		b.row("%s\t%.4g\t%.3g\t%.3g\t%.3g to %.3g\t%s", c.name, median(costs[i]), median(ratios[i]),
			1/median(ratios[i]),
			1/slices.Max(ratios[i]), 1/slices.Min(ratios[i]), found)
	}
	return throughputs
}

// agree allows 1.5%, which is seven standard errors of the shortest baseline.
func (b *bench) agree(throughputs []float64) {
	if low, high := slices.Min(throughputs), slices.Max(throughputs); !(high/low < 1.015) {
		b.err = cmp.Or(b.err, fmt.Errorf("the programs disagree on throughput: %v", throughputs))
	}
}
