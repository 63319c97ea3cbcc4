package analytic

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// matrixOf takes rows as [climb] does.
func matrixOf(size int, fill func(start int, row []float64)) *mat.Dense {
	p := mat.NewDense(size, size, nil)
	for start := range size {
		row := make([]float64, size+1)
		fill(start, row)
		p.SetRow(start, row[:size])
	}
	return p
}

func identity(size int) *mat.Dense {
	return matrixOf(size, func(start int, row []float64) { row[start] = 1 })
}

// powers returns P^k, and the sum of the powers below it.
func powers(p *mat.Dense, k int64) (power, sum *mat.Dense) {
	if k == 1 {
		return p, identity(p.RawMatrix().Rows)
	}
	power, sum = powers(p, k/2)
	sum.Add(sum, product(power, sum))
	power = compose(power, power)
	if k%2 == 1 {
		sum.Add(sum, power)
		power = compose(power, p)
	}
	return power, sum
}

func product(a, b mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Mul(a, b)
	return &out
}

func leftTimes(row []float64, p *mat.Dense) []float64 {
	return product(mat.NewDense(1, len(row), row), p).RawRowView(0)
}

func apply(p *mat.Dense, v *mat.VecDense) *mat.VecDense {
	var out mat.VecDense
	out.MulVec(p, v)
	return &out
}

// compose multiplies stochastic matrices. It mends the row sums, whose error each
// squaring would double, and clears specks, which would turn subnormal and slow.
func compose(a, b *mat.Dense) *mat.Dense {
	var out mat.Dense
	out.Mul(a, b)
	for i := range out.RawMatrix().Rows {
		row := out.RawRowView(i)
		sum := floats.Sum(row)
		for j, p := range row {
			row[j] = p / sum
			if p < 1e-100 {
				row[j] = 0
			}
		}
	}
	return &out
}
