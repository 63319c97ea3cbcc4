package main

import (
	"cmp"
	_ "embed"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

// delaySuite is 30 random points with bursty PUs, and queues at 30% or 70% of capacity.
//
//go:embed delay-suite.csv
var delaySuite string

// delay times the suite to the default precision, and extrapolates for a point that stops at its cap.
// Each round has a seed of its own, which changes a run's length.
func delay(b *bench) {
	rows, err := csv.NewReader(strings.NewReader(delaySuite)).ReadAll()
	b.err = cmp.Or(b.err, err)
	if err != nil {
		return
	}
	suite := func(name string, v version) contender {
		seed := 0
		return contender{name, func() (seconds, _ float64) {
			seed++
			var times []float64
			short, atPrecision := 0, 0.0
			for _, row := range rows[1:] {
				args := []string{"run", "small", "--workers=1", "--format=json", fmt.Sprint("--set=run.seed=", seed)}
				for i, key := range rows[0] {
					args = append(args, "--set="+key+"="+row[i])
				}
				var out strings.Builder
				times = append(times, b.run(v, &out, args...).seconds)
				var r results.Record
				b.err = cmp.Or(b.err, r.UnmarshalJSON([]byte(out.String())))
				if b.err != nil {
					return 0, 0
				}
				m, shortfall := r.Metric(results.Delay), 1.0
				if slices.ContainsFunc(r.Warnings, func(w string) bool {
					return r.Internal.KindOf(w) == remark.Imprecise || r.Internal.KindOf(w) == remark.TooShort
				}) {
					short, shortfall = short+1, max(1, (*m.High-*m.Low)/2/(0.005**m.Estimate))
				}
				atPrecision += times[len(times)-1] * shortfall * shortfall
			}
			b.row("%s, seed %d\t%.1f s\tmedian %.2f s\tslowest %.1f s\t%d at the cap", name, seed, floats.Sum(times),
				median(times), slices.Max(times), short)
			return atPrecision, 0
		}}
	}
	slow, contenders := *b, []contender{suite("osasim", current)}
	slow.rounds = min(b.rounds, 3)
	if b.release {
		contenders = slices.Insert(contenders, 0, suite(lastRelease, released))
	}
	slow.race("s to ±0.5%", contenders...)
}
