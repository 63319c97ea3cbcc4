package bitset

import (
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
