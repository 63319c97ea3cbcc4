package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/traffic"
	"github.com/osasim/osasim/traffic/internal/shape"
)

// A Fit is one family's best law for some periods.
type Fit struct {
	Spec traffic.Spec
	Mean float64 // in samples
	// StdErr is the standard error of Mean, if the periods follow this family.
	StdErr float64
	// AIC is Akaike's criterion. Lower is better, and a gap under 2 means little.
	AIC float64
	// Distance is the Kolmogorov–Smirnov distance: the widest gap between the law's
	// survival curve and that of the data.
	Distance float64

	survival func(int64) float64
}

// Survival is the law's chance that a period is longer than that many samples.
func (f Fit) Survival(length int64) float64 { return f.survival(length) }

// With fewer complete periods than this, a ranking of laws would be noise.
const minPeriods = 30

// Laws fits every family that could have given the periods, and returns the fits
// by AIC, best first. The likelihood is that of whole samples, with each law
// rounded as the simulator rounds it.
func Laws(p *Periods) ([]Fit, error) {
	if p.Complete < minPeriods {
		return nil, fmt.Errorf("too few complete periods to fit a law: %d, and it takes %d", p.Complete, minPeriods)
	}
	mean, cv, _ := p.Moments()
	d, steps := newData(p), p.Survival()
	fits := []Fit{d.fixed(mean)}
	for _, f := range families(mean, cv) {
		fits = append(fits, d.maximise(f))
	}
	fits = slices.DeleteFunc(fits, func(f Fit) bool { return !(f.AIC < math.Inf(1)) })
	for i := range fits {
		// The curvature says nothing of a law whose best fit lies on an edge.
		if f := &fits[i]; !(f.StdErr > 0 && f.StdErr < math.Inf(1)) || f.Spec.Family == traffic.Uniform {
			f.StdErr = p.StdErr() / mean * f.Mean
		}
		before := 1.0
		for _, s := range steps {
			f := &fits[i]
			f.Distance = max(f.Distance, math.Abs(f.survival(s.Length)-s.Survival),
				math.Abs(f.survival(s.Length-1)-before))
			before = s.Survival
		}
	}
	slices.SortStableFunc(fits, func(a, b Fit) int { return cmp.Compare(a.AIC, b.AIC) })
	return fits, nil
}

// data are periods, in order of length.
type data struct {
	lengths []int64
	counts  []count
}

func newData(p *Periods) (d data) {
	d.lengths = p.lengths()
	for _, length := range d.lengths {
		d.counts = append(d.counts, *p.counts[length])
	}
	return d
}

