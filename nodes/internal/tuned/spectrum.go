package tuned

import (
	"iter"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// The spectrum is what all nodes know of the channels.
type spectrum struct {
	channels int
	words    int // that are in use, of each set

	data, held channelSet
	busy       channelSet // the verdict of the last sensing round
}

func newSpectrum(channels int, control Control) spectrum {
	s := spectrum{channels: channels, words: bitset.Words(channels)}
	for c := range channels {
		if c > 0 || control == HCC {
			s.data.flip(c)
		}
	}
	return s
}

// hear takes the round-th of the sets that lie end to end.
func (s *spectrum) hear(sets []uint64, round int) {
	if s.words == 1 {
		s.busy[0] = sets[round]
	} else {
		copy(s.busy[:s.words], sets[round*s.words:])
	}
}

// preempted yields the held channels that are declared busy.
func (s *spectrum) preempted() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w := range s.words {
			for hit := *s.held.word(w) & *s.busy.word(w); hit != 0; hit &= hit - 1 {
				if !yield(lowestIn(w, hit)) {
					return
				}
			}
		}
	}
}

// listVacant lists the unheld data channels that are declared free.
func (s *spectrum) listVacant(l *shortlist) { s.listUnheldOutside(&s.busy, l) }

// listUnheld lists the unheld data channels.
func (s *spectrum) listUnheld(l *shortlist) { s.listUnheldOutside(&s.held, l) }

func (s *spectrum) listUnheldOutside(except *channelSet, l *shortlist) {
	count := 0
	for w := range s.words {
		word := *s.data.word(w) &^ (*s.held.word(w) | *except.word(w))
		*l.set.word(w), count = word, count+bits.OnesCount64(word)
	}
	l.count = count
}

// heldAmong counts the held channels in a set.
func (s *spectrum) heldAmong(set bitset.Set) (count int) {
	for w, word := range set {
		count += bits.OnesCount64(*s.held.word(w) & word)
	}
	return count
}
