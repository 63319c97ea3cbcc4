package policy

import (
	"cmp"
	"math"
	"slices"
)

// myopic senses the channel that is most likely to be idle, if the PUs are two-state Markov chains
// (Zhao, Krishnamachari and Liu, arXiv 0712.0035).
type myopic struct {
	radio Radio
	// A belief is kept as its distance from the long-run chance. That keeps old looks in order, long after the
	// chances themselves have become equal to the last bit.
	idle, excess []float64
	memory       []float64 // p11 − p01, by which the excess shrinks in a slot

	// score, if set, ranks the channels before their beliefs do. scores are its values in this slot.
	score  func(channel int) float64
	scores []float64
	order  []int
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
	if r.Capacities != nil || r.FalseAlarms != nil {
		m.score = func(c int) float64 { return m.worth(c) * m.belief(c) }
	}
	return m
}

func (m *myopic) belief(channel int) float64 {
	return min(max(m.idle[channel]+m.excess[channel], 0), 1)
}

// worth is what a look at an idle channel delivers.
func (m *myopic) worth(channel int) float64 {
	_, falseAlarm := m.radio.sensing(channel)
	if m.radio.Capacities == nil {
		return 1 - falseAlarm
	}
	return (1 - falseAlarm) * m.radio.Capacities[channel]
}

func (m *myopic) rescore() {
	m.scores = m.scores[:0]
	for c := 0; m.score != nil && c < len(m.idle); c++ {
		m.scores = append(m.scores, m.score(c))
	}
}

// lead is above 0 if the first channel is the better.
func (m *myopic) lead(a, b int) float64 {
	if m.score != nil && math.Abs(m.scores[a]-m.scores[b]) > 1e-10 {
		return m.scores[a] - m.scores[b]
	}
	return (m.idle[a] - m.idle[b]) + (m.excess[a] - m.excess[b])
}

func (m *myopic) preferences() []int {
	m.rescore()
	m.order = allChannels(m.order, len(m.idle))
	m.radio.Rand.Shuffle(len(m.order), func(i, j int) { m.order[i], m.order[j] = m.order[j], m.order[i] })
	slices.SortStableFunc(m.order, func(a, b int) int { return cmp.Compare(0, m.lead(a, b)) })
	return m.order
}

func (m *myopic) Pick() (best int) {
	m.rescore()
	ties := 1
	for c := 1; c < len(m.idle); c++ {
		switch lead := m.lead(c, best); {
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
	m.weigh(o)
	m.age()
}

func (m *myopic) Learn(outcomes []Outcome) {
	for _, o := range outcomes {
		m.weigh(o)
	}
	m.age()
}

func (m *myopic) weigh(o Outcome) {
	ifBusy, ifIdle := m.radio.sensing(o.Channel)
	if o.Free {
		ifIdle, ifBusy = 1-ifIdle, 1-ifBusy
	}
	belief := m.belief(o.Channel)
	if idle, busy := belief*ifIdle, (1-belief)*ifBusy; idle+busy > 0 {
		belief = idle / (idle + busy)
	} else if ifIdle+ifBusy > 0 { // The PU is no such chain, and has done what it could not.
		belief = ifIdle / (ifIdle + ifBusy)
	}
	m.excess[o.Channel] = belief - m.idle[o.Channel]
}

func (m *myopic) age() {
	for c, memory := range m.memory {
		m.excess[c] *= memory
		if math.Abs(m.excess[c]) < 1e-300 { // Denormal numbers are slow.
			m.excess[c] = 0
		}
	}
}

func (m *myopic) State() []any { return []any{&m.excess} }