// cost is the negative log-likelihood.
func (d data) cost(survival func(int64) float64) (sum float64) {
	known, beyond := int64(0), 1.0
	for i, k := range d.lengths {
		atLeast, c := beyond, d.counts[i]
		if known != k-1 {
			atLeast = survival(k - 1)
		}
		known, beyond = k, survival(k)
		if c.complete > 0 {
			sum -= float64(c.complete) * math.Log(max(0, atLeast-beyond))
		}
		if c.censored > 0 {
			sum -= float64(c.censored) * math.Log(atLeast)
		}
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

// fixed fits the law that mixes the two whole numbers around its mean.
func (d data) fixed(mean float64) Fit {
	mean = math.Round(mean*1e12) / 1e12
	survival := func(k int64) float64 { return min(max(mean-float64(k), 0), 1) }
	return Fit{Spec: traffic.Spec{Family: traffic.Fixed}, Mean: mean, AIC: 2 + 2*d.cost(survival), survival: survival}
}

// A family maps free coordinates to a law. The first is the log of its scale.
type family struct {
	starts [][]float64
	law    func(x []float64) (traffic.Spec, shape.Shape)
}

func families(mean, cv float64) []family {
	scale, spread := math.Log(mean-0.5), math.Log(max(cv, 0.1))
	// Five digits are kept, so that the law printed is the law judged.
	within := func(v, lo, hi float64) float64 { return units.Round(min(max(v, lo), hi), 5) }
	shaped := func(
		name traffic.Family, lo, hi float64, of func(float64) shape.Shape,
	) func([]float64) (traffic.Spec, shape.Shape) {
		return func(x []float64) (traffic.Spec, shape.Shape) {
			k := within(math.Exp(x[1]), lo, hi)
			return traffic.Spec{Family: name, Shape: k}, of(k)
		}
	}
	return []family{
		{[][]float64{{scale}}, func([]float64) (traffic.Spec, shape.Shape) {
			return traffic.Spec{Family: traffic.Geometric}, shape.Weibull(1) // An exponential, rounded up.
		}},
		{[][]float64{{scale}, {scale + 3}}, func([]float64) (traffic.Spec, shape.Shape) {
			return traffic.Spec{Family: traffic.Uniform}, shape.Uniform()
		}},
		{[][]float64{{scale, spread}, {scale, 1}}, func(x []float64) (traffic.Spec, shape.Shape) {
			cv := within(math.Exp(x[1]), 1e-3, 1e3)
			return traffic.Spec{Family: traffic.LogNormal, CV: cv}, shape.LogNormal(cv)
		}},
		{[][]float64{{scale, 0.3}}, func(x []float64) (traffic.Spec, shape.Shape) {
			xi := within(x[1], -1, 0.99)
			return traffic.Spec{Family: traffic.Pareto, Shape: xi}, shape.Pareto(xi)
		}},
		{[][]float64{{scale, -spread}, {scale, -1}}, shaped(traffic.Weibull, 0.05, 1000, shape.Weibull)},
		{[][]float64{{scale, -2 * spread}, {scale, -2}}, shaped(traffic.Gamma, 0.05, 1000, shape.Gamma)},
		{[][]float64{{scale, -1, 2}, {scale, -4, 4}}, func(x []float64) (traffic.Spec, shape.Shape) {
			weight, ratio := within(1/(1+math.Exp(-x[1])), 1e-9, 1), within(1+math.Exp(x[2]), 1, 1e9)
			return traffic.Spec{Family: traffic.HyperExponential, Weight: weight, Ratio: ratio},
				shape.HyperExponential(weight, ratio)
		}},
	}
}

func (d data) maximise(f family) Fit {
	rounded := func(x []float64) shape.Rounded {
		_, s := f.law(x)
		return shape.Rounded{Shape: s, Scale: math.Exp(min(max(x[0], -20), 30))}
	}
	problem := optimize.Problem{Func: func(x []float64) float64 { return d.cost(rounded(x).Survival) }}
	best, least := f.starts[0], math.Inf(1)
	for _, start := range f.starts {
		if problem.Func(start) == math.Inf(1) {
			continue
		}
		settings := &optimize.Settings{
			FuncEvaluations: 2000, Converger: &optimize.FunctionConverge{Absolute: 1e-4, Iterations: 15},
		}
		// Running out of evaluations is an error that still leaves a usable result.
		if r, _ := optimize.Minimize(problem, start, settings, &optimize.NelderMead{SimplexSize: 0.3}); r != nil &&
			r.F < least {
			best, least = r.X, r.F
		}
	}
	spec, _ := f.law(best)
	law := rounded(best)
	fit := Fit{Spec: spec, Mean: law.Tails().Mean(), AIC: 2*float64(len(best)) + 2*least, survival: law.Survival}
	fit.StdErr = stdErr(problem.Func, func(x []float64) float64 { return rounded(x).Tails().Mean() }, best)
	return fit
}

// stdErr is that of a function of the parameters, by the curvature of the cost at its least.
func stdErr(cost, of func([]float64) float64, at []float64) float64 {
	settings := &fd.Settings{Formula: fd.Central, Step: 0.01} // Coarse, since parameters are rounded.
	var curvature mat.SymDense
	var factor mat.Cholesky
	var solved mat.VecDense
	fd.Hessian(&curvature, cost, at, settings)
	slope := mat.NewVecDense(len(at), fd.Gradient(nil, of, at, settings))
	sum := mat.Sum(&curvature)
	if sum-sum != 0 || !factor.Factorize(&curvature) || factor.SolveVecTo(&solved, slope) != nil {
		return 0
	}
	return math.Sqrt(mat.Dot(slope, &solved))
}
