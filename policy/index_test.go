package policy

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// exactIndex follows the definition, by bisection for kl-ucb.
func exactIndex(free, n, slots float64, kl bool) float64 {
	m := free / n
	if n == 0 {
		return math.Inf(1)
	} else if !kl {
		return m + math.Sqrt(2*math.Log(slots)/n)
	}
	low, high := m, 1.0
	for range 60 {
		if q := (low + high) / 2; n*stat.KullbackLeibler([]float64{m, 1 - m}, []float64{q, 1 - q}) <= math.Log(slots) {
			low = q
		} else {
			high = q
		}
	}
	return low
}

func TestRanksAreThoseOfTheExactIndex(t *testing.T) {
	for _, kl := range []bool{false, true} {
		source := rand.New(rand.NewPCG(1, 1))
		x := newIndex(Radio{Channels: 5, KL: kl, Rand: source})
		var free, n [5]float64
		for slot := 1; slot < 40_000; slot++ { // This outruns the table.
			c := source.IntN(5)
			o := Outcome{Channel: c, Free: source.Float64() < float64(c)/4}
			x.hear(o)
			free[c], n[c] = free[c]+float64(count(o.Free)), n[c]+1
			if slot > 300 && slot%50 != 0 {
				continue
			}
			own, least, most := exactIndex(free[c], n[c], float64(slot), kl), 0, -1
			for other := range n {
				v := exactIndex(free[other], n[other], float64(slot), kl)
				least, most = least+count(v > own+1e-9), most+count(v > own-1e-9)
			}
			above, tied := x.standing(c)
			if got := x.value(&x.looks[c], x.slots); math.Abs(got-own) > 1e-9 || above < least || above+tied > most ||
				x.rivals(c) != above+tied {
				t.Fatalf("kl %v, slot %d: the index is %g with %d above and %d tied, want %g with %d to %d", kl, slot, got,
					above, tied, own, least, most)
			}
		}
	}
}
