package nodes

import (
	"math"
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/root"
	"github.com/osasim/osasim/internal/voting"
)

// rareEvents estimates small chances by importance sampling, in rounds of its own beside the real ones.
//
// Each event is that enough of a group's reports go one way. All reports have their odds of that raised by one factor,
// until half of the rounds end in the event. It counts with the likelihood ratio of the reports up to the one
// that settles it.
type rareEvents struct {
	Sensing
	stream *random.Stream
	tilts  [][voting.Rares]*tilt // by group
}

// A tilt is one event in one group.
type tilt struct {
	needed  int
	coins   []*random.Coin // by voter; one if they are equal
	weights []float64      // by the voter that settles it
}

func newRareEvents(s Sensing, groups []group, seed string) *rareEvents {
	r := &rareEvents{Sensing: s, stream: random.New(seed, "rare"), tilts: make([][voting.Rares]*tilt, len(groups))}
	for i, g := range groups {
		if last := &groups[max(0, i-1)]; i > 0 && g.voters == last.voters && slices.Equal(g.chances, last.chances) {
			r.tilts[i] = r.tilts[i-1]
			continue
		}
		for event, guess := range s.Internal.Guesses {
			if guess > 0 && s.Energy == nil {
				r.tilts[i][event] = r.newTilt(&g, voting.Rare(event), guess)
			}
		}
	}
	return r
}

// received is the chance that a report arrives one way, given that of the node's decision.
func (r *rareEvents) received(decision float64) float64 {
	return decision*(1-r.ReportError) + (1-decision)*r.ReportError
}

func (r *rareEvents) newTilt(g *group, event voting.Rare, unit float64) *tilt {
	t := &tilt{needed: g.kappa, weights: make([]float64, g.voters)}
	if event == voting.RareMisses {
		t.needed = g.voters - g.kappa + 1
	}
	var chances []float64
	for _, v := range g.chances {
		decided := [...]float64{voting.RareAlarms: v.Alarm, voting.RareHits: v.Hit, voting.RareMisses: v.Miss}
		chances = append(chances, r.received(decided[event]))
	}
	tilted := func(p, factor float64) float64 { return p * factor / (1 - p + p*factor) }
	logFactor := root.Find(func(logFactor float64) (excess float64) {
		for _, p := range chances {
			excess += tilted(p, math.Exp(logFactor)) / float64(len(chances))
		}
		return excess - float64(t.needed)/float64(g.voters+1)
	}, 0, 700)
	factor, logWeight := math.Exp(logFactor), -float64(t.needed)*logFactor-math.Log(unit)
	for i := range t.weights {
		p := chances[i%len(chances)]
		logWeight += math.Log(1 - p + p*factor)
		if i < len(chances) {
			t.coins = append(t.coins, random.NewCoin(tilted(p, factor)))
		}
		t.weights[i] = math.Exp(min(logWeight, 700))
	}
	return t
}

// sample runs rounds for all channels of the i-th group.
func (r *rareEvents) sample(i int, g *group, rounds int, sums *voting.SensingCounts) {
	sums.RareTrials += float64(rounds)
	if r.Energy != nil {
		voices := float64(g.nodes / g.voters)
		noise := newNoiseTail(voices*float64(r.Energy.Samples), voices*r.Energy.Threshold/2)
		for range g.channels * rounds {
			sums.RareWeight[voting.RareAlarms] += r.sampleEnergies(g, noise) / float64(g.channels)
		}
	}
	for event, t := range r.tilts[i] {
		for left := g.channels * rounds; t != nil && left > 0; left -= 64 {
			sums.RareWeight[event] += t.sample(r.stream, bitset.Low(min(left, 64))) / float64(g.channels)
		}
	}
}

func (t *tilt) sample(s *random.Stream, lanes uint64) (weight float64) {
	var b ballot
	b.start(len(t.weights), t.needed, lanes)
	for i := 0; b.open != 0; i++ {
		before := b.busy
		b.count([]uint64{t.coins[min(i, len(t.coins)-1)].Toss(s)})
		weight += t.weights[i] * float64(bits.OnesCount64(b.busy^before))
	}
	return weight
}

// sampleEnergies runs one round without a PU. Each voter's chance of a one is itself estimated from
// drawn energies, without bias and apart from the others', so their product is unbiased too.
func (r *rareEvents) sampleEnergies(g *group, noise noiseTail) float64 {
	ones, zeros, tilted := 0, 0, float64(g.kappa)/float64(g.voters+1)
	for ones < g.kappa && ones+zeros < g.voters {
		if r.stream.Float64() < tilted {
			ones++
		} else {
			zeros++
		}
	}
	if ones < g.kappa {
		return 0
	}
	draws := 1 + g.kappa/8 // The noise of the factors adds up.
	weight, exponent := 1/r.Internal.Guesses[voting.RareAlarms], 0
	for voter := range ones + zeros {
		chance := r.received(noise.above(r.stream, draws))
		if voter < ones {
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
