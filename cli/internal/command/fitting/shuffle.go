package fitting

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/regime"
	"github.com/osasim/osasim/traffic"
	"github.com/osasim/osasim/traffic/capture"
)

// statesOf counts unknown samples as busy, as a replay does.
func statesOf(c *capture.Capture) *regime.States {
	s, words := &regime.States{Samples: c.Samples}, int(c.Samples+63)/64
	for _, ch := range c.Channels {
		busy := bitset.Set(ch.Busy)
		if len(busy) < words || ch.Unknown != nil {
			busy = make(bitset.Set, words)
			copy(busy, ch.Busy)
			for w, unknown := range ch.Unknown {
				busy[w] |= unknown
			}
		}
		s.Busy = append(s.Busy, busy)
	}
	return s
}

// record writes that many samples of a process.
func record(next func() (bool, int64), samples int64) bitset.Set {
	words := make(bitset.Set, (samples+63)/64)
	for at := int64(0); at < samples; {
		busy, length := next()
		end := min(samples, at+length)
		for ; busy && at < end; at += min(64-at&63, end-at) {
			words[at>>6] |= bitset.Low(int(min(64-at&63, end-at))) << (at & 63)
		}
		at = end
	}
	return words
}

// periodsOf lists the lengths of a channel's idle periods, and of its busy ones.
func periodsOf(words bitset.Set, samples int64) (lengths [2][]int64) {
	process, last := traffic.Replay{Busy: words, Samples: samples, Stretch: 1, FromStart: true}.Start(random.New("", "")), -1
	for left := samples; left > 0; {
		busy, length := process.Next()
		state := 0
		if busy {
			state = 1
		}
		if state != last {
			lengths[state], last = append(lengths[state], 0), state
		}
		lengths[state][len(lengths[state])-1] += length
		left -= length
	}
	return lengths
}

// independent reports whether the capture could be one of independent periods on independent channels. It holds the
// variance of the activity, in windows of each length, against that of copies whose periods are shuffled.
func independent(s *regime.States) bool {
	const copies, mostErrors, mostSamples = 30, 4.0, 1 << 23
	if int64(len(s.Busy))*s.Samples > mostSamples {
		return false // Chance then moves the answers too little to need this guard.
	}
	source, windows := rand.New(random.New("", "shuffle")), s.Windows()
	var periods [][2][]int64
	for _, words := range s.Busy {
		periods = append(periods, periodsOf(words, s.Samples))
	}
	roots := make([][]float64, len(windows))
	for range copies {
		shuffled := regime.States{Samples: s.Samples}
		for _, lengths := range periods {
			shuffled.Busy = append(shuffled.Busy, record(shuffledPeriods(lengths, source), s.Samples))
		}
		for w, v := range shuffled.Variances(windows) {
			roots[w] = append(roots[w], math.Cbrt(v)) // This root of a variance is close to normal.
		}
	}
	for w, v := range s.Variances(windows) {
		if mean, deviation := stat.MeanStdDev(roots[w], nil); math.Abs(math.Cbrt(v)-mean) > mostErrors*deviation+0.01*mean {
			return false
		}
	}
	return true
}

// shuffledPeriods plays the periods in a new order, from a random instant of their loop.
func shuffledPeriods(lengths [2][]int64, source *rand.Rand) func() (bool, int64) {
	var total int64
	for _, list := range lengths {
		source.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		for _, length := range list {
			total += length
		}
	}
	turn, skipped := 0, source.Int64N(total)
	return func() (bool, int64) {
		for {
			state, number := turn%2, turn/2%max(len(lengths[0]), len(lengths[1]))
			turn++
			if number >= len(lengths[state]) {
				continue
			}
			length := lengths[state][number] - skipped
			skipped = max(0, -length)
			if length > 0 {
				return state == 1, length
			}
		}
	}
}
