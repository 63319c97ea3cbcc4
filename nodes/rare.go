package nodes

import (
	"math"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/random"
)

// rareAlarms estimates the chance of a false alarm by importance sampling, in rounds of
// its own beside the real ones. Each report is a one about κ times in n, so that half of
// the rounds end in an alarm. An alarm counts with the likelihood ratio of the reports up
// to the one that settles it.
type rareAlarms struct {
	Sensing
	stream *random.Stream
	noise  noiseTail // if energies are drawn
}

func newRareAlarms(s Sensing, seed string) *rareAlarms {
	r := &rareAlarms{Sensing: s, stream: random.New(seed, "rare alarms")}
	if s.Energy != nil {
		r.noise = newNoiseTail(float64(s.Energy.Samples), s.Energy.Threshold/2)
	}
	return r
}

// received is the chance that a report arrives as a one, given that of the node's decision.
func (r *rareAlarms) received(decision float64) float64 {
	return decision*(1-r.ReportError) + (1-decision)*r.ReportError
}

// sample runs that many rounds of a group of nodes, and returns the weight of their alarms.
func (r *rareAlarms) sample(nodes, rounds int) (weight float64) {
	tilted := float64(r.Kappa) / float64(nodes+1)
	if r.Energy != nil {
		for range rounds {
			weight += r.sampleEnergies(nodes, tilted)
		}
		return weight
	}
	chance := r.received(r.Alarm)
	// The weight of an alarm at the κ-th report, and the factor for each zero before it.
	first := float64(r.Kappa)*math.Log(chance/tilted) - math.Log(r.Internal.RareAlarms)
	zero := math.Log1p(-chance) - math.Log1p(-tilted)
	coin := random.NewCoin(tilted)
	var alarms [64]int // by the report that settles them, while those are few
	for ; rounds > 0; rounds -= 64 {
		var ones countdown
		ones.reset(r.Kappa)
		for open, report := bitset.Low(min(rounds, 64)), 1; open != 0 && report <= nodes; report++ {
			settled := ones.tick(coin.Toss(r.stream) & open)
			if open &^= settled; settled == 0 {
				continue
			}
			if zeros := report - r.Kappa; zeros < len(alarms) {
				alarms[zeros] += bits.OnesCount64(settled)
			} else {
				weight += float64(bits.OnesCount64(settled)) * math.Exp(first+float64(zeros)*zero)
			}
		}
	}
	for zeros, count := range alarms {
		if count > 0 {
			weight += float64(count) * math.Exp(first+float64(zeros)*zero)
		}
	}
	return weight
}

// sampleEnergies runs one round. Each node's chance of a one is itself estimated from
// drawn energies, without bias and apart from the others', so their product is unbiased too.
func (r *rareAlarms) sampleEnergies(nodes int, tilted float64) float64 {
	ones, zeros := 0, 0
	for ones < r.Kappa && ones+zeros < nodes {
		if r.stream.Float64() < tilted {
			ones++
		} else {
			zeros++
		}
	}
	if ones < r.Kappa {
		return 0
	}
	draws := 1 + r.Kappa/8 // The noise of the factors adds up.
	weight, exponent := 1/r.Internal.RareAlarms, 0
	for node := range ones + zeros {
		chance := r.received(r.noise.above(r.stream, draws))
		if node < ones {
			weight *= chance / tilted
		} else {
			weight *= (1 - chance) / (1 - tilted)
		}
		fraction, shift := math.Frexp(weight) // Long products would leave the range of a float64.
		weight, exponent = fraction, exponent+shift
	}
	return math.Ldexp(weight, exponent)
}

// A noiseTail draws half the energy of noise, which is Gamma(ε), on the side of the
// threshold that lies away from its mode. An exponential law stands in for that tail.
type noiseTail struct {
	shape, threshold float64
	step             float64 // mean distance from the threshold; negative if the draws lie below it
	density          float64 // of the gamma law at the threshold
}

func newNoiseTail(shape, threshold float64) noiseTail {
	if threshold <= 0 {
		return noiseTail{shape: 1, threshold: 1, step: -1}
	}
	slope, curvature := 1-(shape-1)/threshold, (shape-1)/(threshold*threshold)
	rate := (math.Abs(slope) + math.Sqrt(slope*slope+4*curvature)) / 2 // Robert's rate for a normal tail
	if slope >= 0 {
		rate = min(rate, 1) // The far tail falls no faster.
	}
	logGamma, _ := math.Lgamma(shape)
	return noiseTail{
		shape: shape, threshold: threshold, step: math.Copysign(1/rate, slope),
		density: math.Exp((shape-1)*math.Log(threshold) - threshold - logGamma),
	}
}

// above is an unbiased estimate of the chance that noise exceeds the threshold.
func (t noiseTail) above(s *random.Stream, draws int) float64 {
	sum := 0.0
	for range draws {
		unit := s.ExpFloat64()
		if distance := unit * t.step; distance > -t.threshold {
			sum += math.Exp((t.shape-1)*math.Log1p(distance/t.threshold) - distance + unit)
		}
	}
	tail := t.density * math.Abs(t.step) * sum / float64(draws)
	if t.step < 0 {
		return 1 - tail
	}
	return tail
}
