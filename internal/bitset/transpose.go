package bitset

import "math/bits"

// Transpose turns one word per member, with a bit for each of 64 instants, into
// 64 sets, one per instant. The sets lie end to end in dst, which must hold
// 64·Words(len(src)) words.
func Transpose(dst, src []uint64) {
	stride := Words(len(src))
	if stride == 1 {
		square := (*[64]uint64)(dst)
		if transposedFew(square, src) {
			return
		}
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
	// Written out, so that each round is compiled with its own constants.
	swapBlocks(a, size, 32, 0x00000000ffffffff)
	swapBlocks(a, size, 16, 0x0000ffff0000ffff)
	swapBlocks(a, size, 8, 0x00ff00ff00ff00ff)
	swapBlocks(a, size, 4, 0x0f0f0f0f0f0f0f0f)
	swapBlocks(a, size, 2, 0x3333333333333333)
	swapBlocks(a, size, 1, 0x5555555555555555)
	// Each word now holds 64/size of the results.
	for at, keep := 64-size, Low(size); at >= 0 && size < 64; at -= size {
		for i, x := range a[:size] {
			a[(at+i)&63] = x >> (at & 63) & keep
		}
	}
}

// swapBlocks exchanges the j×j blocks that lie off the diagonal.
func swapBlocks(a *[64]uint64, size, j int, mask uint64) {
	for k := 0; k+j < size; k = (k + j + 1) &^ j {
		low, high := &a[k&63], &a[(k+j)&63]
		t := (*low>>j ^ *high) & mask
		*low, *high = *low^t<<j, *high^t
	}
}
