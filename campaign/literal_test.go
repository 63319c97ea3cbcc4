package campaign

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

// A literalRow is a point, with what a separate, literal simulation of the rules gave there.
type literalRow struct {
	Keys    map[string]json.RawMessage
	Metrics map[results.MetricName]float64 // each with its standard error, as NAME_se
}

func literalRows(t *testing.T, name string) (rows []literalRow) {
	text, err := os.ReadFile("testdata/reference/" + name + ".json")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		var row literalRow
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, row)
	}
	return rows
}

func (row literalRow) settings() (settings []string) {
	for _, key := range slices.Sorted(maps.Keys(row.Keys)) {
		settings = append(settings, key+"="+strings.Trim(string(row.Keys[key]), `"`))
	}
	return settings
}

// check allows five standard errors of the difference, which chance exceeds once in a million.
func (row literalRow) check(t *testing.T, r *results.Record) {
	t.Helper()
	for name, want := range row.Metrics {
		wantErr, known := row.Metrics[name+"_se"]
		if !known {
			continue
		}
		m := r.Metric(name)
		if m.High == nil {
			t.Errorf("%q has no %s", row.settings(), name)
			continue
		}
		gotErr := max(*m.High-*m.Estimate, *m.Estimate-*m.Low) / 1.645
		if math.Abs(*m.Estimate-want) > 5*math.Hypot(gotErr, wantErr)+1e-6*want {
			t.Errorf("%q: %s is %g ± %.2g, want %g ± %.2g", row.settings(), name, *m.Estimate, gotErr, want, wantErr)
		}
	}
}

// The plain estimator is used, since controls can hide a fault. make mutants runs this on planted bugs.
func TestCoverageOfTheLiteralMixes(t *testing.T) {
	t.Parallel()
	slots := "run.slots=2e5"
	if stattest.Study() {
		slots = "run.slots=2e7"
	}
	for i, row := range literalRows(t, "mixes") {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			t.Parallel()
			s := load(t, "small", with(row.settings(), slots, "run.estimator=plain")...)
			row.check(t, runAll(t, s, Options{Metrics: []results.MetricName{results.CollisionProbability}})[0])
		})
	}
}
