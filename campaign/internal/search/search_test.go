package search

import (
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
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
