package nodes

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestABallotCountsAsEachRoundWouldAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 3000 {
		reports := make([]uint64, 1+r.IntN(70))
		for i := range reports {
			reports[i] = r.Uint64() & (r.Uint64() | -r.Uint64N(2))
		}
		kappa, lanes := 1+r.IntN(len(reports)), r.Uint64()
		var want, got ballot
		for lane := range 64 {
			ones, heard := 0, 0
			for ; lanes>>lane&1 != 0 && ones < kappa && heard-ones <= len(reports)-kappa; heard++ {
				ones += int(reports[heard] >> lane & 1)
			}
			want.heard += heard
			if ones == kappa {
				want.busy |= 1 << lane
			}
		}
		got.start(len(reports), kappa, lanes)
		for some := range slices.Chunk(reports, 1+r.IntN(len(reports))) {
			got.count(some)
		}
		if got.busy != want.busy || got.heard != want.heard || got.open != 0 {
			t.Fatalf("%d of %d: got %+v, want %+v", kappa, len(reports), got, want)
		}
	}
}
