package policy

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/bitset"
)

// Each rule is held against its definition, on more channels than a word has, and on ages beyond a byte.
func TestRulesKeepExactlyTheBest(t *testing.T) {
	const channels, history = 150, 37
	r := rand.New(rand.NewPCG(1, 2))
	ages, heard := make([]float64, channels), []Channels{}
	scores := map[string]func(int) float64{
		"longest-idle":  func(c int) float64 { return ages[c] },
		"shortest-idle": func(c int) float64 { return -ages[c] },
		"least-busy": func(c int) (free float64) {
			for _, set := range heard[max(0, len(heard)-history):] {
				if set.Has(c) {
					free++
				}
			}
			return free
		},
	}
	policies := map[string]Policy{}
	for name := range scores {
		policies[name] = Lookup(name)(Network{Channels: channels, History: history})
	}
	for round := range 1500 {
		free, candidates := make(Channels, 3), make(Channels, 3)
		for c := range channels {
			ages[c]++
			if r.Float64() < 0.5/float64(1+c*c) {
				ages[c] = 0
			} else if bitset.Set(free).Add(c); r.IntN(1+round%40) == 0 {
				bitset.Set(candidates).Add(c)
			}
		}
		heard = append(heard, free)
		for name, p := range policies {
			got, want := slices.Clone(candidates), slices.Clone(candidates)
			p.Hear(free)
			p.Narrow(got)
			want.KeepBest(scores[name])
			if !slices.Equal(got, want) {
				t.Fatalf("%s keeps %x in round %d, want %x", name, got, round, want)
			}
		}
	}
}

func TestBinsTileTheAges(t *testing.T) {
	for bin := 1; bin < 200; bin++ {
		if binOf(firstAge(bin)) != bin || binOf(firstAge(bin)-1) != bin-1 {
			t.Fatalf("bin %d does not begin at %d", bin, firstAge(bin))
		}
	}
}

// predictive keeps track of the best channels by shortcuts, which must give what a search of its table does.
func TestPredictiveKeepsExactlyTheBest(t *testing.T) {
	const channels = 150
	r, p := rand.New(rand.NewPCG(3, 4)), newPredictive(Network{Channels: channels, Packet: 20}).(*predictive)
	free, h := make(Channels, 3), &p.hazards
	for round := range 3000 {
		for c := range channels {
			if r.IntN(3+c%2*40) == 0 {
				free[c>>6] ^= 1 << (c & 63)
			}
		}
		p.Hear(free)
		for range 2 {
			got := Channels{free[0] & r.Uint64(), free[1] & r.Uint64() & r.Uint64(), free[2] & -r.Uint64N(2)}
			want := slices.Clone(got)
			want.KeepBest(func(c int) float64 {
				return float64(h.Chance[min(binOf(p.now-p.words[c>>6].Began[c&63]), h.Bins-1)*channels+c])
			})
			p.Narrow(got)
			if !slices.Equal(got, want) {
				t.Fatalf("it keeps %x in round %d, want %x", got, round, want)
			}
		}
	}
}
