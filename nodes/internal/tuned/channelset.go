package tuned

import (
	"iter"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
)

const (
	maxChannels = boundary.MaxChannels
	maxWords    = maxChannels / 64
)

// A channelSet has the greatest size whatever the network's, and its indices are masked.
// The masks change no value, but spare the slot its bounds checks.
type channelSet [maxWords]uint64

func (s *channelSet) word(w int) *uint64 { return &s[w&(maxWords-1)] }
func (s *channelSet) has(c int) bool     { return *s.word(c >> 6)>>(c&63)&1 != 0 }
func (s *channelSet) flip(c int)         { *s.word(c >> 6) ^= 1 << (c & 63) }

// all yields the channels in the first words.
func (s *channelSet) all(words int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w := range words {
			for rest := *s.word(w); rest != 0; rest &= rest - 1 {
				if !yield(lowestIn(w, rest)) {
					return
				}
			}
		}
	}
}

// lowestIn is the lowest channel in the w-th word of a set.
func lowestIn(w int, word uint64) int { return inBounds(w<<6 + bits.TrailingZeros64(word)) }

func inBounds(channel int) int { return channel & (maxChannels - 1) }

// A shortlist is the channels that a connection may be given.
type shortlist struct {
	count int
	set   channelSet
}

// takeFirst removes the lowest channel, and returns it.
func (l *shortlist) takeFirst() int {
	w := 0
	for l.set[w] == 0 {
		w++
	}
	word := l.set[w]
	l.set[w] &= word - 1
	l.count--
	return lowestIn(w, word)
}

// take removes the k-th lowest channel, counted from 0, and returns it.
func (l *shortlist) take(k int) int {
	l.count--
	return inBounds(bitset.Set(l.set[:]).Take(k))
}

func (l *shortlist) remove(channel int) {
	l.set.flip(channel)
	l.count--
}
