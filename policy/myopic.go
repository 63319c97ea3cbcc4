package policy

import "math"

// myopic senses the channel that is most likely to be idle, if the PUs are two-state Markov chains
// (Zhao, Krishnamachari and Liu, arXiv 0712.0035).
type myopic struct {
	radio Radio
	// A belief is kept as its distance from the long-run chance. That keeps old looks in order, long after the
	// chances themselves have become equal to the last bit.
	idle, excess []float64
	memory       []float64 // p11 − p01, by which the excess shrinks in a slot
}

func newMyopic(r Radio) Agent {
	m := &myopic{radio: r, excess: make([]float64, r.Channels)}
	for c, q := range r.Activity {
		memory := 0.0
		if q > 0 && q < 1 {
			memory = 1 - 1/r.MeanBusy[c] - min(1, q/(1-q)/r.MeanBusy[c])
		}
		if math.Abs(memory) < 1e-12 { // It is only rounding, and must not break ties.
			memory = 0
		}
		m.idle, m.memory = append(m.idle, 1-q), append(m.memory, memory)
	}
	return m
}

func (m *myopic) Pick() (best int) {
	ties := 1
	for c := 1; c < len(m.idle); c++ {
		switch lead := (m.idle[c] - m.idle[best]) + (m.excess[c] - m.excess[best]); {
		case lead > 0:
			best, ties = c, 1
		case lead == 0:
			ties++
			if m.radio.Rand.IntN(ties) == 0 {
				best = c
			}
		}
	}
	return best
}

func (m *myopic) Hear(o Outcome) {
	ifIdle, ifBusy := m.radio.FalseAlarm, m.radio.Detection
	if o.Free {
		ifIdle, ifBusy = 1-ifIdle, 1-ifBusy
	}
	belief := min(max(m.idle[o.Channel]+m.excess[o.Channel], 0), 1)
	if idle, busy := belief*ifIdle, (1-belief)*ifBusy; idle+busy > 0 {
		belief = idle / (idle + busy)
	} else if ifIdle+ifBusy > 0 { // The PU is no such chain, and has done what it could not.
		belief = ifIdle / (ifIdle + ifBusy)
	}
	m.excess[o.Channel] = belief - m.idle[o.Channel]
	for c, memory := range m.memory {
		m.excess[c] *= memory
		if math.Abs(m.excess[c]) < 1e-300 { // Denormal numbers are slow.
			m.excess[c] = 0
		}
	}
}

func (m *myopic) State() []any { return []any{&m.excess} }
