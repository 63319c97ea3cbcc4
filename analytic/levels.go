package analytic

import (
	"cmp"
	"errors"
)

// levels are the means, with the laws of X and Z behind them.
type levels struct {
	Steady
	active, connections []float64
}

func (n Network) newLevels() levels {
	return levels{active: make([]float64, n.most()+1), connections: make([]float64, n.most()+1)}
}

// Levels returns the laws of the connections that transmit in a slot, and of all that stand. It covers the
// microscopic model.
func (n Network) Levels() (active, connections []float64, err error) {
	l := n.newLevels()
	switch _, free := n.verdict(); {
	case n.check() != nil || n.Interval > 0:
		err = cmp.Or(n.check(), errors.New("the macroscopic chain gives only means"))
	case n.Control == SPCC:
		l, err = n.solveSplitPhase()
	case n.MeanBusy > 0 && n.Activity > 0 && n.Activity < 1 && free > 0:
		l, err = n.solveBursty()
	default:
		pi, _ := n.solveMemoryless()
		l.addDataSlots(n, pi)
	}
	return l.active, l.connections, err
}

// addDataSlots takes the weight of each number of connections at the start of a slot.
func (l *levels) addDataSlots(n Network, weights []float64) {
	free := n.freeChannels()
	for start, weight := range weights {
		for x, px := range n.transmitting(start, free).all() {
			l.active[x] += weight * px
			if n.Buffer {
				l.connections[start] += weight * px
			} else {
				l.connections[x] += weight * px
			}
		}
	}
}
