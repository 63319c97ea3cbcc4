package policy

import (
	"math"
	"math/bits"
	"slices"
)

// hazards learn how likely an idle period is to end, by channel and by age. Ages fall into four bins an octave.
//
// Each channel's hazard is the pooled one, times a factor of its own, times one for the bin. A factor is drawn
// toward 1 as far as the differences could be chance (empirical Bayes), so that equal channels pool all they have seen.
type hazards struct {
	Network
	learned
}

type learned struct {
	// These fade with time. The first three are by bin, then channel.
	Ends, Rounds []float32
	Chance       []uint32  // the bits of a float32, which sort as it does
	Blips        []float32 // by channel: busy verdicts that were too few in a row to end the period
	Counted      []int64   // by channel: the age up to which Rounds has its period
	Bins         int
	Due          int // rounds until the next fit
}

func newHazards(n Network) hazards {
	h := hazards{n, learned{Blips: make([]float32, n.Channels), Counted: make([]int64, n.Channels)}}
	h.Due = h.period()
	h.cover(1)
	return h
}

func (h *hazards) period() int { return max(256, 2*h.History) }

var youngBins = func() (table [1024]uint8) {
	for age := range table {
		shift := max(0, bits.Len(uint(age))-3)
		table[age] = uint8(4*shift + age>>shift)
	}
	return table
}()

func binOf(age int64) (bin int) {
	for ; uint64(age) >= uint64(len(youngBins)); age >>= 7 {
		bin += 4 * 7
	}
	return bin + int(youngBins[age])
}

func firstAge(bin int) int64 {
	if bin < 4 {
		return int64(bin)
	}
	return int64(4+bin%4) << (bin/4 - 1)
}

func (h *hazards) cover(bin int) {
	for ; h.Bins <= bin; h.Bins++ {
		h.Ends, h.Rounds = append(h.Ends, make([]float32, h.Channels)...), append(h.Rounds,
			make([]float32, h.Channels)...)
		if h.Bins == 0 {
			h.Chance = make([]uint32, h.Channels)
		} else {
			h.Chance = append(h.Chance, h.Chance[len(h.Chance)-h.Channels:]...)
		}
	}
}

// survive notes that a channel's period has lasted to an age.
func (h *hazards) survive(channel int, age int64) {
	h.cover(binOf(max(age, 0)))
	for from, bin := h.Counted[channel]+1, binOf(h.Counted[channel]+1); from <= age; bin++ {
		next := min(firstAge(bin+1), age+1)
		h.Rounds[bin*h.Channels+channel] += float32(next - from)
		from = next
	}
	h.Counted[channel] = max(h.Counted[channel], age)
}

func (h *hazards) end(channel int, age int64) {
	h.survive(channel, age)
	h.Ends[binOf(age)*h.Channels+channel]++
	h.Counted[channel] = 0
}

// A spread measures how far some counts lie from what was expected, beyond chance.
type spread struct{ excess, squares float32 }

// The conversions keep a compiler from fusing operations, which would change the digits on some machines.
func (s *spread) add(seen, expected float32) {
	s.excess += float32((seen-expected)*(seen-expected)) - float32(fadedNoise*expected)
	s.squares += float32(expected * expected)
}

// factor is seen over expected, drawn toward 1.
func (s spread) factor(seen, expected float32) float32 {
	variance := max(s.excess, 0) / (fadedNoise*s.squares + 1e-20)
	return (1 + float32(variance*seen)) / (1 + float32(variance*expected))
}

const (
	// fade is what each fit leaves of the counts. They are then worth about 16 times mac.history.
	fade = 0.78
	// fadedNoise is the variance of a fading count over its mean, which is 1/(1 + fade), with a margin.
	fadedNoise = 0.7
)

func (h *hazards) row(values []float32, bin int) []float32 {
	return values[bin*h.Channels:][:h.Channels]
}

// pooled gives each bin's hazard over all channels. A bin with little to show follows the one before.
func (h *hazards) pooled(factors []float32) []float32 {
	pooled := make([]float32, h.Bins)
	pooled[0] = float32(1 / (1 + h.Packet))
	for bin := 1; bin < h.Bins; bin++ {
		var ends, rounds float32
		for c, r := range h.row(h.Rounds, bin) {
			ends, rounds = ends+h.Ends[bin*h.Channels+c], rounds+float32(r*factors[c])
		}
		prior := min(1/pooled[bin-1], 4*float32(firstAge(bin+1)-firstAge(bin)))
		pooled[bin] = max((ends+float32(pooled[bin-1]*prior))/(rounds+prior), 1e-12)
	}
	return pooled
}

// shrunk gives each channel's factor.
func shrunk(seen, expected []float32) []float32 {
	var s spread
	for c := range seen {
		s.add(seen[c], expected[c])
	}
	factors := make([]float32, len(seen))
	for c := range seen {
		factors[c] = s.factor(seen[c], expected[c])
	}
	return factors
}

// factors gives each channel's factor on the pooled hazards, and its blips per idle round.
func (h *hazards) factors() (own, blips []float32) {
	ends, expected, rounds := make([]float32, h.Channels), make([]float32, h.Channels), make([]float32, h.Channels)
	for bin, hazard := range h.pooled(slices.Repeat([]float32{1}, h.Channels)) {
		for c, r := range h.row(h.Rounds, bin) {
			ends[c], expected[c], rounds[c] = ends[c]+h.Ends[bin*h.Channels+c], expected[c]+
				float32(hazard*r), rounds[c]+r
		}
	}
	allBlips, allRounds := float32(0), float32(1)
	for c := range rounds {
		allBlips, allRounds = allBlips+h.Blips[c], allRounds+rounds[c]
	}
	for c := range rounds {
		rounds[c] *= allBlips / allRounds
	}
	blips = shrunk(h.Blips, rounds)
	for c := range blips {
		blips[c] *= allBlips / allRounds
		if h.Pauses {
			blips[c] /= float32(max(1, h.Packet)) // A blip then costs a round, and not the packet.
		}
	}
	return shrunk(ends, expected), blips
}

// refit works out, from the oldest age down, the chance that a geometric packet ends before the period does.
func (h *hazards) refit() {
	own, blips := h.factors()
	pooled, finish := h.pooled(own), float32(1/max(1, h.Packet))
	var s spread
	for bin, hazard := range pooled {
		for c, r := range h.row(h.Rounds, bin) {
			s.add(h.Ends[bin*h.Channels+c], hazard*own[c]*r)
		}
	}
	later := make([]float32, h.Channels)
	for bin := h.Bins - 1; bin > 0; bin-- {
		ends, rounds, width := h.row(h.Ends, bin), h.row(h.Rounds, bin), float32(firstAge(bin+1)-firstAge(bin))
		for c := range later {
			hazard := pooled[bin] * own[c]
			hazard = min(hazard*s.factor(ends[c], hazard*rounds[c]), 0.999)
			rate := finish + blips[c] + hazard/(1-hazard)
			x := float32(rate * width)
			if value := finish / rate; bin == h.Bins-1 {
				later[c] = value
			} else {
				later[c] = value + (later[c]-value)/(1+x+float32(x*x/2))
			}
			h.Chance[bin*h.Channels+c] = math.Float32bits(later[c])
			ends[c], rounds[c] = faded(ends[c]), faded(rounds[c])
		}
	}
	for c, n := range h.Blips {
		h.Blips[c] = faded(n)
	}
	h.Due = h.period()
}

// faded stops short of subnormal numbers, which are slow.
func faded(count float32) float32 {
	if count < 1e-6 {
		return 0
	}
	return count * fade
}
