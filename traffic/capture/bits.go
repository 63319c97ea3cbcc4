package capture

import (
	"math/bits"
	"runtime/debug"

	"github.com/osasim/osasim/internal/bitset"
)

// Sets of samples are words of bits, in which the missing words are zero.

func grow(set *[]uint64, words int64) {
	if missing := words - int64(len(*set)); missing > 0 {
		moves := int64(cap(*set)) < words
		// The old copies of a large set would soon outweigh it.
		*set = append(*set, make([]uint64, missing)...)
		if moves && words > 4<<20 {
			debug.FreeOSMemory()
		}
	}
}

func mark(set *[]uint64, i int64) {
	if i>>6 >= int64(len(*set)) {
		grow(set, i>>6+1)
	}
	(*set)[i>>6] |= 1 << (i & 63)
}

// fill sets or clears the samples from one up to another.
func fill(set *[]uint64, from, to int64, on bool) {
	if on && from < to {
		grow(set, (to+63)>>6)
	}
	for to = min(to, 64*int64(len(*set))); from < to; {
		n := min(64-from&63, to-from)
		if mask := bitset.Low(int(n)) << (from & 63); on {
			(*set)[from>>6] |= mask
		} else {
			(*set)[from>>6] &^= mask
		}
		from += n
	}
}

func wordOf(set []uint64, w int64) uint64 {
	if w < int64(len(set)) {
		return set[w]
	}
	return 0
}

// union adds b to a.
func union(a, b []uint64) []uint64 {
	grow(&a, int64(len(b)))
	for w, word := range b {
		a[w] |= word
	}
	return a
}

func count(set []uint64) (n int64) {
	for _, word := range set {
		n += int64(bits.OnesCount64(word))
	}
	return n
}
