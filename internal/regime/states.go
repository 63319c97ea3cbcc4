package regime

import (
	"math/bits"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/bitset"
)

// States are a capture, with a bit for each sample in which a channel is busy.
type States struct {
	Busy    []bitset.Set // by channel
	Samples int64
}

// A Stretch is the samples from one up to another.
type Stretch struct{ From, To int64 }

// each shows the words of a stretch, with a mask of the samples that lie in it.
func (s Stretch) each(see func(w int64, mask uint64)) {
	for at := s.From; at < s.To; {
		n := min(64-at&63, s.To-at)
		see(at>>6, bitset.Low(int(n))<<(at&63))
		at += n
	}
}

// Activity is the share of a stretch in which a channel is busy.
func (s *States) Activity(channel int, in Stretch) float64 {
	busy, words := 0, s.Busy[channel]
	in.each(func(w int64, mask uint64) { busy += bits.OnesCount64(words[w] & mask) })
	return float64(busy) / float64(in.To-in.From)
}

// BandActivity is the mean over all channels.
func (s *States) BandActivity(in Stretch) (mean float64) {
	for c := range s.Busy {
		mean += s.Activity(c, in) / float64(len(s.Busy))
	}
	return mean
}

// flips count samples by the state before them, and by whether it changed.
type flips [2][2]float64

// count adds a stretch. The capture is a loop, as it is in a replay.
func (f *flips) count(s *States, channel int, in Stretch) {
	words := s.Busy[channel]
	in.each(func(w int64, mask uint64) {
		before := words[w] << 1
		if w > 0 {
			before |= words[w-1] >> 63
		} else if words.Has(int(s.Samples - 1)) {
			before |= 1
		}
		changed := before ^ words[w]
		f[0][0] += float64(bits.OnesCount64(mask &^ before &^ changed))
		f[0][1] += float64(bits.OnesCount64(mask &^ before & changed))
		f[1][0] += float64(bits.OnesCount64(mask & before &^ changed))
		f[1][1] += float64(bits.OnesCount64(mask & before & changed))
	})
}

// chance is that of leaving a state. One that was never seen is left at once.
func (f *flips) chance(state int) float64 {
	if seen := f[state][0] + f[state][1]; seen > 1e-9 {
		return f[state][1] / seen
	}
	return 1
}

// Blocks cuts the capture into that many equal stretches.
func (s *States) Blocks(count int64) []Stretch {
	blocks := make([]Stretch, count)
	for i := range count {
		blocks[i] = Stretch{i * s.Samples / count, (i + 1) * s.Samples / count}
	}
	return blocks
}

// Windows are the lengths at which Variances are worth comparing: powers of 4 that fit in eight times.
func (s *States) Windows() (lengths []int64) {
	for length := int64(1); length == 1 || 8*length <= s.Samples; length *= 4 {
		lengths = append(lengths, length)
	}
	return lengths
}

// Variances gives that of the band's activity in windows of each length, from an even selection of them.
func (s *States) Variances(windows []int64) (list []float64) {
	for _, length := range windows {
		count := min(2*s.Samples/length-1, max(64, 16384/int64(len(s.Busy))))
		activities := make([]float64, count)
		for i := range count {
			from := int64(float64(i) / float64(max(1, count-1)) * float64(s.Samples-length))
			activities[i] = s.BandActivity(Stretch{from, from + length})
		}
		list = append(list, stat.PopVariance(activities, nil))
	}
	return list
}
