// Package analytic solves the model of Park, Pawełczak and Čabrić (arXiv
// 0910.4704) and its extensions: the MAC chains, the energy detector with
// cooperative fusion, and the joint optimisation of both.
//
// Times are in µs, rates in Mbps and bandwidths in MHz. Everything here is safe
// for concurrent use. Package campaign builds these inputs from a scenario.
package analytic

import (
	"errors"
	"fmt"
	"math"
)

// Control says where handshakes take place.
type Control int

// The control channel designs.
const (
	DCC       Control = iota // on channel 0, whatever its PU does
	DCCShared                // on channel 0, when it is declared free
	HCC                      // on a channel that hops
	SPCC                     // on channel 0, when it is declared free, in a phase in which no channel carries data
)

// ErrTooLarge is wrapped by the error for a chain beyond the solver's limit.
var ErrTooLarge = errors.New("the exact chain is too large")

// A Network is a MAC with saturated nodes and geometric packets.
type Network struct {
	Channels, Nodes int // M, N
	Control         Control
	Buffer, Switch  bool // B1, S1
	AnyChannel      bool // a DCC handshake does not prefer channels declared free

	Access    float64 // p
	Finish    float64 // q, the chance that a packet ends in a slot in which it is sent
	Error     float64 // p_e
	Terminate bool    // an error ends the connection
	// Retransmit says that a slot sent over a PU delivers nothing, and brings the packet no nearer to its end.
	Retransmit bool

	Activity, Detection, FalseAlarm float64 // q_p, p_d, p_f
	// MeanBusy is the mean of geometric busy periods, in slots. Zero means that
	// the PUs have no memory.
	MeanBusy float64

	// Interval is K, the slots between sensing rounds in the macroscopic model.
	// Zero selects the microscopic model.
	Interval int64
	// Paper keeps the paper's formulas where they differ from the slot rules: for
	// HCC with B0S0, and for the macroscopic model.
	Paper bool

	// ControlSlots and DataSlots are the phases of SPCC.
	ControlSlots, DataSlots int64

	// A network may stand for one that is that many times larger, and its channel 0 may have a PU of its own.
	shrunk  float64
	control geometricPU
}

// A geometricPU is a two-state Markov chain.
type geometricPU struct{ activity, meanBusy float64 }

// Steady holds long-run means per slot.
type Steady struct {
	Active      float64 // E[X], connections that transmit
	Connections float64 // E[Z], paused ones included
	Ended       float64 // connections that end, for any reason
	Dropped     float64 // connections that a preemption ends
	Interfering float64 // connections that transmit over a PU
	Weak        Weakness
}

// Solve returns the steady state of a network that starts with no connections.
func (n Network) Solve() (Steady, error) {
	if err := n.check(); err != nil {
		return Steady{}, err
	}
	_, free := n.verdict()
	switch {
	case n.Control == SPCC:
		l, err := n.solveSplitPhase()
		return l.Steady, err
	case n.MeanBusy > 0 && n.Interval > 0:
		return Steady{}, errors.New("the macroscopic chain needs PUs without memory")
	case n.Interval > 0 && n.Paper:
		return n.solvePaperMacroscopic(), nil
	case n.Interval > 0:
		m, err := newMacroscopic(n)
		if err != nil {
			return Steady{}, err
		}
		return m.solve(n), nil
	case n.MeanBusy > 0 && n.Activity > 0 && n.Activity < 1 && free > 0:
		l, err := n.solveBursty()
		return l.Steady, err
	}
	_, s := n.solveMemoryless()
	return s, nil
}

func (n Network) check() error {
	for _, p := range [...]float64{n.Access, n.Finish, n.Error, n.Activity, n.Detection, n.FalseAlarm} {
		if !(p >= 0 && p <= 1) {
			return fmt.Errorf("the probability %g is outside 0 to 1", p)
		}
	}
	switch {
	case n.Nodes < 2 || n.dataChannels() < 1:
		return fmt.Errorf("%d nodes and %d data channels cannot form a connection", n.Nodes, n.dataChannels())
	case n.Control == HCC && n.Switch:
		return errors.New("HCC cannot switch")
	case n.Interval > 0 && (n.Buffer || n.Switch):
		return errors.New("the macroscopic model neither buffers nor switches")
	}
	return nil
}

// dataChannels is M_D.
func (n Network) dataChannels() int {
	if n.Control == HCC || n.Control == SPCC {
		return n.Channels
	}
	return n.Channels - 1
}

// most is s_m, the most connections at once.
func (n Network) most() int {
	return min(max(1, int(math.Round(float64(n.Nodes/2)/max(1, n.shrunk)))), n.dataChannels())
}

// verdict returns p_c and 1 − p_c, each without cancellation.
func (n Network) verdict() (busy, free float64) {
	return n.Activity*n.Detection + (1-n.Activity)*n.FalseAlarm,
		n.Activity*(1-n.Detection) + (1-n.Activity)*(1-n.FalseAlarm)
}

// ending returns the chances that a connection that transmits ends and goes on.
func (n Network) ending() (ends, continues float64) { return n.endingAt(n.Finish * n.useful()) }

func (n Network) endingAt(finish float64) (ends, continues float64) {
	if n.Terminate {
		return finish + (1-finish)*n.Error, (1 - finish) * (1 - n.Error)
	}
	return finish, 1 - finish
}

// useful is the share of sent slots that need not be sent again, if PUs have no memory.
func (n Network) useful() float64 {
	if _, free := n.verdict(); n.Retransmit && free > 0 {
		return (1 - n.Activity) * (1 - n.FalseAlarm) / free
	}
	return 1
}

// Useful is the mean number of connections that transmit, less those whose slot must be sent again.
func (n Network) Useful(s Steady) float64 {
	if n.Retransmit {
		return max(0, s.Active-s.Interfering)
	}
	return s.Active
}

// handshakes gives the chance of a lone, unharmed request, by the connections
// that stand. For HCC it includes an idle receiver, but not a usable hop channel.
func (n Network) handshakes() []float64 {
	chances := make([]float64, n.most()+1)
	for z := range chances {
		chances[z] = n.handshake(float64(z))
	}
	return chances
}

func (n Network) handshake(connections float64) float64 {
	unharmed, scale := 1-n.Error, max(1, n.shrunk)
	if n.Terminate {
		unharmed *= unharmed
	}
	idle := float64(n.Nodes) - 2*connections*scale
	if idle < 1 {
		return 0
	}
	chance := idle * n.Access * math.Pow(1-n.Access, idle-1) * unharmed
	if n.Control == HCC {
		chance *= (idle - 1) / float64(n.Nodes-1)
	}
	return chance / scale
}

// finish fills in the means that follow from the others when PUs have no memory.
func (n Network) finish(s Steady) Steady {
	ends, _ := n.ending()
	s.Ended = s.Dropped + ends*s.Active
	if _, free := n.verdict(); free > 0 {
		s.Interfering = s.Active * n.Activity * (1 - n.Detection) / free
	}
	return s
}
