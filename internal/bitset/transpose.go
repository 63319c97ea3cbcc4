package bitset

import "math/bits"

// Transpose turns one word per member, with a bit for each of 64 instants, into
// 64 sets, one per instant. The sets lie end to end in dst, which must hold
// 64·Words(len(src)) words.
func Transpose(dst, src []uint64) {
	stride := Words(len(src))
	if stride == 1 {
		square := (*[64]uint64)(dst)
		// A few members need only the last rounds of the 64×64 transpose.
		size := max(4, 1<<bits.Len(uint(len(src)-1)))
		clear(square[copy(square[:], src):size])
		turn(square, size)
		return
	}
	var square [64]uint64
	for w := range stride {
		clear(square[copy(square[:], src[w*64:]):])
		turn(&square, 64)
		at := w
		for i := range square {
			dst[at], at = square[i], at+stride
		}
	}
}

// turnPortably transposes a square whose words are 0 from the size-th on, whatever they hold. The size is 4,
// 8, … or 64.
func turnPortably(a *[64]uint64, size int) {
	for round := bits.Len(uint(size)) - 2; round >= 0; round-- {
		j, mask := 1<<round, halves[round]
		for k := 0; k < size; k = (k + j + 1) &^ j {
			t := (a[k&63]>>(j&63) ^ a[(k+j)&63]) & mask
			a[(k+j)&63] ^= t
			a[k&63] ^= t << (j & 63)
		}
	}
	for i, keep := 0, Low(size); i < size && size < 64; i++ {
		for at, x := i, a[i&63]; at < 64; at, x = at+size, x>>(size&63) {
			a[at&63] = x & keep
		}
	}
}

var halves = [6]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}
