package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/results"
)

// generalSuite has a line for each of 24 random points with light queues, on the general engine.
//
//go:embed general-suite.json
var generalSuite string

// suite times those points by the clock, at the default precision.
func suite(b *bench) {
	all := func(name string, v version) contender {
		return contender{name, func() (seconds, _ float64) {
			var times []float64
			warned := 0
			for line := range strings.Lines(generalSuite) {
				var point struct{ Keys map[string]json.RawMessage }
				b.err = cmp.Or(b.err, json.Unmarshal([]byte(line), &point))
				args := []string{"run", "small", "--workers=1", "--format=json"}
				for key, value := range point.Keys {
					args = append(args, fmt.Sprintf("--set=%s=%s", key, strings.Trim(string(value), `"`)))
				}
				slices.Sort(args[4:])
				var out strings.Builder
				times = append(times, b.run(v, &out, args...).seconds)
				var r results.Record
				b.err = cmp.Or(b.err, r.UnmarshalJSON([]byte(out.String())))
				warned += min(1, len(r.Warnings))
			}
			b.row("%s\t%.1f s\tmedian %.2f s\tslowest %.1f s\t%d warned", name, floats.Sum(times), median(times),
				slices.Max(times), warned)
			return floats.Sum(times), 0
		}}
	}
	once, contenders := *b, []contender{all("osasim", current)}
	once.rounds = 1
	if b.release {
		contenders = slices.Insert(contenders, 0, all(lastRelease, released))
	}
	once.race("s", contenders...)
}
