package analytic

import (
	"cmp"
	"container/heap"
	"errors"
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
// on counting channels. With a false-alarm target it is p_d that changes, and
// throughput is highest at one of its ends.
type search struct {
	Problem
	macro  macroscopic
	active map[[3]float64]float64 // the useful part of E[X], by p_d, p_f and q
	err    error

	quickest float64 // the least t_d seen
	deaf     bool    // some design had too low a p_d
	misfit   error   // why a design that was quick enough did not fit the frame
}

func newSearch(p Problem) (*search, error) {
	p.Network.Detection, p.Network.FalseAlarm, p.Network.Finish = p.Sensing.Detection, 0, 0
	s := &search{Problem: p, active: map[[3]float64]float64{}, quickest: math.Inf(1)}
	err := cmp.Or(p.Network.check(), p.Sensing.Channel.check())
	if p.Sensing.Sum && p.Sensing.ReportError > 0 {
		err = errSumErrors
	}
	if err == nil && p.Network.Interval > 0 && !p.Network.Paper {
		s.macro, err = newMacroscopic(p.Network)
	}
	return s, err
}

// sparse reports whether p ≤ 1/N, so that better sensing cannot cost throughput.
func (s *search) sparse() bool { return s.Network.Access*float64(s.Network.Nodes) <= 1 }

// open queues all of a fusion's observation times that could meet the delay limit.
func (s *search) open(queue *brackets, f *fusion) (err error) {
	if f.FalseAlarm == 0 {
		if f.hit, err = f.nodeTarget(); err != nil {
			return err
		}
	}
	_, perSample := f.at(1).times(0)
	most := int(max(1, min(maxSamples, s.Frame.MaxDelay/perSample*(1+1e-12))))
	first := most
	if !f.isPapers() && (s.Frame.Macroscopic || s.sparse()) {
		first = min(most, 256)
	}
	// Long series are slow, and once sensing makes no errors to speak of, more samples only cost time.
	to, err := f.probe(first)
	for err == nil && to.samples < most && to.falseAlarm > 1e-20 && (f.FalseAlarm == 0 || to.detection < 1) {
		to, err = f.probe(min(most, 2*to.samples))
	}
	if errors.Is(err, errTooLong) {
		s.err = err // The best design may be among those that cannot be worked out.
	}
	if err != nil {
		return err
	}
	// With no samples a node does no better than guess, so p10 is p11.
	guess := cmp.Or(f.FalseAlarm, f.Detection)
	from := probe{alarm: f.hit, detection: guess, falseAlarm: guess}
	if f.Sum || f.NodeSNRs.len() > 0 {
		f.hit = 0
	}
	s.push(queue, bracket{fusion: f, from: from, to: to, bound: math.Inf(1)})
	return nil
}

func (b bracket) single() bool { return b.from.samples+1 == b.to.samples }

func (b bracket) leastBits() (bits float64) {
	f := b.fusion
	if f.hit == 0 && b.single() {
		return b.to.bits
	}
	classes, _ := f.classes()
	for _, c := range classes {
		withPU := float64(min(f.Kappa, c.nodes-f.Kappa+1))
		without := withPU
		if f.hit > 0 {
			withPU, without = f.reports(c.nodes, f.hit), f.reports(c.nodes, b.to.alarm)
			if !b.single() {
				without = min(without, f.reports(c.nodes, b.from.alarm))
			}
		} else if f.FalseAlarm > 0 && !f.Sum {
			without = f.reports(c.nodes, b.to.alarm)
		}
		bits += f.bits(c, withPU, without)
	}
	return bits
}

// leastDetection is the lowest p_d that a feasible design of the bracket can have.
func (b bracket) leastDetection() float64 {
	if b.single() {
		return b.to.detection
	}
	return max(b.from.detection, b.fusion.Detection)
}

// bestCase returns the best layout in a bracket, which is exact when it holds
// one design. It reports false if nothing in it can be feasible.
func (s *search) bestCase(b bracket) (l Layout, ok bool) {
	if b.to.detection < b.fusion.Detection {
		s.deaf = true
		return l, false
	}
	quiet, detection := b.fusion.at(b.from.samples + 1).times(b.leastBits())
	if detection > s.Frame.MaxDelay*(1+1e-12) {
		s.quickest = min(s.quickest, detection)
		return l, false
	}
	l, err := s.Frame.Layout(quiet)
	// A packet that is too short for this slot may suit a longer quiet time.
	if err != nil && (b.single() || l.Share <= 0 || s.Frame.Macroscopic) {
		s.misfit = err
		return l, false
	}
	l.PacketSlots = max(1, l.PacketSlots)
	return l, true
}

// push queues a bracket under a bound that costs nothing: no more connections
// transmit than there are free channels.
func (s *search) push(queue *brackets, b bracket) {
	l, ok := s.bestCase(b)
	if !ok {
		return
	}
	n := s.Network
	n.Detection, n.FalseAlarm = b.leastDetection(), b.to.falseAlarm
	_, free := n.verdict()
	b.bound = min(b.bound, s.throughput(l, min(float64(n.most()), free*float64(n.dataChannels()))))
	heap.Push(queue, b)
}

// tighten queues a bracket again, under the bound from the MAC chain.
func (s *search) tighten(queue *brackets, b bracket) {
	b.tight = true
	l, _ := s.bestCase(b)
	// Where sensing has stopped getting better, the macroscopic chain is the same throughout.
	flat := s.Frame.Macroscopic && b.from.falseAlarm-b.to.falseAlarm < 1e-16 && b.to.detection-b.from.detection < 1e-16
	if flat || b.single() || s.sparse() {
		b.bound = s.throughput(l, max(s.meanActive(b.leastDetection(), b.to.falseAlarm, 1/l.PacketSlots),
			s.meanActive(b.to.detection, b.to.falseAlarm, 1/l.PacketSlots)))
	}
	heap.Push(queue, b)
}

func (s *search) throughput(l Layout, active float64) float64 {
	return l.Share * s.Frame.Capacity * s.Network.Delivered() * active
}

func (s *search) meanActive(detection, falseAlarm, finish float64) float64 {
	if falseAlarm < 1e-20 {
		falseAlarm = 0 // It is lost in rounding, and this way the cache knows it.
	}
	key := [3]float64{detection, falseAlarm, finish}
	if active, ok := s.active[key]; ok {
		return active
	}
	n := s.Network
	n.Detection, n.FalseAlarm, n.Finish = detection, falseAlarm, finish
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
	if s.misfit == nil && s.deaf {
		return fmt.Errorf("within the delay limit (sensing.max_delay), p_d stays below the %g of sensing.detection",
			s.Sensing.Detection)
	}
	if s.misfit == nil && !math.IsInf(s.quickest, 1) {
		return fmt.Errorf("detection takes at least %.6g us, above the limit of %g us (sensing.max_delay)",
			s.quickest, s.Frame.MaxDelay)
	}
	return s.misfit
}
