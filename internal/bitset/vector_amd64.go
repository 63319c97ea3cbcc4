package bitset

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

// Vectorised reports whether the processor has the vector instructions that this package can use.
func Vectorised() bool { return cpu.X86.HasAVX2 }

// Processors that have AVX-512 without VBMI2 slow their clock for it.
var hasAVX512 = cpu.X86.HasAVX2 && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI2 && cpu.X86.HasAVX512VPOPCNTDQ

// transposedFew reports whether there was a short way.
func transposedFew(dst *[64]uint64, src []uint64) bool {
	if !hasAVX512 || len(src) > 16 {
		return false
	}
	transposeFewAVX512(dst, src)
	return true
}

var halves = [6]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}

func turn(a *[64]uint64, size int) {
	if cpu.X86.HasAVX2 {
		turnAVX2(a, size, &halves[bits.Len(uint(size))-2], Low(size))
	} else {
		turnPortably(a, size)
	}
}

func tally(counts []uint8, set, except, full Set) bool {
	if hasAVX512 {
		return tallyAVX512(&counts[0], &set[0], &except[0], &full[0], len(set)) != 0
	} else if cpu.X86.HasAVX2 {
		return tallyAVX2(&counts[0], &set[0], &except[0], &full[0], len(set)) != 0
	}
	return tallyPortably(counts, set, except, full)
}

// In a Go loop, the check for the instruction is made for every word, and costs the loop its registers.
func count(words []uint64) int {
	if hasAVX512 && len(words) > 16 {
		return countAVX512(words)
	} else if cpu.X86.HasAVX2 {
		return countPOPCNT(words)
	}
	return countPortably(words)
}

//go:noescape
func countPOPCNT(words []uint64) int

//go:noescape
func turnAVX2(a *[64]uint64, size int, firstHalf *uint64, keep uint64)

//go:noescape
func tallyAVX2(counts *uint8, set, except, full *uint64, words int) uint64

//go:noescape
func tallyAVX512(counts *uint8, set, except, full *uint64, words int) uint64

//go:noescape
func transposeFewAVX512(dst *[64]uint64, src []uint64)

//go:noescape
func countAVX512(words []uint64) int
