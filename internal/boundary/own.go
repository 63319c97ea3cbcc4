package boundary

import (
	"fmt"
	"math"

	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/metrics"
)

// OwnSums are those of one of a setup's own metrics.
type OwnSums struct {
	Sum, Times   float64
	Size, Square float64 // of the amounts, without their signs
	Bins         []int64 // of an observed value, in steps
}

func (s *OwnSums) add(t *OwnSums) {
	s.Sum += t.Sum
	s.Times += t.Times
	s.Size += t.Size
	s.Square += t.Square
	for bin, n := range t.Bins {
		if n > 0 {
			s.Bins = histogram.Add(s.Bins, bin, n)
		}
	}
}

// Measure adds an amount to one of the declared metrics, or an observed value.
func (c *Counts) Measure(declared []metrics.Own, name string, observed bool, v float64) {
	i := 0
	for i < len(declared) && declared[i].Name != name {
		i++
	}
	fail := func(format string, values ...any) {
		panic(&breach.Breach{Text: "the metric " + name + " " + fmt.Sprintf(format, values...)})
	}
	switch {
	case i == len(declared):
		fail("is measured, but is not among the Metrics of the definition")
	case declared[i].Observed != observed:
		fail("takes Observe if it is Observed, and else Count")
	case !(math.Abs(v) < 1e100):
		fail("is given %g; give a finite number", v)
	case c.Own == nil:
		c.Own = make([]OwnSums, len(declared))
	}
	s := &c.Own[i]
	s.add(&OwnSums{Sum: v, Times: 1, Size: math.Abs(v), Square: v * v})
	if !observed {
		return
	}
	steps := v
	if step := declared[i].Step; step > 0 {
		steps = math.Round(v / step)
	}
	if steps < 0 || steps > 1e15 || steps != math.Floor(steps) {
		fail("is given %g; observe values from 0, and set Step unless they are whole", v)
	}
	s.Bins = histogram.Add(s.Bins, histogram.Bin(int64(steps)), 1)
}
