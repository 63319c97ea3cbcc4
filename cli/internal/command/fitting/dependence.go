package fitting

import (
	"math"
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/traffic/capture"
)

// A correlation is nil where nothing varies.
type correlation struct{ r *float64 }

// pairSums add up pairs of numbers.
type pairSums struct{ n, x, y, xx, yy, xy float64 }

func (s *pairSums) add(x, y float64) {
	*s = pairSums{s.n + 1, s.x + x, s.y + y, s.xx + x*x, s.yy + y*y, s.xy + x*y}
}

func (s pairSums) correlation() correlation {
	first, second := s.n*s.xx-s.x*s.x, s.n*s.yy-s.y*s.y
	if first <= 1e-9*s.n*s.xx || second <= 1e-9*s.n*s.yy || s.n < fewPeriods {
		return correlation{}
	}
	return correlation{new((s.n*s.xy - s.x*s.y) / math.Sqrt(first*second))}
}

// betweenChannels is that of the states of a channel and the next, in the samples where both are known.
func betweenChannels(c *capture.Capture, i int) correlation {
	word := func(words []uint64, w int64) uint64 {
		if w < int64(len(words)) {
			return words[w]
		}
		return 0
	}
	count := func(word uint64) float64 { return float64(bits.OnesCount64(word)) }
	a, b := c.Channels[i], c.Channels[i+1]
	var s pairSums
	for w := range (c.Samples + 63) / 64 {
		known := bitset.Low(int(min(64, c.Samples-64*w))) &^ (word(a.Unknown, w) | word(b.Unknown, w))
		x, y := word(a.Busy, w)&known, word(b.Busy, w)&known
		s.n, s.x, s.y, s.xy = s.n+count(known), s.x+count(x), s.y+count(y), s.xy+count(x&y)
	}
	s.xx, s.yy = s.x, s.y
	return s.correlation()
}

// betweenPeriods is the strongest of four, of the logarithms of whole periods: a busy or an idle one with
// the next, and with the next of its own kind.
func betweenPeriods(c *capture.Capture, i int) (strongest correlation) {
	var sums [2][2]pairSums // by the kind of the later period, and by lag
	var last [3]float64     // the latest first
	seen := 0               // periods in a row, of which the first and the last may not be whole
	for state, length := range c.Runs(i) {
		if state == capture.Unknown {
			seen = 0
			continue
		}
		kind := 0
		if state == capture.Idle {
			kind = 1
		}
		for lag := 1; lag <= 2 && seen >= lag+2; lag++ {
			sums[kind][lag-1].add(last[0], last[lag])
		}
		last, seen = [3]float64{math.Log(float64(length)), last[0], last[1]}, seen+1
	}
	for _, s := range slices.Concat(sums[0][:], sums[1][:]) {
		if c := s.correlation(); c.r != nil && (strongest.r == nil || math.Abs(*c.r) > math.Abs(*strongest.r)) {
			strongest = c
		}
	}
	return strongest
}

func (a *Analysis) checkDependence(workers int) {
	each(len(a.channels), workers, func(i int) {
		ch := &a.channels[i]
		ch.successive = betweenPeriods(a.capture, i)
		if i+1 < len(a.channels) {
			ch.neighbour = betweenChannels(a.capture, i)
		}
	})
}
