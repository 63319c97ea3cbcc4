package analytic

import (
	"errors"
	"iter"

	"gonum.org/v1/gonum/floats"
)

// solveMemoryless solves the chain of the number of connections at the start of a slot.
func (n Network) solveMemoryless() (pi []float64, s Steady) {
	pi, s = n.solveWith(n.freeChannels(), n.usable)
	return pi, n.finish(s)
}

func (n Network) freeChannels() pmf {
	busy, free := n.verdict()
	return binomial(n.dataChannels(), free, busy, 0)
}

// solveWith takes the law of the channels that are declared free, and the chance that the control channel is usable.
func (n Network) solveWith(freeChannels pmf, usable func(start, z int) float64) ([]float64, Steady) {
	slot := n.newMemorylessSlot(freeChannels, usable)
	pi := climb(n.most(), slot.row)
	return pi, slot.means(pi)
}

// climb solves a chain on 0 to most that rises by at most one. The flow up through each cut equals the flow down,
// which gives each state from those above it. fill adds a state's law to a row of most + 2 zeros.
func climb(most int, fill func(start int, row []float64)) []float64 {
	pi, row := make([]float64, most+1), make([]float64, most+2)
	flowDown := make([]float64, most+1) // from above k to k or below
	for start := most; start >= 0; start-- {
		clear(row)
		fill(start, row)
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
	return pi
}

// A memorylessSlot gives the rows of the chain, and notes the connections that transmit and that are preempted.
type memorylessSlot struct {
	Network
	free         pmf
	open         func(start, z int) float64
	ended        []pmf
	success      []float64
	active, lost []float64
}

func (n Network) newMemorylessSlot(free pmf, usable func(start, z int) float64) *memorylessSlot {
	ends, continues := n.ending()
	return &memorylessSlot{
		Network: n, free: free, open: usable, ended: binomials(n.most(), ends, continues), success: n.handshakes(),
		active: make([]float64, n.most()+1), lost: make([]float64, n.most()+1),
	}
}

func (s *memorylessSlot) row(start int, row []float64) {
	for x, px := range s.transmitting(start, s.free).all() {
		s.active[start] += px * float64(x)
		s.lost[start] += px * float64(start-x)
		if px < negligible {
			continue
		}
		z := x
		if s.Buffer {
			z = start
		}
		scatter(row, px, z, s.ended[x], s.success[z]*s.open(start, z))
	}
}

func (s *memorylessSlot) means(pi []float64) (m Steady) {
	m.Active = floats.Dot(pi, s.active)
	m.Connections = m.Active
	if preempted := floats.Dot(pi, s.lost); s.Buffer {
		m.Connections += preempted
	} else {
		m.Dropped = preempted
	}
	return m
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
	if n.MeanBusy > 0 || n.Interval > 0 || n.Control == SPCC {
		return nil, errors.New("the distribution needs the microscopic model, one phase, and PUs without memory")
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
