package sim

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
)

func (e *Engine) startGeneral(g *boundary.General, seed string) {
	e.machine, e.sensesAlone = g.Start(g.Setup, seed), g.SensesAlone
	e.puSets, e.drawn.BusySets = make(bitset.Set, 64*e.drawn.Words), make(bitset.Set, 64*e.drawn.Words)
	if g.Step = e.step; g.ControlChannel {
		e.firstData = 1
	}
}

// stepGeneral hands the nodes slots whose rounds have been sensed.
func (e *Engine) stepGeneral(slots int64) {
	for ; slots > 0; slots-- {
		sensed := e.drawn.Standing == 0
		if sensed {
			e.drawn.Round, e.drawn.Standing = e.drawn.Round+1, e.drawn.Interval
		}
		e.drawn.Standing--
		at := e.drawn.Round * e.drawn.Words
		e.machine.Slot(e.puSets[at:at+e.drawn.Words], e.drawn.BusySets[at:at+e.drawn.Words], sensed)
	}
}

func (e *Engine) step() bitset.Set {
	if e.ahead == 0 {
		e.ahead = 64 * e.drawn.Interval
		e.sense(64)
	}
	e.ahead--
	e.stepGeneral(1)
	return e.puSets[e.drawn.Round*e.drawn.Words:][:e.drawn.Words]
}
