package regime

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/stattest"
)

func example(shared bool) *Chain {
	return &Chain{
		Next: [][]float64{{0.999, 0.001}, {0.002, 0.998}}, Start: [][]float64{{0.01}, {0.2}}, Stop: [][]float64{{0.1}, {0.1}},
		Shared: shared,
	}
}

func drawn(c *Chain, channels int, samples int64, seed uint64) *States {
	s, pus := &States{Samples: samples}, c.PUs(1, false)
	for channel := range channels {
		words, p := make(bitset.Set, (samples+63)/64), pus[channel%len(pus)].Begin(seed<<16|uint64(channel), seed)
		for at := int64(0); at < samples; {
			busy, length := p.Next()
			for end := min(samples, at+length); at < end; at++ {
				if busy {
					words.Add(int(at))
				}
			}
		}
		s.Busy = append(s.Busy, words)
	}
	return s
}

func TestTheExampleHasItsActivityAndCanBeScaled(t *testing.T) {
	c := example(true)
	if got := c.Activity(0); math.Abs(got-0.28501) > 5e-6 {
		t.Errorf("the activity is %g", got)
	}
	scaled, err := c.WithActivity(0.6, 1)
	odds := func(c *Chain, k int) float64 { return c.Start[k][0] / (1 - c.Start[k][0]) }
	if err != nil || math.Abs(scaled.Activity(0)-0.6) > 1e-9 ||
		math.Abs(odds(scaled, 0)/odds(scaled, 1)*odds(c, 1)/odds(c, 0)-1) > 1e-9 {
		t.Errorf("got %v, %v", scaled, err)
	}
	if _, err := c.WithActivity(0.95, 1); err == nil {
		t.Error("PUs that leave one time in ten cannot be there in 95% of the slots")
	}
}

func TestAChainThatIsNotSoundIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Chain){
		"adds up to 0.9":          func(c *Chain) { c.Next[1] = []float64{0.4, 0.5} },
		"3 values for 2":          func(c *Chain) { c.Next[0] = []float64{0.5, 0.25, 0.25} },
		"stop has 1 entries":      func(c *Chain) { c.Stop = c.Stop[:1] },
		"make them equal":         func(c *Chain) { c.Start = [][]float64{{0.1, 0.1}, {0.1, 0.1, 0.1}} },
		"never be reached":        func(c *Chain) { c.Next = [][]float64{{1, 0}, {0, 1}} },
		"channel 0 never forgets": func(c *Chain) { c.Start, c.Stop = matrix(2, 1), matrix(2, 1) },
	} {
		c := example(true)
		spoil(c)
		if err := c.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The chain of the regime and two PUs is solved by brute force. A start that took the PUs to be independent within a
// regime would miss the chance that both are there.
func TestRandomChainsAreStationaryFromTheFirstSlot(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for trial := range 6 {
		const regimes = 3
		c := &Chain{Next: matrix(regimes, regimes), Start: matrix(regimes, 2), Stop: matrix(regimes, 2), Shared: true}
		for k := range regimes {
			c.Next[k][(k+1)%regimes] = 0.3 * source.Float64()
			c.Next[k][k] = 1 - c.Next[k][(k+1)%regimes]
			for i := range 2 {
				c.Start[k][i], c.Stop[k][i] = math.Pow(source.Float64(), 4), math.Pow(source.Float64(), 4)
			}
		}
		law := matrix(regimes, 4)
		law[0][0] = 1
		for range 20000 {
			next := matrix(regimes, 4)
			for from := range regimes * 4 {
				for to := range regimes * 4 {
					chance := law[from/4][from%4] * c.Next[from/4][to/4]
					for i := range 2 {
						flip := [...]float64{c.Start[to/4][i], c.Stop[to/4][i]}[from%4>>i&1]
						chance *= [...]float64{1 - flip, flip}[(from%4^to%4)>>i&1]
					}
					next[to/4][to%4] += chance
				}
			}
			law = next
		}
		both, pus := [2][]float64{}, c.PUs(1, false)
		for seed := range uint64(8000) {
			first, second := pus[0].Begin(2*seed, seed), pus[1].Begin(2*seed+1, seed)
			a, b := statesAt(first, 25), statesAt(second, 25)
			both[0], both[1] = append(both[0], a[0]*b[0]), append(both[1], a[1]*b[1])
		}
		for i, values := range both {
			stattest.Mean(t, fmt.Sprint("chain ", trial, ", instant ", i), values, law[0][3]+law[1][3]+law[2][3])
		}
	}
}

// statesAt gives the state in slot 0, and in a later one.
func statesAt(p *Process, later int64) (states [2]float64) {
	for at := int64(0); at <= later; {
		busy, slots := p.Next()
		states[1] = map[bool]float64{true: 1}[busy]
		if at == 0 {
			states[0] = states[1]
		}
		at += slots
	}
	return states
}

func TestOneRegimeHasGeometricPeriods(t *testing.T) {
	busy, idle := (&Chain{Next: [][]float64{{1}}, Start: [][]float64{{0.25}}, Stop: [][]float64{{0.1}}}).Periods(0)
	if math.Abs(busy.First-10)+math.Abs(busy.Second-190)+math.Abs(busy.Fourth-205390)+math.Abs(idle.First-4) > 1e-6 {
		t.Errorf("got %+v and %+v", busy, idle)
	}
}

// About 130 visits to each regime leave its length a standard error of 9%, so a factor of 1.6 is five of those.
func TestAFitRecoversKnownRegimes(t *testing.T) {
	for _, c := range []struct {
		channels, candidate int
		samples             int64
		shared              bool
	}{{1, 0, 200_000, false}, {2, 0, 200_000, true}, {4, 1, 60_000, false}} {
		want := example(c.shared)
		got := Candidates(drawn(want, c.channels, c.samples, 1), 2)[c.candidate]()
		for k := range 2 {
			for _, ratio := range []float64{got.Next[k][1-k] / want.Next[k][1-k], got.Start[k][0] / want.Start[k][0],
				got.Stop[k][0] / 0.1} {
				if ratio > 1.6 || ratio < 1/1.6 || got.Shared != c.shared {
					t.Fatalf("%+v: got %v", c, got)
				}
			}
		}
	}
}
