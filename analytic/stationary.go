package analytic

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// stationary returns the stationary law of the chain p, which it overwrites. It
// is the elimination of Grassmann, Taksar and Heyman, which never subtracts, so
// small probabilities keep their digits. Zeros are skipped, which makes it cheap
// for a chain that climbs one level at a time.
func stationary(p *mat.Dense) []float64 {
	n, _ := p.Dims()
	down, start := make([]float64, n), make([]int, n) // start is where a row ceases to be 0
	bottom := n - 1                                   // the lowest recurrent state
	// A row takes the eliminations of a whole block while it is in the cache.
	const block = 24
	eliminate := func(from []float64, high, low int) {
		for k := high; k > low; k-- {
			if from[k] != 0 {
				floats.AddScaled(from[start[k]:k], from[k], p.RawRowView(k)[start[k]:k])
			}
		}
	}
	for top := bottom; ; bottom-- {
		row := p.RawRowView(bottom)
		if top-bottom == block {
			for i := range bottom + 1 {
				eliminate(p.RawRowView(i), top, bottom)
			}
			top = bottom
		}
		eliminate(row, top, bottom)
		down[bottom] = floats.Sum(row[:bottom])
		if down[bottom] < 1e-300 { // Row 0 always ends here.
			break
		}
		floats.Scale(1/down[bottom], row[:bottom])
		for row[start[bottom]] == 0 {
			start[bottom]++
		}
	}
	pi := make([]float64, n)
	pi[bottom] = 1
	for k := bottom + 1; k < n; k++ {
		in := 0.0
		for i := bottom; i < k; i++ {
			in += pi[i] * p.At(i, k)
		}
		pi[k] = balance(in, down[k], pi[:k])
	}
	floats.Scale(1/floats.Sum(pi), pi)
	return pi
}

// balance returns in/out, the weight of a state. If that would be huge, it
// returns 1 and scales the other weights down instead.
func balance(in, out float64, others ...[]float64) float64 {
	if out > 0 && in <= out*1e100 {
		return in / out
	}
	scale := 0.0
	if out > 0 {
		scale = out / in
	}
	for _, weights := range others {
		floats.Scale(scale, weights)
	}
	return 1
}
