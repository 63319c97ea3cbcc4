package campaign

import (
	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/sim"
)

// marks keep what each node had sent at about half of a replica's run, whose
// length is not known in advance.
type marks struct {
	Slots, Next   int64
	Earlier, Last []int64 // at the last two doublings of the run
}

func (m *marks) advance(slots int64, e *sim.Engine) {
	if m.Slots += slots; m.Slots >= m.Next {
		m.Earlier, m.Last, m.Next = m.Last, e.SentByNode(), 2*m.Slots
	}
}

// fairness estimates the long-run value of Jain's index, (Σx)²/(N·Σx²).
//
// In a finite run luck adds to every square, so that the plain index of a fair MAC
// is 0.87 after a few thousand slots. Each square is therefore replaced by the
// product of a node's counts in two parts of the run, whose luck is independent.
// That is done within each replica: adding replicas up would hide a node that one
// of them favours throughout.
func fairness(replicas []replica, confidence float64) (results.Metric, bool) {
	var inverses []float64
	var nodes float64
	for _, r := range replicas {
		var first, second, products float64
		sent := r.engine.SentByNode()
		for node, early := range r.marks.Earlier {
			a, b := float64(early), float64(sent[node]-early)
			first, second, products = first+a, second+b, products+a*b
		}
		if nodes = float64(len(sent)); first*second > 0 {
			inverses = append(inverses, nodes*products/(first*second))
		}
	}
	if len(inverses) == 0 {
		return results.Metric{}, false
	}
	v := batchmeans.Independent(inverses, confidence)
	index := func(inverse float64) *float64 { return new(1 / min(max(inverse, 1), nodes)) }
	m := results.Metric{Name: results.Fairness, Estimate: index(v.Estimate)}
	// An estimate that noise has carried past 1 keeps its full width.
	if half := v.High - v.Estimate; half > 0 && len(inverses) > 1 {
		m.Low, m.High = index(max(v.Estimate, 1)+half), index(v.Low)
	}
	return m, true
}
