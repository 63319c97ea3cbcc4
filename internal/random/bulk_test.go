package random

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/stattest"
)

// Where there is no vector code, both sides are the portable one, and only the pin says anything.
func TestVectorAndPortableTossesAreEqual(t *testing.T) {
	for _, p := range []float64{1e-9, 0.001, 0.1, 0.35, 0.5, 0.999, 1 - 1e-9} {
		c, vector := NewCoin(p), NewBulk(New("twins", "")).state
		portable := vector
		for i := range 3200 {
			var got, want [batch]uint64
			var gotOpen, wantOpen [batch / 8]uint64
			lookUp(&vector, c, got[:2+i%32*2], &gotOpen)
			lookUpPortably(&portable, c, want[:2+i%32*2], &wantOpen)
			if got != want || gotOpen != wantOpen || vector != portable {
				t.Fatalf("p = %g, call %d: %x %x, want %x %x", p, i, got, gotOpen, want, wantOpen)
			}
		}
	}
}

// The outputs from the state 1, 2, 3, 4 are the test vector that implementations of xoshiro256++ share.
func TestBulkIsXoshiro(t *testing.T) {
	c := NewCoin(0.3)
	x, words := xoshiros{{1, 1, 1, 1}, {2, 2, 2, 2}, {3, 3, 3, 3}, {4, 4, 4, 4}}, make([]uint64, 12)
	lookUp(&x, c, words, new([batch / 8]uint64))
	for i, r := range []uint64{
		41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205, 9973669472204895162,
	} {
		if half, _ := c.look(r); words[2*i] != half|half<<32 || words[2*i+1] != words[2*i] {
			t.Errorf("step %d gives %x, want %x twice", i, words[2*i], half)
		}
	}
}

// The same bit of four words in a row comes from both pairs of generators, and from two of their steps.
func TestBulkWordsAreIndependent(t *testing.T) {
	const p = 0.3
	b, words := NewBulk(New("independent", "")), make([]uint64, 400_000)
	b.Toss(NewCoin(p), words)
	counts, chances := make([]float64, 256), make([]float64, 256)
	for four := range slices.Chunk(words, 4) {
		for bit := range 32 {
			pattern := 0
			for _, w := range four {
				pattern = pattern<<2 | int(w>>bit&1|w>>(bit+31)&2)
			}
			counts[pattern]++
		}
	}
	for pattern := range chances {
		chances[pattern] = patternChance(pattern, p)
	}
	stattest.Counts(t, "patterns across words", counts, chances)
}

func TestNormalAndGammaTails(t *testing.T) {
	s := New("tails", "")
	edges := []float64{-4, -3.6, -2, -1, -0.2, 0, 0.01, 0.5, 1.5, 3, 3.7, 4.2, math.Inf(1)}
	counts, chances, before := make([]float64, len(edges)), make([]float64, len(edges)), 0.0
	for range 5_000_000 {
		counts[sort.SearchFloat64s(edges, s.NormFloat64())]++
	}
	for i, edge := range edges {
		chances[i], before = distuv.UnitNormal.CDF(edge)-before, distuv.UnitNormal.CDF(edge)
	}
	stattest.Counts(t, "normal", counts, chances)
	for _, shape := range []float64{0.5, 1, 2, 50} {
		for _, tail := range []float64{0.001, 0.3, 0.95} {
			law, threshold := NewGamma(shape), distuv.Gamma{Alpha: shape, Beta: 1}.Quantile(1-tail)
			const words = 5000
			var drawn, inLanes float64
			for range words {
				for range 64 {
					drawn += math.Max(0, math.Copysign(1, law.Draw(s)-threshold))
				}
				if shape >= 1 {
					inLanes += float64(bits.OnesCount64(law.Above(threshold).Draw(s, math.MaxUint64)))
				}
			}
			stattest.Counts(t, fmt.Sprint("draws ", shape), []float64{drawn, 64*words - drawn},
				[]float64{tail, 1 - tail})
			if shape >= 1 {
				stattest.Counts(t, fmt.Sprint("lanes ", shape), []float64{inLanes, 64*words - inLanes},
					[]float64{tail, 1 - tail})
			}
		}
	}
}

func BenchmarkBulk(b *testing.B) {
	bulk, coin, words := NewBulk(New("", "")), NewCoin(0.1), make([]uint64, 40)
	for range b.N / len(words) {
		bulk.Toss(coin, words)
	}
}
