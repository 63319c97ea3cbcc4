// Package search finds the best design among the values of some variables, when each can only be
// estimated. It knows nothing of radios.
//
// It is a branch and bound. The ranges are cut into cells, whose corners are the designs tried. Each cell has a
// bound on the best feasible design within it, from the intervals at its corners and from how much the goal and the
// constraints were seen to bend. A cell whose bound beats the best design so far is halved, or its corners get longer
// runs on fresh draws. The intervals are wide enough that all of them, in all rounds, hold together, as in the
// successive elimination of Even-Dar, Mannor and Mansour (JMLR 7, 2006).
package search

import (
	"cmp"
	"fmt"
	"iter"
	"math"

	"github.com/osasim/osasim/internal/remark"
)

// A Variable is a list of choices, or else a range. Each value stands for some settings.
type Variable struct {
	Choices   [][]string
	Low, High float64
	Whole     bool
	Setting   func(x float64) string // of a range
}

// A Constraint bounds a quantity from above, or else from below.
type Constraint struct {
	Text   string
	Bound  float64
	AtMost bool
	// NearOne marks a share that is judged by what it lacks of 1. Else 0.98 would count as close to a bound of 0.99.
	NearOne bool
}

// String tells constraints apart.
func (c Constraint) String() string { return fmt.Sprintf("{%s %v %v}", c.Text, c.Bound, c.AtMost) }

// size is how large a value is, for the shares by which it may be near the bound.
func (c Constraint) size(x float64) float64 {
	if c.NearOne {
		return math.Abs(1 - x)
	}
	return math.Abs(x)
}

// A Value is an estimate with its interval, which has no width if the value is exact.
type Value struct{ Mid, Low, High float64 }

// An Outcome is what is known of one design.
type Outcome struct {
	Unusable string // why the design cannot be built or judged, if so
	Goal     Value
	Limited  []Value // by constraint
	Slots    int64   // simulated; 0 if all values are exact
	Capped   bool    // a longer run is not allowed
	Doubtful bool    // it may be overloaded, which only a costly run could tell
	Cost     float64 // of the run, as a share of the longest that one point may have
}

// A Trial asks for the outcome of a design.
type Trial struct {
	Settings   []string
	Round      int // each has its own draws
	Slots      int64
	Confidence float64
}

// A Problem is what to search for.
type Problem struct {
	Variables   []Variable
	Goal        string
	Minimize    bool
	Constraints []Constraint
	// The winner is to be within Precision of the best, relatively, with this Confidence.
	Precision, Confidence float64
	// Try judges a round's designs.
	Try func([]Trial) ([]Outcome, error)
	// Confirm has the last word on a winner. If it says no, the search goes on without that design.
	Confirm func(Design) (bool, error)
	// Lead is told of the best design so far, after each round that has one.
	Lead func(Design)
}

// A Design is the settings of a trial, with its latest outcome.
type Design struct {
	Settings []string
	Outcome
}

// A Result is the best design, and what is worth knowing of it.
type Result struct {
	Design
	Simulated bool
	Certain   bool // the guarantee was reached
	// Spare is the share of each limit that rival designs must have left for the guarantee to cover them.
	Spare   float64
	Remarks []remark.Remark
}

// An Infeasible error says why no design will do.
type Infeasible struct{ Reason string }

func (e *Infeasible) Error() string { return e.Reason }

const (
	maxRanges     = 4
	maxCandidates = 20_000 // in a round
)

// Check says whether the problem is too large.
func (p *Problem) Check() error {
	size, ranges := 1.0, p.ranges()
	for _, v := range p.Variables {
		size *= float64(cmp.Or(len(v.Choices), 1<<firstHalvings[min(len(ranges), maxRanges)]+1))
	}
	if len(ranges) > maxRanges {
		return fmt.Errorf("%d ranges are too many to search at once; fix some keys, or list their values", len(ranges))
	} else if size > maxCandidates {
		return fmt.Errorf(
			"the search would start from %.0f designs, over the limit of %d; vary fewer keys or values", size,
			maxCandidates)
	}
	return nil
}

// FirstDesigns yields the settings that the search starts with.
func (p *Problem) FirstDesigns() iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		s := p.start()
		for _, d := range s.designs {
			if !yield(d.Settings) {
				return
			}
		}
	}
}

func (p *Problem) ranges() (list []*Variable) {
	for i := range p.Variables {
		if v := &p.Variables[i]; v.Choices == nil {
			list = append(list, v)
		}
	}
	return list
}

// spare is how near to its limit, relatively, a simulated quantity may lie and yet be left undecided.
// Deciding them all would take for ever.
func (p *Problem) spare() float64 { return min(5*p.Precision, 0.25) }

// score is the goal, turned so that more is better.
func (p *Problem) score(o *Outcome) Value {
	if p.Minimize {
		return Value{-o.Goal.Mid, -o.Goal.High, -o.Goal.Low}
	}
	return o.Goal
}

// excess is how far a value lies on the wrong side of the bound, between −1 and 1. On this scale a quantity
// that explodes, as delay does near overload, hardly bends.
func (c Constraint) excess(v Value) Value {
	scaled := func(x float64) float64 { return (x - c.Bound) / max(c.size(x)+c.size(c.Bound), 1e-300) }
	if c.AtMost {
		return Value{scaled(v.Mid), scaled(v.Low), scaled(v.High)}
	}
	return Value{-scaled(v.Mid), -scaled(v.High), -scaled(v.Low)}
}

// Meets reports whether the whole interval of each constrained quantity lies within its bound,
// and Misses whether some interval lies wholly outside.
func (p *Problem) Meets(o *Outcome) bool { return p.worstExcess(o).High <= 0 }

// Misses is described with Meets.
func (p *Problem) Misses(o *Outcome) bool { return p.worstExcess(o).Low > 0 }

func (p *Problem) worstExcess(o *Outcome) Value {
	if o.Unusable != "" {
		return Value{2, 2, 2}
	}
	worst := Value{-1, -1, -1}
	for i, limit := range p.Constraints {
		e := limit.excess(o.Limited[i])
		worst = Value{max(worst.Mid, e.Mid), max(worst.Low, e.Low), max(worst.High, e.High)}
	}
	return worst
}
