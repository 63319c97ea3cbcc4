package analytic

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The chain with PU memory has O(M³) states, and takes O(M⁶) memory.
const maxBurstyChannels = 24

// bursty is the chain for geometric PUs with memory. Its state, just before
// sensing, is a census, and for DCCShared also the PU of channel 0.
type bursty struct {
	Network
	firsts     []int // the index of the first census with that many connections
	count      int   // of censuses
	data, room int   // M_D and s_m

	handshakes         []float64
	ended, endedOverPU []pmf
	detected, alarms   []pmf
	picks              [][][]pmf     // hypergeometric, by total, marked and drawn
	advance            [][][]float64 // by channels, PUs on them now, PUs next slot
}

// A census counts the data channels.
type census struct{ held, heldPUs, unheldPUs int }

// A tally counts channels with a PU and channels without.
type tally struct{ pu, clear int }

func (t tally) all() int            { return t.pu + t.clear }
func (t tally) plus(u tally) tally  { return tally{t.pu + u.pu, t.clear + u.clear} }
func (t tally) minus(u tally) tally { return tally{t.pu - u.pu, t.clear - u.clear} }

func (b *bursty) index(c census) int {
	return b.firsts[c.held] + c.heldPUs*(b.data-c.held+1) + c.unheldPUs
}

func (b *bursty) censuses() (list []census) {
	for held := range b.room + 1 {
		for heldPUs := range held + 1 {
			for unheldPUs := range b.data - held + 1 {
				list = append(list, census{held, heldPUs, unheldPUs})
			}
		}
	}
	return list
}

func newBursty(n Network, leave, arrive float64) *bursty {
	data := n.dataChannels()
	ends, continues := n.endingAt(n.Finish)
	b := &bursty{
		Network: n, data: data, room: n.most(), handshakes: n.handshakes(), ended: binomials(data, ends, continues),
		detected: binomials(data, n.Detection, 1-n.Detection), alarms: binomials(data, n.FalseAlarm, 1-n.FalseAlarm),
		picks: make([][][]pmf, data+1), advance: make([][][]float64, data+1),
	}
	b.endedOverPU = b.ended
	if n.Retransmit {
		ends, continues = n.endingAt(0)
		b.endedOverPU = binomials(data, ends, continues)
	}
	for held := range n.most() + 1 {
		b.firsts = append(b.firsts, b.count)
		b.count += (held + 1) * (data - held + 1)
	}
	stay, come := binomials(data, 1-leave, leave), binomials(data, arrive, 1-arrive)
	for total := range data + 1 {
		for marked := range total + 1 {
			picks, next := make([]pmf, total+1), make([]float64, total+1)
			for drawn := range picks {
				picks[drawn] = hypergeometric(total, marked, drawn)
			}
			for i, pi := range stay[marked].all() {
				for j, pj := range come[total-marked].all() {
					next[i+j] += pi * pj
				}
			}
			b.picks[total], b.advance[total] = append(b.picks[total], picks), append(b.advance[total], next)
		}
	}
	return b
}

func (n Network) solveBursty() (levels, error) {
	leave := 1 / n.MeanBusy
	arrive := leave * n.Activity / (1 - n.Activity)
	switch {
	case n.Channels > maxBurstyChannels:
		return levels{}, fmt.Errorf("%w: with PU memory it reaches %d channels", ErrTooLarge, maxBurstyChannels)
	case leave > 1 || arrive > 1+1e-12:
		return levels{}, errors.New("busy and idle periods must last at least one slot")
	case leave == 1 && arrive >= 1:
		return levels{}, errors.New("PUs that flip in every slot have no single steady state")
	}
	b := newBursty(n, leave, min(arrive, 1))

	// For each state of channel 0's PU: the chance of a usable control channel,
	// and the law of that PU's next state.
	usable, control := []float64{1}, [][]float64{{1}}
	if n.Control == DCCShared {
		usable, control = []float64{1 - n.FalseAlarm, 1 - n.Detection}, b.advance[1]
		if own := n.control; own.meanBusy > 0 {
			leave := 1 / own.meanBusy
			arrive := min(1, leave*own.activity/(1-own.activity))
			control = [][]float64{{1 - arrive, arrive}, {leave, 1 - leave}}
		}
	}
	ways := len(usable)
	chain := mat.NewDense(b.count*ways, b.count*ways, nil)
	censuses := b.censuses()
	means := make([]levels, b.count)
	for i, c := range censuses {
		slot := b.runSlot(c)
		means[i] = slot.means
		open, closed := b.advanced(censuses, slot.open), b.advanced(censuses, slot.closed)
		for from, u := range usable {
			row := chain.RawRowView(i*ways + from)
			for j := range open {
				for to, p := range control[from] {
					row[j*ways+to] = p * (u*open[j] + (1-u)*closed[j])
				}
			}
		}
	}
	s := n.newLevels()
	for i, p := range stationary(chain) {
		m := means[i/ways]
		floats.AddScaled(s.active, p, m.active)
		floats.AddScaled(s.connections, p, m.connections)
		s.Active += p * m.Active
		s.Connections += p * m.Connections
		s.Dropped += p * m.Dropped
		s.Interfering += p * m.Interfering
	}
	s.Steady = n.withEnded(s.Steady)
	return s, nil
}

// withEnded fills in the connections that end, from the other means.
func (n Network) withEnded(s Steady) Steady {
	ends, _ := n.endingAt(n.Finish)
	aborts, _ := n.endingAt(0)
	s.Ended = s.Dropped + ends*n.Useful(s) + aborts*(s.Active-n.Useful(s))
	return s
}

// advanced moves the PUs of a law over censuses one slot on.
func (b *bursty) advanced(censuses []census, law []float64) []float64 {
	half, out := make([]float64, b.count), make([]float64, b.count)
	for i, c := range censuses {
		if law[i] != 0 {
			next := b.advance[b.data-c.held][c.unheldPUs]
			floats.AddScaled(half[i-c.unheldPUs:][:len(next)], law[i], next)
		}
	}
	for i, c := range censuses {
		if half[i] != 0 {
			for heldPUs, p := range b.advance[c.held][c.heldPUs] {
				out[b.index(census{c.held, heldPUs, c.unheldPUs})] += half[i] * p
			}
		}
	}
	return out
}
