package batchmeans

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/stat"
)

// A regression holds the sums of products from which a controlled ratio is solved, so that
// leaving a batch out is a subtraction. Its rows are the units: 1, the controls, num and den.
type regression struct {
	replicas, units int   // units in each replica
	used            []int // the controls that vary, and that the others do not determine
	size            int   // len(used)
	rows            []float64
	total           []float64 // products of all rows
	shift           []float64 // where each control's zero lies, after it was centred and scaled
	scale           []float64
	reference       float64 // the plain ratio, which num is taken relative to
	matrix, sides   []float64
}

func (r *regression) width() int { return r.size + 3 }

func newRegression(s controlled, units int) *regression {
	r, count := &regression{replicas: s.replicas, units: units, reference: s.ratio()}, units*s.replicas
	var columns, basis [][]float64
	for i, control := range s.controls {
		if (len(columns)+1)*unitsPerControl > count {
			break
		}
		column := s.join(make([]float64, 0, count), control, units)
		mean := floats.Sum(column) / float64(count)
		floats.AddConst(-mean, column)
		norm := math.Sqrt(floats.Dot(column, column))
		if !(norm > 1e-9*math.Abs(mean)) || math.IsInf(norm, 1) {
			continue
		}
		floats.Scale(1/norm, column)
		rest := slices.Clone(column)
		for _, earlier := range basis {
			floats.AddScaled(rest, -floats.Dot(rest, earlier), earlier)
		}
		if own := math.Sqrt(floats.Dot(rest, rest)); own > 1e-4 {
			floats.Scale(1/own, rest)
			r.used, r.shift, r.scale = append(r.used, i), append(r.shift, -mean/norm), append(r.scale, norm)
			columns, basis = append(columns, column), append(basis, rest)
		}
	}
	r.size = len(columns)
	num, den := s.join(nil, s.num, units), s.join(nil, s.den, units)
	r.rows = make([]float64, 0, count*r.width())
	for unit := range count {
		r.rows = append(r.rows, 1)
		for _, column := range columns {
			r.rows = append(r.rows, column[unit])
		}
		r.rows = append(r.rows, num[unit]-r.reference*den[unit], den[unit])
	}
	r.total = make([]float64, r.width()*r.width())
	r.matrix, r.sides = make([]float64, (r.size+1)*(r.size+1)), make([]float64, r.size+1)
	r.addProducts(r.total, 1, 0, count)
	return r
}

// addProducts adds the products of some rows to the upper triangle of sums.
func (r *regression) addProducts(sums []float64, sign float64, from, to int) {
	w := r.width()
	for unit := from; unit < to; unit++ {
		row := r.rows[unit*w:][:w]
		for i, x := range row[:w-2] {
			out := sums[i*w:][i:w]
			for j, y := range row[i:] {
				out[j] += sign * x * y
			}
		}
	}
}

// A solution is the ratio at the controls' known means, and what a unit of each control adds to its numerator.
type solution struct {
	ratio  float64
	slopes []float64
}

// ratio reads the fitted num and den where all controls are zero. It leaves the factored matrix behind.
func (r *regression) ratio(products []float64) (float64, bool) {
	n, w := r.size+1, r.width()
	for i := range n {
		copy(r.matrix[i*n:][:n], products[i*w:])
	}
	r.sides[0] = 1
	copy(r.sides[1:], r.shift)
	if !r.factorAndSolve() {
		return 0, false
	}
	var num, den float64
	for i, weight := range r.sides {
		num, den = num+weight*products[i*w+n], den+weight*products[i*w+n+1]
	}
	return r.reference + num/den, den > 0
}

func (r *regression) factorAndSolve() bool {
	n := r.size + 1
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: r.matrix})
	if ok {
		r.substitute(factor)
	}
	return ok
}

func (r *regression) substitute(factor blas64.Triangular) {
	sides := blas64.Vector{N: len(r.sides), Inc: 1, Data: r.sides}
	blas64.Trsv(blas.Trans, factor, sides)
	blas64.Trsv(blas.NoTrans, factor, sides)
}

func (r *regression) solve(products []float64) (s solution, ok bool) {
	if s.ratio, ok = r.ratio(products); !ok {
		return s, false
	}
	n, w := r.size+1, r.width()
	for i := range n {
		r.sides[i] = products[i*w+n] - (s.ratio-r.reference)*products[i*w+n+1]
	}
	r.substitute(blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: n, Data: r.matrix})
	s.slopes = floats.DivTo(make([]float64, r.size), r.sides[1:], r.scale)
	return s, true
}

// jackknife solves again without each batch in turn.
func (r *regression) jackknife(batches int, whole float64) (estimate, stdErr float64, ok bool) {
	ratios, products := make([]float64, 0, batches*r.replicas), make([]float64, len(r.total))
	for first := 0; first < r.units*r.replicas; first += r.units {
		for b := range batches {
			copy(products, r.total)
			r.addProducts(products, -1, first+b*r.units/batches, first+(b+1)*r.units/batches)
			ratio, ok := r.ratio(products)
			if !ok {
				return 0, 0, false
			}
			ratios = append(ratios, ratio)
		}
	}
	k := float64(len(ratios))
	mean, variance := stat.PopMeanVariance(ratios, nil)
	// Fitted coefficients bias the estimate when the controls are skewed. The jackknife's
	// correction for that is itself uncertain, by about its own size.
	bias := (k - 1) * (mean - whole)
	return whole - bias, math.Sqrt((k-1)*variance + bias*bias/2), k > 1
}
