package batchmeans

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A series is the two sums of a ratio in each cell, replica after replica.
type series struct {
	replicas int
	num, den []float64
}

func (s series) perReplica() int { return len(s.num) / s.replicas }

func (s series) ratio() float64 { return floats.Sum(s.num) / floats.Sum(s.den) }

// residuals joins each replica's cells into that many batches, as equal as can
// be, and returns num − ratio·den for each. Their variance gives that of the ratio.
func (s series) residuals(batches int) []float64 {
	n, ratio := s.perReplica(), s.ratio()
	out := make([]float64, 0, batches*s.replicas)
	for first := 0; first < len(s.num); first += n {
		for b := range batches {
			var num, den float64
			for i := first + b*n/batches; i < first+(b+1)*n/batches; i++ {
				num, den = num+s.num[i], den+s.den[i]
			}
			z := num - ratio*den
			if math.Abs(z) <= 1e-13*math.Abs(num) {
				z = 0 // Rounding in a constant series would look correlated.
			}
			out = append(out, z)
		}
	}
	return out
}

// join appends to sums the values of each replica's cells, joined into that many batches.
func (s series) join(sums, values []float64, batches int) []float64 {
	n := s.perReplica()
	for first := 0; first < len(values); first += n {
		for b := range batches {
			sum := 0.0
			for _, x := range values[first+b*n/batches : first+(b+1)*n/batches] {
				sum += x
			}
			sums = append(sums, sum)
		}
	}
	return sums
}

// correlation is that of neighbouring batches of one replica. It is taken about
// the mean of all replicas, so replicas that stay apart show as correlation too.
func (s series) correlation(batches int) float64 {
	z := s.residuals(batches)
	squares := floats.Dot(z, z)
	if squares == 0 || batches < 2 {
		return 0
	}
	products := 0.0
	for first := 0; first < len(z); first += batches {
		products += floats.Dot(z[first:first+batches-1], z[first+1:first+batches])
	}
	// The two corrections are for the missing pairs and for the estimated mean.
	return min(1, products/squares*float64(batches)/float64(batches-1)+1/float64(len(z)))
}

// fixedBatches is the classical method, with that many batches in each replica.
func (s series) fixedBatches(batches int) Interval {
	z := s.residuals(batches)
	k := float64(len(z))
	v := Interval{Estimate: s.ratio(), Batches: len(z)}
	if k > 1 {
		v.StdErr = math.Sqrt(floats.Dot(z, z)*k/(k-1)) / floats.Sum(s.den)
	}
	v.fine = v.StdErr
	return v
}

const (
	// Pieces of a series count as nearly independent up to this correlation.
	maxCorrelation = 0.3
	// A batch is this many such pieces, or more.
	piecesPerBatch = 4
	// It takes this many pieces to see whether they are correlated.
	minPieces = 64
	// More batches than this gain nothing, and shorter ones are less normal.
	maxBatches = 64
)

// automatic chooses the batches. A piece is at least minCells long. It returns
// how many times longer the series should be, or 0 if it is long enough.
func (s series) automatic(minCells float64) (v Interval, shortfall float64) {
	n := s.perReplica()
	pieces := max(1, min(n, int(float64(n)/minCells)))
	rho := s.correlation(pieces)
	// Each try is a chance to pass by luck, so the later ones need more pieces.
	for rho > maxCorrelation && pieces >= 4 && pieces/2*s.replicas >= 2*minPieces {
		pieces /= 2
		rho = s.correlation(pieces)
	}
	enough := max(minPieces, 2*float64(s.replicas))
	if have := min(float64(pieces), float64(n)/minCells) * float64(s.replicas); have < enough {
		shortfall = enough / have
	}
	if rho > maxCorrelation {
		shortfall = max(shortfall, 1) * lengthening(rho)
	}

	batches := min(pieces/piecesPerBatch, maxBatches/s.replicas)
	if shortfall > 0 {
		// Few long batches give the most honest interval that is to be had.
		batches = min(pieces/piecesPerBatch, int(minPieces/piecesPerBatch/shortfall)/s.replicas)
	}
	batches = min(n, max(batches, (3+s.replicas)/s.replicas))
	v = s.fixedBatches(batches)
	if len(s.num) < 16 {
		return v, shortfall // Too few cells to estimate any correction from.
	}
	floor, byPiece := 0.0, s.fixedBatches(pieces).StdErr
	if rho > maxCorrelation { // What a first-order autoregression would give.
		floor = byPiece * math.Sqrt((1+min(rho, 0.99))/(1-min(rho, 0.99)))
	}
	// What correlation is left between pieces leaks across the ends of a batch.
	rho = max(0, min(rho, 0.5))
	leak := func(pieces float64) float64 { return math.Sqrt((1 + 2*rho) / (1 + 2*rho*(1-1/pieces))) }
	if batches > 1 {
		v.StdErr *= leak(max(1, float64(pieces)/float64(batches)))
	}
	v.StdErr, v.fine = max(v.StdErr, floor), byPiece*leak(1)
	// A weak component that outlasts a replica shows little correlation, yet can hold
	// most of the variance. The replicas then differ by more than their batches
	// explain (an F test at about 2%), and only they are independent.
	if s.replicas > 1 {
		whole := s.fixedBatches(1)
		if limit := 1 + 3*math.Sqrt(2/float64(s.replicas-1)); whole.StdErr*whole.StdErr > limit*v.StdErr*v.StdErr {
			v = whole
		}
	}
	return v, shortfall
}

// lengthening guesses how much longer pieces with this correlation must be.
func lengthening(rho float64) float64 { return max(2, 2/(1-min(rho, 0.95))) }

// transient is the number of cells at the start that the MSER rule would cut from
// the mean of the replicas: the cut that leaves the least standard error.
func (s series) transient() int {
	n, ratio := s.perReplica(), s.ratio()
	var sum, squares float64
	best, least := 0, math.Inf(1)
	for cut := n - 1; cut >= 0; cut-- {
		z := 0.0
		for i := cut; i < len(s.num); i += n {
			z += s.num[i] - ratio*s.den[i]
		}
		sum, squares = sum+z, squares+z*z
		left := float64(n - cut)
		// A short end is often quiet by chance, and a cut must pay for itself.
		score := (squares - sum*sum/left) / (left * left)
		if cut == 0 {
			score *= 0.7
		}
		if 4*cut <= 3*n && score <= least {
			best, least = cut, score
		}
	}
	return best
}
