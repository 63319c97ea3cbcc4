package regime

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A sample is the part of a capture that Baum and Welch's method sees. Each step is a symbol: the states of a group of
// channels, before and after. One chain drives each group.
type sample struct {
	tracks   [][]int32
	symbols  [][]outcome
	channels int
	steps    int
}

// An outcome is what one channel did in a step.
type outcome struct {
	channel         int32
	before, changed uint8
}

// mostSteps bounds the work of one pass, over all channels.
const mostSteps = 1 << 18

// newSample takes an even selection of the stretches, if they are too long.
func newSample(s *States, stretches []Stretch, shared bool, share float64) *sample {
	const piece = 2048
	var pieces []Stretch
	total, most := 0.0, share*mostSteps/float64(len(s.Busy))
	for _, in := range stretches {
		total += float64(in.To - in.From)
	}
	owed := 0.0
	for _, in := range stretches {
		length := in.To - in.From
		if total > most {
			length = min(piece, max(64, int64(most/8)))
		}
		for from := in.From; from < in.To; from += length {
			part := Stretch{from, min(from+length, in.To)}
			owed += float64(part.To-part.From) * min(1, most/total)
			if owed > 0 {
				pieces, owed = append(pieces, part), owed-float64(part.To-part.From)
			}
		}
	}
	x, size := &sample{channels: len(s.Busy)}, 1
	if shared {
		size = len(s.Busy)
	}
	for first := 0; first < len(s.Busy); first += size {
		x.addGroup(s, pieces, first, size)
	}
	return x
}

func (x *sample) addGroup(s *States, pieces []Stretch, first, size int) {
	known, key := map[string]int32{}, make([]byte, size)
	for _, in := range pieces {
		track := make([]int32, 0, in.To-in.From)
		for t := in.From; t < in.To; t++ {
			before := (t + s.Samples - 1) % s.Samples
			for i, words := range s.Busy[first : first+size] {
				was, is := words[before>>6]>>(before&63)&1, words[t>>6]>>(t&63)&1
				key[i] = byte(was | (was^is)<<1)
			}
			symbol, ok := known[string(key)]
			if !ok {
				outcomes := make([]outcome, size)
				for i, b := range key {
					outcomes[i] = outcome{int32(first + i), b & 1, b >> 1}
				}
				symbol, x.symbols = int32(len(x.symbols)), append(x.symbols, outcomes)
				known[string(key)] = symbol
			}
			track = append(track, symbol)
		}
		x.tracks, x.steps = append(x.tracks, track), x.steps+len(track)
	}
}

// emissions gives each symbol's chance in each regime, over the largest of them, and the logarithm of that.
func (x *sample) emissions(c *Chain) (chances [][]float64, logScales []float64) {
	const least = 1e-9 // No step may be impossible, or a poor start could not recover.
	regimes := len(c.Next)
	logs := matrix(4*x.channels, regimes)
	for channel := range x.channels {
		start, stop := c.Chances(channel)
		for k := range regimes {
			for before, chance := range [...]float64{start[k], stop[k]} {
				logs[4*channel+2*before][k] = math.Log(max(1-chance, least))
				logs[4*channel+2*before+1][k] = math.Log(max(chance, least))
			}
		}
	}
	chances = matrix(len(x.symbols), regimes)
	for i, outcomes := range x.symbols {
		for _, o := range outcomes {
			floats.Add(chances[i], logs[4*int(o.channel)+int(2*o.before+o.changed)])
		}
		most := floats.Max(chances[i])
		for k, v := range chances[i] {
			chances[i][k] = math.Exp(max(v-most, -200))
		}
		logScales = append(logScales, most)
	}
	return chances, logScales
}

// A pass holds the expected counts of one forward and backward pass.
type pass struct {
	moves, visits [][]float64 // by two regimes; by symbol and regime
	logLikelihood float64
}

