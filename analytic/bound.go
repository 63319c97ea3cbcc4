package analytic

import (
	"container/heap"
	"fmt"
	"math"
)

// A search bounds the throughput of brackets.
//
// Over a bracket, p_f is least at the top and the sensing time at the bottom.
// The mean length of a report has a single peak in p10, so it is least at an end.
// Throughput falls as p_f or t_q grows, so those best cases give a bound. That
// last step needs requests to be sparse, p ≤ 1/N: in a congested network a false
// alarm can help, by keeping nodes out of contention. There the bound falls back
// on counting channels.
type search struct {
	Problem
	macro  macroscopic
	active map[[2]float64]float64 // the useful part of E[X], by p_f and q
	err    error

	quickest float64 // the least t_d seen
	misfit   error   // why a design that was quick enough did not fit the frame
}

func newSearch(p Problem) (*search, error) {
	p.Network.Detection, p.Network.FalseAlarm, p.Network.Finish = p.Sensing.Detection, 0, 0
	s := &search{Problem: p, active: map[[2]float64]float64{}, quickest: math.Inf(1)}
	err := p.Network.check()
	if err == nil && p.Network.Interval > 0 && !p.Network.Paper {
		s.macro, err = newMacroscopic(p.Network)
	}
	return s, err
}

// open queues all of a fusion's observation times that could meet the delay limit.
func (s *search) open(queue *brackets, f *fusion) {
	_, perSample := f.at(1).times(0)
	most := int(max(1, min(maxSamples, s.Frame.MaxDelay/perSample*(1+1e-12))))
	// With no samples a node does no better than guess, so p10 is p11.
	s.push(queue, bracket{fusion: f, from: probe{0, f.hit}, to: f.probe(most), bound: math.Inf(1)})
}

// bestCase returns the least p_f and the best layout in a bracket, which are exact
// when it holds one design. It reports false if nothing in it can be feasible.
func (s *search) bestCase(b bracket) (falseAlarm float64, l Layout, ok bool) {
	f, single := b.fusion.at(b.from.samples+1), b.from.samples+1 == b.to.samples
	bits := 0.0
	for _, c := range f.classes() {
		least := f.bits(c, b.fusion.hit, b.to.alarm)
		if !single {
			least = min(least, f.bits(c, b.fusion.hit, b.from.alarm))
		}
		bits += least
	}
	quiet, detection := f.times(bits)
	if detection > s.Frame.MaxDelay*(1+1e-12) {
		s.quickest = min(s.quickest, detection)
		return 0, l, false
	}
	l, err := s.Frame.Layout(quiet)
	// A packet that is too short for this slot may suit a longer quiet time.
	if err != nil && (single || l.Share <= 0 || s.Frame.Macroscopic) {
		s.misfit = err
		return 0, l, false
	}
	l.PacketSlots = max(1, l.PacketSlots)
	return f.fused(f.received(b.to.alarm)), l, true
}

// push queues a bracket under a bound that costs nothing: no more connections
// transmit than there are free channels.
func (s *search) push(queue *brackets, b bracket) {
	falseAlarm, l, ok := s.bestCase(b)
	if !ok {
		return
	}
	n := s.Network
	n.FalseAlarm = falseAlarm
	_, free := n.verdict()
	b.bound = min(b.bound, s.throughput(l, min(float64(n.most()), free*float64(n.dataChannels()))))
	heap.Push(queue, b)
}

// tighten queues a bracket again, under the bound from the MAC chain.
func (s *search) tighten(queue *brackets, b bracket) {
	b.tight = true
	falseAlarm, l, _ := s.bestCase(b)
	// Where p_f has stopped falling, the macroscopic chain is the same throughout.
	flat := s.Frame.Macroscopic && b.fusion.fused(b.fusion.received(b.from.alarm))-falseAlarm < 1e-16
	if flat || b.from.samples+1 == b.to.samples || s.Network.Access*float64(s.Network.Nodes) <= 1 {
		b.bound = s.throughput(l, s.meanActive(falseAlarm, 1/l.PacketSlots))
	}
	heap.Push(queue, b)
}

func (s *search) throughput(l Layout, active float64) float64 {
	return l.Share * s.Frame.Capacity * s.Network.Delivered() * active
}

func (s *search) meanActive(falseAlarm, finish float64) float64 {
	if falseAlarm < 1e-20 {
		falseAlarm = 0 // It is lost in rounding, and this way the cache knows it.
	}
	key := [2]float64{falseAlarm, finish}
	if active, ok := s.active[key]; ok {
		return active
	}
	n := s.Network
	n.FalseAlarm, n.Finish = falseAlarm, finish
	var steady Steady
	if s.macro.spans != nil {
		steady = s.macro.solve(n)
	} else {
		steady, s.err = n.Solve()
	}
	s.active[key] = n.Useful(steady)
	return s.active[key]
}

// binding names the constraint that ruled out the designs which came furthest.
func (s *search) binding() error {
	if s.misfit == nil && !math.IsInf(s.quickest, 1) {
		return fmt.Errorf("detection takes at least %.6g us, above the limit of %g us (sensing.max_delay)",
			s.quickest, s.Frame.MaxDelay)
	}
	return s.misfit
}
