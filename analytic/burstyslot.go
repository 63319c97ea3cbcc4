package analytic

import "iter"

// A burstySlot follows one census through sensing and the MAC.
type burstySlot struct {
	*bursty
	pus          int       // on data channels, which the MAC does not change
	open, closed []float64 // the next census, with and without a usable control channel
	means        levels
}

// Outcomes rarer than this are not followed. All of them together stay far below
// the rounding error of a row.
const unlikely = 1e-24

func (b *bursty) runSlot(c census) *burstySlot {
	s := &burstySlot{
		bursty: b, means: b.newLevels(), pus: c.heldPUs + c.unheldPUs,
		open: make([]float64, b.count), closed: make([]float64, b.count),
	}
	held := tally{c.heldPUs, c.held - c.heldPUs}
	unheld := tally{c.unheldPUs, b.data - c.held - c.unheldPUs}
	for hit, pHit := range both(b.detected, b.alarms, held) {
		for barred, pBarred := range both(b.detected, b.alarms, unheld) {
			if p := pHit * pBarred; p > unlikely {
				s.preempt(p, held.minus(hit), hit, unheld.minus(barred))
			}
		}
	}
	return s
}

// both thins the two kinds of channel, each by its own binomial law.
func both(withPU, without []pmf, t tally) iter.Seq2[tally, float64] {
	return func(yield func(tally, float64) bool) {
		for i, pi := range withPU[t.pu].all() {
			for j, pj := range without[t.clear].all() {
				if !yield(tally{i, j}, pi*pj) {
					return
				}
			}
		}
	}
}

// preempt takes the held channels declared free and busy, and the unheld ones
// declared free.
func (s *burstySlot) preempt(p float64, active, hit, vacant tally) {
	if !s.Switch {
		s.transmit(p, active, hit, vacant)
		return
	}
	// The chain does not know the priorities, and moves connections at random.
	// That leaves X and Z exact, since with switching they depend only on totals.
	moves := min(hit.all(), vacant.all())
	for from, pFrom := range s.picks[hit.all()][hit.pu][moves].all() {
		for to, pTo := range s.picks[vacant.all()][vacant.pu][moves].all() {
			taken := tally{to, moves - to}
			s.transmit(p*pFrom*pTo, active.plus(taken), hit.minus(tally{from, moves - from}), vacant.minus(taken))
		}
	}
}

func (s *burstySlot) transmit(p float64, active, stuck, vacant tally) {
	if p < unlikely {
		return
	}
	held := active
	if s.Buffer {
		held = held.plus(stuck)
	} else {
		s.means.Dropped += p * float64(stuck.all())
	}
	s.means.active[active.all()] += p
	s.means.connections[held.all()] += p
	s.means.Active += p * float64(active.all())
	s.means.Interfering += p * float64(active.pu)
	s.means.Connections += p * float64(held.all())

	success := s.handshakes[held.all()]
	if s.Control == HCC {
		success *= float64(vacant.all()) / float64(s.Channels)
	}
	for ended, pEnded := range both(s.endedOverPU, s.ended, active) {
		if p*pEnded > unlikely {
			s.setUp(p*pEnded, success, held.minus(ended), vacant, ended)
		}
	}
}

func (s *burstySlot) setUp(p, success float64, held, vacant, ended tally) {
	at := func(t tally) int { return s.index(census{t.all(), t.pu, s.pus - t.pu}) }
	s.closed[at(held)] += p
	if success == 0 || held.all() == s.room {
		s.open[at(held)] += p
		return
	}
	s.open[at(held)] += p * (1 - success)

	choices := vacant
	if s.Control != HCC {
		choices = vacant.plus(ended)
		if s.AnyChannel || choices.all() == 0 {
			choices = tally{s.pus, s.data - s.pus}.minus(held)
		}
	}
	each := p * success / float64(choices.all())
	if choices.pu > 0 {
		s.open[at(held.plus(tally{pu: 1}))] += each * float64(choices.pu)
	}
	if choices.clear > 0 {
		s.open[at(held.plus(tally{clear: 1}))] += each * float64(choices.clear)
	}
}
