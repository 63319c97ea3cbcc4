package random

import "golang.org/x/sys/cpu"

// Processors that have AVX-512 without VBMI2 lack an instruction of the search.
var hasAVX512 = cpu.X86.HasAVX2 && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VBMI2

func lookUp(x *xoshiros, c *Coin, words []uint64, open *[batch / 8]uint64) {
	switch {
	case hasAVX512:
		lookUpAVX512(x, &c.splits, c.owned-1, words, open)
	case cpu.X86.HasAVX2:
		lookUpAVX2(x, &c.pattern[0], c.owned-1, words, open)
	default:
		lookUpPortably(x, c, words, open)
	}
}

//go:noescape
func lookUpAVX2(x *xoshiros, table *uint8, lastOwned uint64, words []uint64, open *[batch / 8]uint64)

//go:noescape
func lookUpAVX512(x *xoshiros, splits *[256]int16, lastOwned uint64, words []uint64, open *[batch / 8]uint64)
