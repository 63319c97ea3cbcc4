// Package stattest holds the statistical checks of the tests.
//
// Each has a false-alarm rate of about one in a million, were the seed drawn afresh.
// The suite makes a few thousand, so a change of streams fails it by chance less
// than once in a hundred times. A failure is a fault, not a reason to try another seed.
package stattest

import (
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Level is the false-alarm rate of one check.
const Level = 1e-6

// Study reports whether the full studies should run, as "make study" asks.
func Study() bool { return os.Getenv("OSASIM_STUDY") != "" }

// Mean checks the mean of independent, roughly normal values.
func Mean(t testing.TB, what string, values []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(values, nil)
	n := float64(len(values))
	limit := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1-Level/2)*sd/math.Sqrt(n) + 1e-9*math.Abs(want)
	if !(math.Abs(mean-want) <= limit) {
		t.Errorf("%s: mean %g, want %g ± %.2g", what, mean, want, limit)
	}
}

// Counts checks counts against their probabilities, with Pearson's test. Cells
// that expect fewer than 50 are joined.
func Counts(t testing.TB, what string, counts, probabilities []float64) {
	t.Helper()
	var total, chi, cells, seen, expected float64
	for _, n := range counts {
		total += n
	}
	left := total
	for i, n := range counts {
		seen, expected, left = seen+n, expected+total*probabilities[i], left-total*probabilities[i]
		if expected >= 50 && left >= 50 || i == len(counts)-1 {
			chi, cells = chi+(seen-expected)*(seen-expected)/expected, cells+1
			seen, expected = 0, 0
		}
	}
	if p := (distuv.ChiSquared{K: max(1, cells-1)}).Survival(chi); !(p >= Level) {
		t.Errorf("%s: χ² = %.1f over %g cells, p = %.2g", what, chi, cells, p)
	}
}

// Coverage checks that hits of n could come from a rate between low and high. In a
// study it asks that the measured rate itself lies there. It refuses an n so small that a rate
// of 0.7·low would pass, as 63% would for 90%.
func Coverage(t testing.TB, what string, hits, n int, low, high float64) {
	t.Helper()
	rate := float64(hits) / float64(n)
	t.Logf("%s: %d of %d (%.1f%%)", what, hits, n, 100*rate)
	if poor := math.Floor(0.7 * low * float64(n)); low > 0 && (distuv.Binomial{N: float64(n), P: low}).CDF(poor) >= Level/2 {
		t.Errorf("%s: %d trials are too few, since %g hits would pass", what, n, poor)
	}
	tooFew := distuv.Binomial{N: float64(n), P: low}.CDF(float64(hits)) < Level/2
	tooMany := high < 1 && distuv.Binomial{N: float64(n), P: high}.Survival(float64(hits-1)) < Level/2
	if tooFew || tooMany || Study() && (rate < low || rate > high) {
		t.Errorf("%s: %d of %d is not a rate of %g to %g", what, hits, n, low, high)
	}
}