// expect runs a pass. If see is set, it gets the chances of the regimes at each step.
func (x *sample) expect(c *Chain, see func(track, step int, chances []float64)) pass {
	regimes := len(c.Next)
	emit, logScales := x.emissions(c)
	p := pass{moves: matrix(regimes, regimes), visits: matrix(len(x.symbols), regimes)}
	var forward []float64
	back, ahead, now := make([]float64, regimes), make([]float64, regimes), make([]float64, regimes)
	shares := c.Shares()
	floats.AddConst(1e-9, shares)
	for number, track := range x.tracks {
		forward = append(append(forward[:0], shares...), make([]float64, len(track)*regimes)...)
		scales, product := make([]float64, len(track)), 1.0
		for t, symbol := range track {
			from, to, sum := forward[t*regimes:][:regimes], forward[(t+1)*regimes:][:regimes], 0.0
			for i, row := range c.Next {
				for j, chance := range row[:len(to)] {
					to[j] += from[i] * chance
				}
			}
			for j, chance := range emit[symbol] {
				to[j] *= chance
				sum += to[j]
			}
			scales[t] = 1 / sum
			for j := range to {
				to[j] = to[j]*scales[t] + 1e-100 // Denormal numbers are slow.
			}
			product *= sum
			p.logLikelihood += logScales[symbol]
			if product < 1e-100 || t == len(track)-1 {
				p.logLikelihood, product = p.logLikelihood+math.Log(product), 1
			}
		}
		for j := range back {
			back[j] = 1
		}
		for t := len(track) - 1; t >= 0; t-- {
			from, to := forward[t*regimes:][:regimes], forward[(t+1)*regimes:][:regimes]
			visits, chances := p.visits[track[t]], emit[track[t]]
			for j := range back {
				now[j] = to[j] * back[j]
				visits[j] += now[j]
				ahead[j] = chances[j]*back[j]*scales[t] + 1e-100
			}
			if see != nil {
				see(number, t, now)
			}
			for i, row := range c.Next {
				sum, moves := 0.0, p.moves[i][:len(ahead)]
				for j, chance := range row[:len(ahead)] {
					sum += chance * ahead[j]
					moves[j] += from[i] * ahead[j]
				}
				back[i] = sum
			}
		}
	}
	return p
}

// improve runs the method for at most that many passes, and returns the chain with its log-likelihood before the last.
func (x *sample) improve(c *Chain, passes int) (*Chain, float64) {
	last := math.Inf(-1)
	for range passes {
		p := x.expect(c, nil)
		if !(p.logLikelihood > last+0.01) {
			break
		}
		last, c = p.logLikelihood, x.maximise(c, p)
	}
	return c, last
}

func (x *sample) maximise(old *Chain, p pass) *Chain {
	regimes := len(old.Next)
	c := &Chain{Next: p.moves, Start: matrix(regimes, x.channels), Stop: matrix(regimes, x.channels), Shared: old.Shared}
	for k, row := range c.Next {
		floats.Mul(row, old.Next[k])
		floats.AddConst(1e-12, row)
		floats.Scale(1/floats.Sum(row), row)
		counts := make([]flips, x.channels)
		for symbol, outcomes := range x.symbols {
			for _, o := range outcomes {
				counts[o.channel][o.before][o.changed] += p.visits[symbol][k]
			}
		}
		for channel := range counts {
			c.Start[k][channel], c.Stop[k][channel] = counts[channel].chance(0), counts[channel].chance(1)
		}
	}
	return c
}

// Path gives the likeliest regime at that many instants, evenly spread. If the chain is not shared, it is that of channel 0.
func (c *Chain) Path(s *States, instants int64) (regimes []int) {
	const reach = 256 // samples to each side that bear on an instant
	if !c.Shared {
		s = &States{Busy: s.Busy[:1], Samples: s.Samples}
	}
	x, near := &sample{channels: len(s.Busy)}, []Stretch{}
	blocks := s.Blocks(instants)
	for _, b := range blocks {
		near = append(near, Stretch{max(0, b.From-reach), min(s.Samples, b.From+reach)})
	}
	x.addGroup(s, near, 0, len(s.Busy))
	regimes = make([]int, instants)
	x.expect(c, func(track, step int, chances []float64) {
		if near[track].From+int64(step) == blocks[track].From {
			regimes[track] = floats.MaxIdx(chances)
		}
	})
	return regimes
}
