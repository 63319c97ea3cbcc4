package campaign

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// load reads a built-in scenario. A setting with a comma or two colons is a sweep.
func load(t testing.TB, name string, settings ...string) *scenarios.Scenario {
	t.Helper()
	var o scenarios.Overrides
	for _, s := range settings {
		if _, value, _ := strings.Cut(s, "="); !strings.ContainsAny(value, "[{%") && strings.ContainsAny(value, ",:") {
			o.Sweep = append(o.Sweep, s)
		} else {
			o.Set = append(o.Set, s)
		}
	}
	s, err := scenarios.LoadBuiltin(name, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func runAll(t testing.TB, s *scenarios.Scenario, o Options) (records []*results.Record) {
	t.Helper()
	c, err := New(t.Context(), s, o)
	if err == nil {
		err = c.Run(t.Context(), func(r *results.Record) error {
			records = append(records, r)
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func simulate(t testing.TB, name string, settings ...string) *results.Record {
	t.Helper()
	return runAll(t, load(t, name, settings...), Options{})[0]
}

func solve(t testing.TB, settings ...string) *results.Record {
	t.Helper()
	return runAll(t, load(t, "small", settings...), Options{ModelOnly: true})[0]
}

func asJSON(t testing.TB, records ...*results.Record) string {
	t.Helper()
	var text strings.Builder
	for _, r := range records {
		line, err := r.MarshalJSON()
		if err != nil {
			t.Fatal(err)
		}
		text.WriteString(string(line) + "\n")
	}
	return text.String()
}

func warns(r *results.Record, words string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

// near reports whether a value is within that many half-widths of a metric's estimate.
func near(m results.Metric, value, halfWidths float64) bool {
	return math.Abs(*m.Estimate-value) <= halfWidths*(*m.High-*m.Low)/2
}

// A referenceRow is a point, and the values expected of it.
type referenceRow struct {
	settings []string
	want     map[results.MetricName]float64
}

func reference(t testing.TB, name string) (rows []referenceRow) {
	t.Helper()
	text, err := os.ReadFile("testdata/reference/" + name + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	table, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(table) < 2 {
		t.Fatal(name, err)
	}
	for _, cells := range table[1:] {
		row := referenceRow{want: map[results.MetricName]float64{}}
		for i, column := range table[0] {
			metric := results.MetricName(column)
			if store.IsKey(column) || column == "model" || column == "analysis" {
				row.settings = append(row.settings, column+"="+cells[i])
			} else if row.want[metric], err = strconv.ParseFloat(cells[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}
