package analytic

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// solvePaperMacroscopic scales a network with no PUs by the share of free channels.
func (n Network) solvePaperMacroscopic() Steady {
	_, free := n.verdict()
	alone := n
	alone.Activity, alone.FalseAlarm = 0, 0
	_, s := alone.solveMemoryless()
	return n.finish(Steady{Active: free * s.Active, Connections: free * s.Active})
}

// macroscopic is the chain from one sensing instant to the next. What happens in
// an interval depends on the number of free channels but not on p_c, so the
// optimiser reuses it. It is not safe for concurrent use.
type macroscopic struct {
	spans map[opening]span
}

// An opening is what a sensing round leaves to the MAC.
type opening struct {
	free    int
	control bool // handshakes are possible
}

// A span is one interval, by the connections just before sensing.
type span struct {
	next *mat.Dense
	sent []float64 // slots sent in it
}

// maxMacroscopicWork bounds (M + 1)·(s_m + 1)³, which the time follows.
const maxMacroscopicWork = 201 * 201 * 201 * 201

func newMacroscopic(n Network) (macroscopic, error) {
	if float64(n.Channels+1)*math.Pow(float64(n.most()+1), 3) > maxMacroscopicWork {
		return macroscopic{}, fmt.Errorf(
			"%w: the macroscopic one reaches 200 channels, or more with few nodes; analysis: paper has no limit",
			ErrTooLarge)
	}
	return macroscopic{map[opening]span{}}, nil
}

func (m macroscopic) solve(n Network) Steady {
	busy, free := n.verdict()
	return n.finish(m.solveWith(n, binomial(n.dataChannels(), free, busy, negligible), busy, free))
}

// solveWith takes the law of the data channels that are declared free, and the verdict on channel 0.
func (m macroscopic) solveWith(n Network, freeChannels pmf, controlBusy, controlFree float64) Steady {
	busy, _ := n.verdict()
	size := n.most() + 1
	chain, sent := mat.NewDense(size, size, nil), make([]float64, size)
	add := func(o opening, weight float64) {
		if weight == 0 {
			return
		}
		s, ok := m.spans[o]
		if !ok {
			s = n.span(o)
			m.spans[o] = s
		}
		floats.AddScaled(chain.RawMatrix().Data, weight, s.next.RawMatrix().Data)
		floats.AddScaled(sent, weight, s.sent)
	}
	for f, pf := range freeChannels.all() {
		if n.Control == DCCShared {
			add(opening{f, false}, pf*controlBusy)
			pf *= controlFree
		}
		add(opening{f, true}, pf)
	}
	var s Steady
	for start, p := range stationary(chain) {
		s.Active += p * sent[start] / float64(n.Interval)
		s.Dropped += p * float64(start) * busy / float64(n.Interval)
	}
	s.Connections = s.Active
	return s
}

// span thins the connections to the free channels, and takes K steps by repeated squaring.
func (n Network) span(o opening) span {
	size, all := min(n.most(), o.free)+1, n.most()+1
	ends, continues := n.ending()
	step, sent := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
	for z, success := range n.handshakes()[:size] {
		if !o.control {
			success = 0
		}
		if n.Control == HCC {
			success *= float64(o.free-z) / float64(n.Channels)
		}
		row := make([]float64, size+1)
		scatter(row, 1, z, binomial(z, ends, continues, negligible), success)
		step.SetRow(z, row[:size])
		sent.SetVec(z, float64(z))
	}
	reached, total := mat.NewDense(all, size, nil), mat.NewVecDense(all, nil)
	for start := range all {
		for z, p := range hypergeometric(n.dataChannels(), o.free, start).all() {
			reached.Set(start, z, p)
		}
	}
	// step and sent stand for 1, 2, 4… slots in turn.
	for k := n.Interval; k > 0; k >>= 1 {
		if k&1 != 0 {
			total.AddVec(total, apply(reached, sent))
			reached = compose(reached, step)
		}
		if k > 1 {
			sent.AddVec(sent, apply(step, sent))
			step = compose(step, step)
		}
	}
	next := mat.NewDense(all, all, nil)
	next.Copy(reached)
	return span{next, total.RawVector().Data}
}
