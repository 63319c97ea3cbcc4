package program

import (
	"math"

	"github.com/osasim/osasim/internal/regime"
)

// Params are the values of keys that a program gives as text, through Set.
type Params struct {
	Regimes *regime.Chain // pu.regimes; nil for none
	Span    Span          // pu.span
}

// A Span is a part of a capture. Its zero value is all of it.
type Span struct {
	From, To float64 // in samples; To is not part of it
	Percent  bool    // they are percentages of the capture
}

// Samples gives the ends in a capture of that many samples.
func (s Span) Samples(all int64) (from, to int64) {
	switch {
	case s == Span{}:
		return 0, all
	case s.Percent:
		return int64(math.Round(s.From / 100 * float64(all))), int64(math.Round(s.To / 100 * float64(all)))
	}
	return int64(s.From), int64(s.To)
}
