package batchmeans

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Mean estimates the long-run mean of a series, after cutting off any transient
// at its start. Check Need: a series that is short for its correlation still gets
// an interval, a wide one, but it cannot be trusted.
func Mean(samples []float64, confidence float64) Interval {
	if len(samples) == 0 {
		return Interval{Estimate: math.NaN(), Low: math.Inf(-1), High: math.Inf(1), Need: minPieces}
	}
	cut := func(samples []float64, cells int) series {
		cells = min(cells, len(samples))
		s := series{replicas: 1, num: make([]float64, cells), den: make([]float64, cells)}
		for i := range cells {
			part := samples[i*len(samples)/cells : (i+1)*len(samples)/cells]
			s.num[i], s.den[i] = floats.Sum(part), float64(len(part))
		}
		return s
	}
	// MSER alone would also cut the large excursions of a skewed series, which
	// biases the mean low. So only a start that lies beyond all the rest is cut.
	coarse := cut(samples, pilotCells)
	if first := coarse.transient(); first > 0 {
		rest := coarse.residuals(len(coarse.num))
		if start := rest[0]; start > floats.Max(rest[first:]) || start < floats.Min(rest[first:]) {
			samples = samples[first*len(samples)/len(coarse.num):]
		}
	}
	v, shortfall := cut(samples, 2*measuredCells).automatic(1)
	v.Need = int64(math.Ceil(shortfall * float64(len(samples))))
	v.bound(confidence)
	return v
}
