package sim

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/nodes"
)

func (e *Engine) startNodes(c *Config, seed string) {
	var hasControlChannel bool
	switch n := c.Internal.Nodes; {
	case n != nil:
		e.machine = n.Kind.Start(n.Setup, seed)
		e.sensesAlone, e.readsMisses, hasControlChannel = n.SensesAlone, n.Kind.ReadsMisses, n.ControlChannel
		if n.Jumps {
			e.jumps = newJumps(e.machine.(boundary.Jumper), len(e.pus), len(c.PUs))
		}
	case c.MAC != nil:
		e.network = nodes.NewNetwork(len(c.PUs), c.Nodes, *c.MAC, seed)
		e.machine = givenMAC{e.network}
		e.readsMisses, hasControlChannel = true, c.MAC.Control != nodes.HCC
	default:
		return
	}
	if hasControlChannel {
		e.firstData = 1
	}
	e.drawn.BusySets = make(bitset.Set, 64*e.drawn.Words)
	if e.readsMisses {
		e.drawn.MissedSets = make(bitset.Set, 64*e.drawn.Words)
	} else {
		e.drawn.PUSets = make(bitset.Set, 64*e.drawn.Words)
	}
	e.watchOnsets(&c.Internal)
}

// givenMAC is the machine of a config's own MAC, whose counts Run takes from the network itself.
type givenMAC struct{ *nodes.Network }

func (givenMAC) Collect() []boundary.Counts { return nil }
func (givenMAC) Mark([]boundary.Use)        {}

// Stepper lets package campaign run the engine one slot at a time.
func (e *Engine) Stepper() boundary.Stepper { return stepper{e} }

type stepper struct{ *Engine }

func (e stepper) Coming() bitset.Set {
	if e.ahead == 0 {
		e.ahead = 64
		e.sense(64)
	}
	return e.drawn.PUSets[(e.drawn.Round+1)*e.drawn.Words:][:e.drawn.Words]
}

func (e stepper) Step() bitset.Set {
	pus := e.Coming()
	e.ahead--
	e.machine.Run(&e.drawn, 1)
	return pus
}

// Machine gives package campaign the nodes.
func (e *Engine) Machine() boundary.Machine { return e.machine }
