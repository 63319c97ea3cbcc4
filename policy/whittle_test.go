package policy

import (
	"math"
	"math/rand/v2"
	"testing"
)

// prefersRest says whether resting, for a subsidy, is better at a belief than sensing. The values are iterated on the
// beliefs that follow from it, from a busy verdict and from a free one, with a discount close to 1.
func prefersRest(belief, idle, memory, subsidy float64) bool {
	const ages, discount = 80, 0.9999
	var beliefs, values [3][ages]float64
	for chain, first := range [...]float64{idle * (1 - memory), idle + (1-idle)*memory, belief} {
		for age := range ages {
			beliefs[chain][age] = idle + (first-idle)*math.Pow(memory, float64(age))
		}
	}
	choices := func(chain, age int) (rest, sense float64) {
		b := beliefs[chain][age]
		return subsidy + discount*values[chain][min(age+1, ages-1)], b + discount*(b*values[1][0]+(1-b)*values[0][0])
	}
	for range 1500 {
		next := values
		for chain := range next {
			for age := range ages {
				rest, sense := choices(chain, age)
				next[chain][age] = (values[chain][age] + max(rest, sense)) / 2 // Half steps damp a cycle.
			}
		}
		values = next
	}
	rest, sense := choices(2, 0)
	return rest > sense
}

func TestTheWhittleIndexIsTheSubsidyThatValueIterationFinds(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		p01, p11 := 0.1+0.8*source.Float64(), 0.1+0.8*source.Float64()
		idle, belief := p01/(1+p01-p11), p01+(p11-p01)*(1.2*source.Float64()-0.1)
		index := whittleIndex(belief, idle, p11-p01)
		if prefersRest(belief, idle, p11-p01, index-0.002) || !prefersRest(belief, idle, p11-p01, index+0.002) {
			t.Errorf("p01 = %g, p11 = %g: the index at %g is not %g", p01, p11, belief, index)
		}
	}
}

func TestWhittleIsMyopicOnEqualChannels(t *testing.T) {
	for _, meanBusy := range []float64{1.2, 8} {
		radio := func() Radio {
			return Radio{
				Channels: 4, Activity: []float64{0.4, 0.4, 0.4, 0.4}, MeanBusy: []float64{meanBusy, meanBusy, meanBusy, meanBusy},
				Detection: 0.9, FalseAlarm: 0.1, Rand: rand.New(rand.NewPCG(1, 2)),
			}
		}
		first, second, verdicts := newWhittle(radio()), newMyopic(radio()), rand.New(rand.NewPCG(3, 4))
		for slot := range 5000 {
			o := Outcome{Channel: first.Pick(), Free: verdicts.IntN(3) > 0}
			if want := second.Pick(); o.Channel != want {
				t.Fatalf("in slot %d whittle picks %d, and myopic %d", slot, o.Channel, want)
			}
			first.Hear(o)
			second.Hear(o)
		}
	}
}
