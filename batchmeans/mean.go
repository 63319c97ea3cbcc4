package batchmeans

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// Mean estimates the long-run mean of a series, after cutting off any transient
// at its start. Check Need: a series that is short for its correlation still gets
// an interval, a wide one, but it cannot be trusted.
func Mean(samples []float64, confidence float64) Interval { return Controlled(samples, confidence) }

// Controlled is [Mean] with control variates. Each control has a value for each sample,
// and a long-run mean of exactly zero: an input of the simulation less its known mean, say.
// If one is too far from zero for chance, Stray gives its number from 1, and none is used.
// It panics if a control is not as long as the samples.
func Controlled(samples []float64, confidence float64, controls ...[]float64) Interval {
	all := len(samples)
	for _, control := range controls {
		if len(control) != all {
			panic("batchmeans: a control is not as long as the samples")
		}
	}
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
	s := controlled{series: cut(samples, 2*measuredCells)}
	v, shortfall := s.automatic(1)
	if shortfall == 0 && len(controls) > 0 {
		for _, control := range controls {
			s.controls = append(s.controls, cut(control[all-len(samples):], 2*measuredCells).num)
		}
		if i := s.stray(v.Batches, make([]float64, len(controls))); i >= 0 {
			v.Stray = strconv.Itoa(i + 1)
		} else if reduced, short := s.reduce(v, 1); short == 0 {
			v = reduced
		}
	}
	v.Need = int64(math.Ceil(shortfall * float64(len(samples))))
	v.bound(confidence, false)
	return v
}
