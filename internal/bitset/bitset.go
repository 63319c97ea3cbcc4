// Package bitset holds sets of small integers as machine words.
package bitset

import "math/bits"

// A Set has bit i%64 of word i/64 set when it contains i.
type Set []uint64

// Words is the length of a set of 0 to n−1.
func Words(n int) int { return (n + 63) / 64 }

// Has reports whether i is in the set.
func (s Set) Has(i int) bool { return s[i>>6]>>(i&63)&1 != 0 }

// Add puts i in the set.
func (s Set) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// Low is the word whose n lowest bits are set, for n from 0 to 64.
func Low(n int) uint64 { return 1<<uint(n) - 1 }

// Take removes the k-th smallest member, counted from 0, and returns it.
func (s Set) Take(k int) int {
	w := 0
	for ; w < len(s)-1; w++ {
		n := bits.OnesCount64(s[w])
		if k < n {
			break
		}
		k -= n
	}
	i := nth(s[w], uint64(k))
	s[w] &^= 1 << (i & 63)
	return w<<6 + i
}

// nth finds the k-th set bit without a branch, since k is random: running
// counts per byte find the byte, and a table finds the bit.
func nth(x, k uint64) int {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	c := x - x>>1&0x5555555555555555
	c = c&0x3333333333333333 + c>>2&0x3333333333333333
	c = (c + c>>4) & 0x0f0f0f0f0f0f0f0f * ones
	shift := ((k*ones | tops) - c) & tops >> 7 * ones >> 53 & 56
	return int(shift) + int(nthInByte[uint8(x>>shift)][(k-c<<8>>shift)&7])
}

var nthInByte = func() (table [256][8]uint8) {
	for b := range table {
		for k, x := 0, uint8(b); x != 0; k, x = k+1, x&(x-1) {
			table[b][k] = uint8(bits.TrailingZeros8(x))
		}
	}
	return table
}()

// Nth is the place of the k-th set bit of a word, counted from 0.
func Nth(word uint64, k int) int { return nth(word, uint64(k)) & 63 }

// Count is the number of bits set in some words.
func Count(words []uint64) int { return count(words) }

func countPortably(words []uint64) (n int) {
	for _, word := range words {
		n += bits.OnesCount64(word)
	}
	return n
}

// Remove takes i out of the set.
func (s Set) Remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// AppendTo appends the members, in rising order.
func (s Set) AppendTo(list []int) []int {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			list = append(list, w<<6+bits.TrailingZeros64(word))
		}
	}
	return list
}
