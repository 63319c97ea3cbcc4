// Package histogram bins whole numbers in bounded memory: exactly below 256, and
// to one part in 128 above.
package histogram

import (
	"math"
	"math/bits"
)

const precision = 7 // 128 bins an octave

// Bin returns the bin of v ≥ 0.
func Bin(v int64) int {
	shift := max(0, bits.Len64(uint64(v))-precision-1)
	return shift<<precision + int(v>>shift)
}

// centre is the mean of the whole numbers in a bin.
func centre(bin int) float64 {
	shift := max(0, bin>>precision-1)
	width := math.Ldexp(1, shift)
	return float64(bin-shift<<precision)*width + (width-1)/2
}

// A Position lies between two occupied bins.
type Position struct {
	lower, upper int
	part         float64
}

// Locate finds the mid-quantile p. Each occupied bin stands at its centre with
// half its count below it, and straight lines join the bins. Unlike the plain
// quantile of whole numbers this moves smoothly with p, so its interval can have
// the stated coverage.
func Locate(counts []float64, p float64) Position {
	total := 0.0
	for _, n := range counts {
		total += n
	}
	below, last, lastMid := 0.0, -1, 0.0
	for bin, n := range counts {
		if n == 0 {
			continue
		}
		mid := below + n/2
		if mid >= p*total {
			if last < 0 {
				return Position{bin, bin, 0}
			}
			return Position{last, bin, (p*total - lastMid) / (mid - lastMid)}
		}
		below, last, lastMid = below+n, bin, mid
	}
	return Position{max(last, 0), max(last, 0), 0}
}

// Value is the number at the position.
func (p Position) Value() float64 { return centre(p.lower) + p.part*(centre(p.upper)-centre(p.lower)) }

// Below is how many of the counted values lie below the position.
func (p Position) Below(counts []float64) float64 {
	mid := func(bin int) (sum float64) {
		for _, n := range counts[:min(bin, len(counts))] {
			sum += n
		}
		if bin < len(counts) {
			sum += counts[bin] / 2
		}
		return sum
	}
	return (1-p.part)*mid(p.lower) + p.part*mid(p.upper)
}

// Add counts n more in a bin, and returns the counts, which grow as needed.
func Add(counts []int64, bin int, n int64) []int64 {
	if missing := bin + 1 - len(counts); missing > 0 {
		counts = append(counts, make([]int64, missing)...)
	}
	counts[bin] += n
	return counts
}

// Top is the largest whole number in a bin.
func Top(bin int) int64 {
	shift := max(0, bin>>precision-1)
	return int64(bin-shift<<precision+1)<<shift - 1
}
