// Package search finds the best design among the values of some variables, when each can only be
// estimated. It knows nothing of radios.
//
// It works in rounds. Each lays a grid over what is still in play, and estimates every point of it on fresh
// draws. Those whose intervals show them to be infeasible, or worse than another, drop out, and the rest get
// a finer grid or longer runs. That is the successive elimination of Even-Dar, Mannor and Mansour (JMLR 7,
// 2006), with intervals wide enough that all of them, in all rounds, hold together.
package search

import (
	"cmp"
	"fmt"
	"iter"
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
}

// A Result is the best design, and what is worth knowing of it.
type Result struct {
	Settings  []string
	Outcome   Outcome
	Simulated bool
	Certain   bool // the guarantee was reached
	Remarks   []string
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
		size *= float64(cmp.Or(len(v.Choices), gridSize(len(ranges), 0)))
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
		for _, b := range p.firstBoxes() {
			for _, c := range p.grid(b, 0) {
				if !yield(c.settings) {
					return
				}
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

// Tolerance is how near, relatively, a quantity must be known to its bound before its estimate alone decides.
func (p *Problem) Tolerance() float64 { return 5 * p.Precision }
