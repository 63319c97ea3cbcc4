package analytic

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// The time of the chain over a cycle grows with the cube of this.
const maxSplitPhaseConnections = 256

// solveSplitPhase solves the chain of the connections at the start of a cycle.
func (n Network) solveSplitPhase() (levels, error) {
	switch {
	case n.MeanBusy > 0 || n.Interval > 0 || n.ControlSlots < 1 || n.DataSlots < 1:
		return levels{}, errors.New("the split-phase chain needs both phases, the microscopic model and PUs without memory")
	case n.most() > maxSplitPhaseConnections:
		return levels{}, fmt.Errorf("%w: the split-phase one reaches %d connections", ErrTooLarge, maxSplitPhaseConnections)
	}
	_, free := n.verdict()
	size, slot := n.most()+1, n.newMemorylessSlot(n.freeChannels(), func(int, int) float64 { return 0 })
	control := matrixOf(size, func(z int, row []float64) { scatter(row, 1, z, pmf{0, []float64{1}}, free*slot.success[z]) })
	afterControl, inControl := powers(control, n.ControlSlots)
	afterData, inData := powers(matrixOf(size, slot.row), n.DataSlots)

	start := stationary(compose(afterControl, afterData))
	if control.At(0, 1) == 0 { // No handshake ever succeeds, so the network stays empty, whatever else could last.
		clear(start)
		start[0] = 1
	}
	floats.Scale(1/float64(n.ControlSlots+n.DataSlots), start)
	sending := leftTimes(leftTimes(start, afterControl), inData)
	l := n.newLevels()
	l.Steady = n.finish(slot.means(sending))
	l.addDataSlots(n, sending)
	for z, weight := range leftTimes(start, inControl) {
		l.Connections += weight * float64(z)
		l.connections[z], l.active[0] = l.connections[z]+weight, l.active[0]+weight
	}
	return l, nil
}
