package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/random"
)

func TestTakeFindsEveryMember(t *testing.T) {
	s := random.New("take", "")
	for range 200 {
		set := Set{random.NewCoin(0.1).Toss(s), 0, s.Uint64(), ^uint64(0)}
		k := 0
		for member := range 256 {
			if !set.Has(member) {
				continue
			}
			c := append(Set(nil), set...)
			if got := c.Take(k); got != member || c.Has(member) {
				t.Fatalf("member %d of %x is %d, got %d", k, set, member, got)
			}
			k++
		}
	}
}

func TestTranspose(t *testing.T) {
	s := random.New("transpose", "")
	for n := 1; n <= 200; n++ {
		src, dst := make([]uint64, n), make(Set, 64*Words(n))
		for i := range src {
			src[i] = s.Uint64()
		}
		Transpose(dst, src)
		for instant := range 64 {
			for member := range 64 * Words(n) {
				if want := member < n && src[member]>>instant&1 != 0; dst[instant*Words(n):].Has(member) != want {
					t.Fatalf("%d members: member %d is wrong at instant %d", n, member, instant)
				}
			}
		}
	}
}

func TestVectorAndPortableCodeAreEqual(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 500 {
		var got [64]uint64
		for k := range got {
			got[k] = r.Uint64()
		}
		want, set, except := got, Set(slices.Clone(got[:1+i%7])), Set(slices.Clone(got[9:]))
		turn(&got, 4<<(i%5))
		turnPortably(&want, 4<<(i%5))
		if got != want {
			t.Fatalf("a transpose of %d gives %x, want %x", 4<<(i%5), got, want)
		}
		if Count(got[:i%65]) != countPortably(got[:i%65]) {
			t.Fatalf("the counts of %d words differ", i%65)
		}
		counts := make([]uint8, 64*len(set))
		for k := range counts {
			counts[k] = uint8(r.IntN(127 + i%2))
		}
		twin, before := slices.Clone(counts), slices.Clone(counts)
		if Tally(counts, set, except, got[:]) != tallyPortably(twin, set, except, want[:]) || got != want ||
			!slices.Equal(counts, twin) {
			t.Fatalf("the tallies of %d words differ", len(set))
		}
		for k, n := range counts {
			if (n == before[k]+1) != (set.Has(k) && !except.Has(k)) || Set(got[:]).Has(k) != (n == 128) {
				t.Fatalf("count %d goes from %d to %d", k, before[k], n)
			}
		}
	}
}
