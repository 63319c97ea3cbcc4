package bitset

import "math/bits"

// Transpose turns one word per member, with a bit for each of 64 instants, into
// 64 sets, one per instant. The sets lie end to end in dst, which must hold
// 64·Words(len(src)) words.
func Transpose(dst, src []uint64) {
	stride := Words(len(src))
	for w := range stride {
		part := src[w*64 : min(w*64+64, len(src))]
		// A few members need only the last rounds of the 64×64 transpose.
		size := 1 << bits.Len(uint(len(part)-1))
		var a [64]uint64
		copy(a[:], part)
		for round := bits.Len(uint(size)) - 2; round >= 0; round-- {
			j, mask := 1<<round, halves[round]
			for k := 0; k < size; k = (k + j + 1) &^ j {
				t := (a[k&63]>>(j&63) ^ a[(k+j)&63]) & mask
				a[(k+j)&63] ^= t
				a[k&63] ^= t << (j & 63)
			}
		}
		keep, at := Low(size), w
		for shift := 0; shift < 64; shift += size {
			for _, x := range a[:size] {
				dst[at] = x >> (shift & 63) & keep
				at += stride
			}
		}
	}
}

var halves = [6]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}
