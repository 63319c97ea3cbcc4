// Package batchmeans gives confidence intervals for the long-run means of
// correlated series, finds their warm-up, and says when to stop.
//
// Use [Mean] on a series that you already have, and an [Experiment] to steer a
// simulation. Both cut the series into many short cells, measure how long the
// correlation lasts, and join the cells into batches several times that long.
// [Controlled] and the Controls of a [Ratio] add control variates.
package batchmeans

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// An Interval is an estimate with its confidence interval.
type Interval struct {
	Estimate, Low, High float64
	// StdErr is the standard error, from that many Batches. With fewer than two
	// there is no interval, and Low and High are infinite.
	StdErr  float64
	Batches int
	// Need is zero when the run was long enough to trust the interval. Otherwise
	// it is the length, in samples, that the run should have at least.
	Need int64
	// Sparse says that the interval is a bound from few events, or from none.
	Sparse bool
	// Stray names a control that is too far from zero for chance: its mean is not what
	// was claimed. No control is then used.
	Stray string

	jump float64 // what one event does to the estimate
	fine float64 // a second, steadier standard error, from the cells
}

// An estimate that rests on fewer events than this is sparse.
const fewEvents = 30

// sparse reports whether the standard error comes from few events of that size, or from none.
func (v *Interval) sparse(jump float64) bool { return !(v.StdErr*v.StdErr > fewEvents*jump*jump) }

// With fewer events than this, the short side of a score interval is too short.
const handful = 10

// bound sets Low and High.
//
// A plain t interval has no width when nothing happened. So this is a score
// interval: a value μ is inside when |μ − m| ≤ t·√(se² + |μ − m|·jump), where the
// second term is the variance of the unseen events that would make up the
// difference. It fades once there are enough events for se to speak for itself.
// A share has less variance away from a half, so there the term is taken off, as in Wilson's interval.
func (v *Interval) bound(confidence float64, share bool) {
	if v.Batches < 2 {
		v.Low, v.High = math.Inf(-1), math.Inf(1)
		return
	}
	jump := v.jump
	events := v.StdErr * v.StdErr / (jump * jump)
	if events >= fewEvents {
		jump *= fewEvents / events
	} else {
		v.Sparse = jump > 0
	}
	t := quantile(v.Batches-1, confidence)
	a := t * t * jump / 2
	long, short := math.Hypot(t*v.StdErr, a)+a, t*v.StdErr
	if events >= handful {
		short = math.Hypot(t*v.StdErr, a) - a
	}
	switch {
	case !share:
		v.Low, v.High = v.Estimate-long, v.Estimate+long
	case v.Estimate < 0.5:
		v.Low, v.High = v.Estimate-short, v.Estimate+long
	default:
		v.Low, v.High = v.Estimate-long, v.Estimate+short
	}
}

// PValue is the chance of an estimate this far from the true mean, were that the
// given value. It errs toward large values, so that it holds deep in the tail.
func (v Interval) PValue(truth float64) float64 {
	gap := math.Abs(truth - v.Estimate)
	if v.Batches < 2 || gap <= 1e-11*math.Abs(truth) {
		return 1
	}
	// A low estimate of a positive quantity tends to come with a low variance.
	jump := v.jump
	if v.Estimate > 0 {
		jump = max(jump, v.StdErr*v.StdErr/v.Estimate)
	}
	z := gap / math.Sqrt(v.StdErr*v.StdErr+gap*jump)
	if z > 1e100 {
		return 0
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: float64(v.Batches - 1)}.CDF(-z)
}

type quantileKey struct {
	freedom    int
	confidence float64
}

// A t quantile costs more than a whole short simulation.
var quantiles sync.Map

func quantile(freedom int, confidence float64) float64 {
	key := quantileKey{freedom, confidence}
	if t, ok := quantiles.Load(key); ok {
		return t.(float64)
	}
	t := distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile((1 + confidence) / 2)
	quantiles.Store(key, t)
	return t
}

// Independent is the t interval for the mean of independent values.
func Independent(values []float64, confidence float64) Interval {
	s := series{replicas: 1, num: values, den: make([]float64, len(values))}
	for i := range s.den {
		s.den[i] = 1
	}
	v := s.fixedBatches(len(values))
	v.bound(confidence, false)
	return v
}
