// Package spacefill spreads points evenly over the unit cube.
package spacefill

import (
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"github.com/osasim/osasim/internal/random"
)

// Points returns the first n of a Halton sequence with Owen's random permutations. Each is uniform on the cube, and a
// larger n keeps those of a smaller.
func Points(seed string, n, dimensions int) [][]float64 {
	batch := mat.NewDense(n, dimensions, nil)
	samplemv.Halton{
		Kind: samplemv.Owen, Q: distmv.NewUnitUniform(dimensions, nil), Src: random.New(seed, "design"),
	}.Sample(batch)
	points := make([][]float64, n)
	for i := range points {
		points[i] = batch.RawRowView(i)
	}
	return points
}
