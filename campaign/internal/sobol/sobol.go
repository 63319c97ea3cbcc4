// Package sobol estimates Sobol indices: the shares of a function's variance that are due to each of its arguments.
//
// It uses the design of Saltelli et al. (Comput. Phys. Commun. 181, 2010) on scrambled low-discrepancy points.
// Independent scrambles give the intervals. A noisy function is evaluated twice at each design, and every product
// takes its factors from different evaluations, so that the noise has no part in any expectation.
package sobol

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/spacefill"
)

// Scrambles is the number of independent copies of the design.
const Scrambles = 16

// A Design is one set of arguments, each from 0 to 1.
type Design struct {
	Shares []float64
	// Row names the designs that are subtracted from each other, and so gain from sharing their draws.
	Row string
}

// Designs gives those of the rows numbered from up to to. For each row and scramble they are two independent
// points A and B, and then, for each key, A with that key from B.
func Designs(seed string, keys, from, to int) (designs []Design) {
	var points [Scrambles][][]float64
	for s := range points {
		points[s] = spacefill.Points(fmt.Sprint(seed, "/", s), to, 2*keys)
	}
	for row := from; row < to; row++ {
		for s := range points {
			// Each key has neighbouring dimensions, since the first ones are filled most evenly.
			a, b, name := make([]float64, keys), make([]float64, keys), fmt.Sprint(s, "/", row)
			for k := range keys {
				a[k], b[k] = points[s][row][2*k], points[s][row][2*k+1]
			}
			designs = append(designs, Design{a, name}, Design{b, name})
			for k := range keys {
				mixed := slices.Clone(a)
				mixed[k] = b[k]
				designs = append(designs, Design{mixed, name})
			}
		}
	}
	return designs
}

// A Pair is two independent evaluations at one design. They are equal if the function has no noise.
type Pair [2]float64

// An Index is a share of the variance, with its interval.
type Index struct{ Value, Low, High float64 }

// Indices gives those of each key, from the values at the [Designs] from row 0 on. It reports false if the function
// cannot be told from a constant.
func Indices(values []Pair, keys int, confidence float64) (first, total []Index, ok bool) {
	width, mean := keys+2, 0.0
	for _, v := range values {
		mean += (v[0] + v[1]) / 2 / float64(len(values))
	}
	// perScramble sums a term over the rows of each scramble.
	perScramble := func(term func(row []Pair) float64) []float64 {
		sums := make([]float64, Scrambles)
		for i := range len(values) / width {
			sums[i%Scrambles] += term(values[i*width:][:width])
		}
		return sums
	}
	variance := perScramble(func(r []Pair) float64 {
		return ((r[0][0]-mean)*(r[0][1]-mean) + (r[1][0]-mean)*(r[1][1]-mean)) / 2
	})
	t := distuv.StudentsT{Sigma: 1, Nu: Scrambles - 1}.Quantile((1 + confidence) / 2)
	whole, spread := stat.MeanStdDev(variance, nil)
	rounding := 1e-20 * mean * mean * float64(len(values))
	if !(whole > 2*t*spread/math.Sqrt(Scrambles) && whole > rounding) {
		return nil, nil, false
	}
	share := func(parts []float64) Index {
		value := stat.Mean(parts, nil) / whole
		for s := range parts {
			parts[s] -= value * variance[s]
		}
		half := t * stat.StdDev(parts, nil) / math.Sqrt(Scrambles) / whole
		within := func(x float64) float64 { return min(max(x, 0), 1) }
		return Index{within(value), within(value - half), within(value + half)}
	}
	for k := range keys {
		change := func(r []Pair, i int) float64 { return r[2+k][i] - r[0][i] }
		first = append(first, share(perScramble(func(r []Pair) float64 {
			return ((r[1][0]-mean)*change(r, 1) + (r[1][1]-mean)*change(r, 0)) / 2
		})))
		total = append(total, share(perScramble(func(r []Pair) float64 { return change(r, 0) * change(r, 1) / 2 })))
	}
	return first, total, true
}
