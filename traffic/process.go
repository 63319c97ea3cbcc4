package traffic

import (
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// A Process is the PU of one channel in one replica.
type Process interface {
	// Next returns the next stretch of time: whether the PU is on the air, and
	// for how many slots, at least one. Stretches need not alternate.
	Next() (busy bool, slots int64)
}

// A Model says how the PU of one channel behaves.
type Model interface {
	// Start returns a new process, in equilibrium, that draws only from r.
	Start(r Rand) Process
}

// Memoryless is the paper's PU: on the air in each slot with this probability,
// whatever came before.
type Memoryless float64

// Start implements [Model].
func (m Memoryless) Start(r Rand) Process {
	if m <= 0 || m >= 1 {
		return constant(m >= 1)
	}
	return OnOff{Busy: newGeometric(1 / (1 - float64(m))), Idle: newGeometric(1 / float64(m))}.Start(r)
}

type constant bool

func (c constant) Next() (bool, int64) { return bool(c), random.Never }
func (constant) State() []any          { return nil }

// OnOff is a PU whose busy and idle periods alternate and are independent.
type OnOff struct{ Busy, Idle Law }

// Start implements [Model]. The state follows the activity, and the time left
// in it the residual law.
func (m OnOff) Start(r Rand) Process {
	activity := m.Busy.Mean() / (m.Busy.Mean() + m.Idle.Mean())
	return &onOff{laws: m, rand: r, busy: r.Float64() < activity}
}

type onOff struct {
	laws          OnOff
	rand          Rand
	busy, started bool
}

func (p *onOff) Next() (bool, int64) {
	busy, law := p.busy, p.laws.Idle
	if busy {
		law = p.laws.Busy
	}
	p.busy = !busy
	if !p.started {
		p.started = true
		return busy, law.Residual(p.rand)
	}
	return busy, law.Draw(p.rand)
}

func (p *onOff) Snapshot(c *snapshot.Codec) { c.Sync(&p.busy, &p.started) }
