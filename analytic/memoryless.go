package analytic

import (
	"errors"
	"iter"

	"gonum.org/v1/gonum/floats"
)

// solveMemoryless solves the chain of the number of connections at the start of
// a slot. The chain rises by at most one, so the flow up through each cut equals
// the flow down, which gives each state from those above it.
func (n Network) solveMemoryless() (pi []float64, s Steady) {
	most := n.most()
	busy, free := n.verdict()
	ends, continues := n.ending()
	ended := binomials(most, ends, continues)
	freeChannels := binomial(n.dataChannels(), free, busy, 0)
	handshakes := n.handshakes()

	pi = make([]float64, most+1)
	active, lost := make([]float64, most+1), make([]float64, most+1)
	flowDown := make([]float64, most+1) // from above k to k or below
	row := make([]float64, most+2)
	for start := most; start >= 0; start-- {
		clear(row)
		for x, px := range n.transmitting(start, freeChannels).all() {
			active[start] += px * float64(x)
			lost[start] += px * float64(start-x)
			if px < negligible {
				continue
			}
			z := x
			if n.Buffer {
				z = start
			}
			scatter(row, px, z, ended[x], handshakes[z]*n.usable(start, z))
		}
		pi[start] = 1
		if start < most {
			pi[start] = balance(flowDown[start], row[start+1], pi, flowDown)
		}
		below := 0.0
		for k, p := range row[:start] {
			below += p
			flowDown[k] += pi[start] * below
		}
	}
	floats.Scale(1/floats.Sum(pi), pi)

	s.Active = floats.Dot(pi, active)
	s.Connections = s.Active
	if preempted := floats.Dot(pi, lost); n.Buffer {
		s.Connections += preempted
	} else {
		s.Dropped = preempted
	}
	return pi, n.finish(s)
}

// transmitting is the law of X in a slot that starts with that many connections.
func (n Network) transmitting(start int, freeChannels pmf) pmf {
	if !n.Switch {
		busy, free := n.verdict()
		return binomial(start, free, busy, 0)
	}
	// X is the lesser of the connections and the free channels.
	fewer := min(max(start-freeChannels.first, 0), len(freeChannels.p))
	return pmf{
		first: min(start, freeChannels.first),
		p:     append(freeChannels.p[:fewer:fewer], floats.Sum(freeChannels.p[fewer:])),
	}
}

// usable is the chance that the control channel can be used, with start
// connections before preemption and z after it.
func (n Network) usable(start, z int) float64 {
	_, free := n.verdict()
	switch {
	case n.Control == DCC:
		return 1
	case n.Control == DCCShared:
		return free
	case n.Paper: // The paper forgets that channels just lost are known to be busy.
		start = z
	}
	return free * float64(n.Channels-start) / float64(n.Channels)
}

// scatter adds to row, with the given weight, the law of the connections after
// completion and set-up. A set-up needs room below len(row) − 2 connections.
func scatter(row []float64, weight float64, z int, ended pmf, success float64) {
	for j, pj := range ended.all() {
		if left := z - j; left < len(row)-2 {
			row[left] += weight * pj * (1 - success)
			row[left+1] += weight * pj * success
		} else {
			row[left] += weight * pj
		}
	}
}

// A State is what the paper's chain tracks in a slot, after preemption.
type State struct {
	Active      int // X, connections that transmit
	Busy        int // Y, data channels declared busy
	Connections int // Z, paused ones included
}

// Distribution yields each state that can occur, once, with its stationary
// probability. It covers the microscopic model with PUs that have no memory.
func (n Network) Distribution() (iter.Seq2[State, float64], error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	if n.MeanBusy > 0 || n.Interval > 0 {
		return nil, errors.New("the distribution needs the microscopic model and PUs without memory")
	}
	pi, _ := n.solveMemoryless()
	busy, free := n.verdict()
	return func(yield func(State, float64) bool) {
		for y, py := range binomial(n.dataChannels(), busy, free, 0).all() {
			unbuffered := make([]float64, len(pi))
			for start, weight := range pi {
				transmitting := pmf{min(start, n.dataChannels()-y), []float64{1}}
				if !n.Switch {
					transmitting = hypergeometric(n.dataChannels(), n.dataChannels()-y, start)
				}
				for x, px := range transmitting.all() {
					if p := weight * py * px; !n.Buffer {
						unbuffered[x] += p
					} else if p > 0 && !yield(State{x, y, start}, p) {
						return
					}
				}
			}
			for x, p := range unbuffered {
				if p > 0 && !yield(State{x, y, x}, p) {
					return
				}
			}
		}
	}, nil
}
