package sim

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/detail"
)

func (e *Engine) startGeneral(g *detail.General, seed string) {
	e.machine, e.sensesAlone = g.Start(g.Setup, seed), g.Protocol == &detail.Decentralized
	e.puSets, e.busySets = make(bitset.Set, 64*e.words), make(bitset.Set, 64*e.words)
	if g.ControlChannel {
		e.firstData = 1
	}
}

// stepGeneral hands the nodes slots whose rounds have been sensed.
func (e *Engine) stepGeneral(slots int64) {
	for ; slots > 0; slots-- {
		sensed := e.standing == 0
		if sensed {
			e.round, e.standing = e.round+1, e.interval
		}
		e.standing--
		at := e.round * e.words
		e.machine.Slot(e.puSets[at:at+e.words], e.busySets[at:at+e.words], sensed)
	}
}

// Step runs one slot of the general engine, and returns its PUs. It counts nothing, and does not mix with Run.
// It is for package campaign.
func (e *Engine) Step() bitset.Set {
	if e.ahead == 0 {
		e.ahead = 64 * e.interval
		e.sense(64)
	}
	e.ahead--
	e.stepGeneral(1)
	return e.puSets[e.round*e.words:][:e.words]
}
