package batchmeans

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Control is a control variate: a sum over a cell whose mean is known to be zero.
// What it explains of a ratio's noise is taken out of the estimate.
type Control struct {
	Name string
	Sum  func(Cell) float64
	// Ready, if set, says from the sums of the whole run whether the control may be used. One
	// whose events are still few is nearly constant, and cannot be regressed on. To keep the
	// interval unbiased, go by how many events were to be expected, and not by their sizes.
	Ready func(total Cell) bool
	// Variance, if set, turns on the test that the control averages zero. It is a floor under
	// the variance of the whole run's sum, since a skewed control seldom shows all of its own.
	Variance func(total Cell) float64
}

const (
	fitUnits        = 256  // the stretches of a series that the coefficients are fitted to, or twice that if they are many
	unitsPerControl = 12   // fewer would cost more in noise than the control takes away
	strayLevel      = 1e-9 // the chance that a sound control is found to stray

	// Sound controls take away a part of the plain estimate's error, so they can neither move it by many of its standard
	// errors nor add much to them. Beyond these, the fit has gone wrong, as when a control hardly varies.
	mostShift    = 5
	mostWidening = 1.5
)

// A controlled series has, beside its two sums, the sums of each control in each cell.
type controlled struct {
	series
	controls [][]float64
}

// stray returns the first control that is too far from zero for chance, or −1.
// The floors are under the variances of the controls' totals.
func (s controlled) stray(batches int, floors []float64) int {
	count := batches * s.replicas
	limit, sums := quantile(count-1, 1-strayLevel), make([]float64, count)
	for i, control := range s.controls {
		if math.IsInf(floors[i], 1) {
			continue
		}
		mean, variance := stat.MeanVariance(s.join(sums[:0], control, batches), nil)
		if math.Abs(mean)*float64(count) > limit*math.Sqrt(max(variance*float64(count), floors[i])) {
			return i
		}
	}
	return -1
}

// reduce improves on the interval that the series alone has given. Like automatic, it
// also returns how many times longer the series should be.
//
// The coefficients are fitted by least squares. The standard error is the jackknife's, over
// batches: the textbook's is far too small when a few long periods decide a coefficient.
func (s controlled) reduce(plain Interval, minCells float64) (v Interval, shortfall float64) {
	wanted := fitUnits
	if unitsPerControl*len(s.controls) > fitUnits {
		wanted *= 2
	}
	units := min(s.perReplica(), max(1, wanted/s.replicas))
	fit := newRegression(s, units)
	if fit.size == 0 {
		return plain, 0
	}
	whole, ok := fit.solve(fit.total)
	if !ok {
		return plain, 0
	}
	adjusted := series{replicas: s.replicas, num: slices.Clone(s.num), den: s.den}
	for i, control := range fit.used {
		floats.AddScaled(adjusted.num, -whole.slopes[i], s.controls[control])
	}
	v, shortfall = adjusted.automatic(minCells)
	batches := min(units, v.Batches/s.replicas)
	bare := adjusted.fixedBatches(batches).StdErr
	estimate, stdErr, ok := fit.jackknife(batches, whole.ratio)
	if !ok || !(bare > 0) {
		return plain, 0
	}
	// What automatic has added for correlation is kept.
	v.Estimate, v.StdErr, v.fine = estimate, v.StdErr*stdErr/bare, min(v.fine, 1.15*v.StdErr)*stdErr/bare
	if !(v.StdErr <= mostWidening*plain.StdErr && math.Abs(v.Estimate-plain.Estimate) <= mostShift*plain.StdErr) {
		return plain, 0
	}
	return v, shortfall
}
