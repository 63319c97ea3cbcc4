package estimate

import (
	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/sim"
)

// sentHistory keeps what each node had sent at a few instants of a replica's run, whose
// length is not known in advance. Each is 1.4 times as late as the one before, so
// the oldest two lie at about a third and a half of the run.
type sentHistory struct {
	Slots, Next int64
	Sent        [4][]int64
}

func (m *sentHistory) advance(slots int64, e *sim.Engine) {
	m.Slots += slots
	if m.Slots >= m.Next {
		m.Sent, m.Next = [4][]int64{m.Sent[1], m.Sent[2], m.Sent[3], e.SentByNode()}, m.Slots*7/5
	}
}

// fairness estimates the long-run value of Jain's index, (Σx)²/(N·Σx²), over a range of nodes.
//
// In a finite run luck adds to every square, so that the plain index of a fair MAC
// is 0.87 after a few thousand slots. Each square is therefore replaced by the
// product of a node's counts in two parts of the run, with a gap between so that
// their luck is independent. That is done within each replica: adding replicas up
// would hide a node that one of them favours throughout.
func fairness(replicas []replica, from, to int, confidence float64) (Estimate, bool) {
	var inverses []float64
	var nodes float64
	for _, r := range replicas {
		var first, second, products float64
		sent := r.engine.SentByNode()
		for node := from; node < min(to, len(r.history.Sent[0])); node++ {
			a, b := float64(r.history.Sent[0][node]), float64(sent[node]-r.history.Sent[1][node])
			first, second, products = first+a, second+b, products+a*b
		}
		nodes = float64(to - from)
		if first*second > 0 {
			inverses = append(inverses, nodes*products/(first*second))
		}
	}
	if len(inverses) == 0 {
		return Estimate{}, false
	}
	v := batchmeans.Independent(inverses, confidence)
	index := func(inverse float64) *float64 { return new(1 / min(max(inverse, 1), nodes)) }
	m := Estimate{Name: results.Fairness, Value: index(v.Estimate)}
	m.byEnds(len(inverses), confidence)
	// An estimate that noise has carried past 1 keeps its full width.
	if half := v.High - v.Estimate; half > 0 && len(inverses) > 1 {
		m.Low, m.High = index(max(v.Estimate, 1)+half), index(v.Low)
	}
	return m, true
}
