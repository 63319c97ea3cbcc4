//go:build !amd64

package random

func lookUp(x *xoshiros, c *Coin, words []uint64, open *[batch / 8]uint64) {
	lookUpPortably(x, c, words, open)
}
