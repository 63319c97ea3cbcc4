package random

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/stattest"
)

// Published digits rest on this stream. If it changes, version.Engine must too.
func TestStreamIsPinned(t *testing.T) {
	s := New("seed", "purpose")
	got := fmt.Sprintf("%x %x", s.Uint64(), NewCoin(0.3).Toss(s))
	if want := "55eebf1eb16f4319 89065d04f29930c8"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if New("a", "bc").Uint64() == New("ab", "c").Uint64() {
		t.Error("seed and purpose run together")
	}
}

func patternChance(pattern int, p float64) float64 {
	ones := float64(bits.OnesCount8(uint8(pattern)))
	return math.Pow(p, ones) * math.Pow(1-p, 8-ones)
}

func TestCoinTableIsExact(t *testing.T) {
	for _, p := range []float64{1e-15, 1e-6, 0.0092, 0.1, 0.35, 0.5, 0.99, 1 - 1e-12} {
		c := makeCoin(p)
		var owned [256]float64
		for _, pattern := range c.pattern[:c.owned] {
			owned[pattern]++
		}
		var rest [256]float64
		for pattern, keep := range c.keep {
			rest[pattern] += min(keep, 1) / 256
			rest[c.alias[pattern]] += (1 - min(keep, 1)) / 256
		}
		for pattern := range rest {
			got := (owned[pattern] + float64(cells-c.owned)*rest[pattern]) / cells
			if want := patternChance(pattern, p); !(math.Abs(got-want) <= 1e-15) {
				t.Fatalf("p = %g: pattern %08b has chance %g, want %g", p, pattern, got, want)
			}
		}
	}
}

func TestWordsAreBernoulli(t *testing.T) {
	for _, p := range []float64{1e-4, 0.01, 0.1, 0.5, 0.77, 0.999} {
		s := New("words", fmt.Sprint(p))
		coin, trials, bulk := NewCoin(p), NewTrials(s, p), NewBulk(s)
		words, next := [71]uint64{}, -1
		for name, word := range map[string]func() uint64{
			"coin": func() uint64 { return coin.Toss(s) }, "trials": trials.Word,
			"bulk": func() uint64 {
				next = (next + 1) % len(words)
				if next == 0 {
					bulk.Toss(coin, words[:])
				}
				return words[next]
			},
		} {
			s.pcg = New(name, fmt.Sprint(p)).pcg
			counts, chances := make([]float64, 8*256), make([]float64, 8*256)
			for range 100_000 {
				for i, w := 0, word(); i < 8; i, w = i+1, w>>8 {
					counts[int(uint8(w))*8+i]++
				}
			}
			for i := range chances {
				chances[i] = patternChance(i/8, p) / 8
			}
			stattest.Counts(t, fmt.Sprint(name, p), counts, chances)
		}
	}
	if s := New("", ""); NewCoin(0).Toss(s) != 0 || NewCoin(1).Toss(s) != math.MaxUint64 {
		t.Error("a certain coin is not certain")
	}
}

func TestOnlyFindsALoneSuccess(t *testing.T) {
	const n, p = 7, 0.2
	trials, counts := NewTrials(New("only", ""), p), make([]float64, n+1)
	for range 200_000 {
		counts[trials.Only(n)+1]++
	}
	lone := p * math.Pow(1-p, n-1)
	stattest.Counts(t, "winner", counts, append([]float64{1 - n*lone}, slices.Repeat([]float64{lone}, n)...))
}

func TestContinuousSamplers(t *testing.T) {
	s := New("continuous", "")
	for _, c := range []struct {
		name string
		draw func() float64
		cdf  func(float64) float64
	}{
		{"exponential", s.ExpFloat64, distuv.Exponential{Rate: 1}.CDF},
		{"gamma 0.5", func() float64 { return Gamma(s, 0.5) }, distuv.Gamma{Alpha: 0.5, Beta: 1}.CDF},
		{"gamma 20", func() float64 { return Gamma(s, 20) }, distuv.Gamma{Alpha: 20, Beta: 1}.CDF},
		{"below", func() float64 { return float64(s.Below(2000)) + 0.5 }, func(x float64) float64 { return x / 2000 }},
	} {
		counts := make([]float64, 2000)
		for range 1_000_000 {
			counts[min(int(c.cdf(c.draw())*2000), 1999)]++
		}
		stattest.Counts(t, c.name, counts, slices.Repeat([]float64{1.0 / 2000}, 2000))
	}
}
