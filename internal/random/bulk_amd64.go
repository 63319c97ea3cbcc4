package random

import "golang.org/x/sys/cpu"

func lookUp(x *xoshiros, c *Coin, words []uint64, open *[batch / 8]uint64) {
	if cpu.X86.HasAVX2 {
		lookUpAVX2(x, &c.pattern[0], c.owned-1, words, open)
	} else {
		lookUpPortably(x, c, words, open)
	}
}

//go:noescape
func lookUpAVX2(x *xoshiros, table *uint8, lastOwned uint64, words []uint64, open *[batch / 8]uint64)
