package search

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func exactly(x float64) Value { return Value{x, x, x} }

// problemOf searches 0 to 1 for the most of a goal, with a quantity that must stay at or below a limit.
func problemOf(goal, limited func(float64) float64, limit float64) *Problem {
	return &Problem{
		Variables:   []Variable{{High: 1, Setting: func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }}},
		Constraints: []Constraint{{Text: "limit", Bound: limit, AtMost: true}},
		Precision:   0.005, Confidence: 0.9,
		Try: func(trials []Trial) (outcomes []Outcome, _ error) {
			for _, trial := range trials {
				x, _ := strconv.ParseFloat(trial.Settings[0], 64)
				outcomes = append(outcomes, Outcome{Goal: exactly(goal(x)), Limited: []Value{exactly(limited(x))}})
			}
			return outcomes, nil
		},
		Confirm: func(Design) (bool, error) { return true, nil },
		Lead:    func(Design) {},
	}
}

func TestTheWinnerIsAsGoodAsBruteForceFinds(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		waves, phase, limit := 2+8*source.Float64(), 6*source.Float64(), 1.1+source.Float64()
		goal := func(x float64) float64 { return 2 + math.Sin(waves*x+phase) + x/3 }
		limited := func(x float64) float64 { return 1 + x*x }
		best := 0.0
		for x := 0.0; x <= 1 && limited(x) <= limit; x += 1e-4 {
			best = max(best, goal(x))
		}
		r, err := problemOf(goal, limited, limit).Solve()
		if err != nil || !r.Certain || r.Goal.Mid < best*0.995 || r.Limited[0].Mid > limit {
			t.Errorf("%g, %g, %g: got %+v, %v; the best is %g", waves, phase, limit, r, err, best)
		}
	}
}

func TestALimitThatNothingMeetsIsAnError(t *testing.T) {
	_, err := problemOf(math.Sqrt, math.Exp, 0.5).Solve()
	if _, ok := errors.AsType[*Infeasible](err); !ok {
		t.Errorf("got %v", err)
	}
}

func TestOnlyADesignAtItsLimitHasNoMargin(t *testing.T) {
	p := Problem{Constraints: []Constraint{{Text: "delay<=200", Bound: 200, AtMost: true}}, Precision: 0.05}
	if len(p.Margins([]Value{exactly(178)})) != 0 || len(p.Margins([]Value{exactly(199)})) != 1 {
		t.Error("178 has a margin, and 199 has none")
	}
}

// noisyQueue has a delay that falls toward a cliff at 0.35, and is huge and all but unknown beyond it.
func noisyQueue(cost float64, slots *int64) *Problem {
	p := problemOf(nil, nil, 0)
	p.Minimize, p.Constraints, p.Precision = true, nil, 0.03
	p.Try = func(trials []Trial) (outcomes []Outcome, _ error) {
		for _, t := range trials {
			x, _ := strconv.ParseFloat(t.Settings[0], 64)
			delay, noise := 16+1/(x+0.01), 10/math.Sqrt(float64(t.Slots))
			if x > 0.35 {
				delay, noise = 2e5, 1
			}
			*slots += t.Slots
			outcomes = append(outcomes,
				Outcome{Goal: Value{delay, delay * (1 - noise), delay * (1 + noise)}, Slots: t.Slots, Cost: cost})
		}
		return outcomes, nil
	}
	return p
}

func TestOverloadedDesignsCostLittle(t *testing.T) {
	var narrow, wide int64
	p := noisyQueue(0, &narrow)
	p.Variables[0].High = 0.3
	if _, err := p.Solve(); err != nil {
		t.Fatal(err)
	}
	r, err := noisyQueue(0, &wide).Solve()
	if least := 16 + 1/0.36; err != nil || !r.Certain || r.Goal.Mid > 1.03*least || wide > 10*narrow {
		t.Errorf("%+v, %v, after %d slots against %d", r, err, wide, narrow)
	}
}

func TestASearchStopsAtItsBudgetAndSaysSo(t *testing.T) {
	var slots int64
	r, err := noisyQueue(1, &slots).Solve()
	if err != nil || r.Certain || slots != 17*firstSlots || !strings.Contains(fmt.Sprint(r.Remarks), "stopped at its budget") {
		t.Errorf("%+v, %v, after %d slots", r, err, slots)
	}
}
