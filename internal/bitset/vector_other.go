//go:build !amd64

package bitset

// Vectorised reports whether the processor has the vector instructions that this package can use.
func Vectorised() bool { return false }

func turn(a *[64]uint64, size int) { turnPortably(a, size) }

func tally(counts []uint8, set, except, full Set) bool {
	return tallyPortably(counts, set, except, full)
}

func count(words []uint64) int { return countPortably(words) }

func transposedFew(*[64]uint64, []uint64) bool { return false }
