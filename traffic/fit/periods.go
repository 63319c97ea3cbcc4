// Package fit measures the busy and idle periods in a capture, and fits duration
// laws to them by maximum likelihood.
package fit

import (
	"maps"
	"math"
	"slices"
)

// Periods are the lengths of one kind of period, in samples.
//
// A period is censored if it runs into an unknown sample or the end of the file:
// it lasted at least that long. A period whose start was not seen is left out,
// since long ones are more likely to be met that way. So is one whose end is hidden
// by a short gap: see [Measure].
type Periods struct {
	Complete, Censored int64
	Unstarted          int64 // left out
	counts             map[int64]*count
	short              [32]*count // the first of those, which most periods of a large file fall in
}

type count struct{ complete, censored int64 }

func (p *Periods) add(length int64, c count) {
	var total *count
	if length < int64(len(p.short)) {
		total = p.short[length]
	} else {
		total = p.counts[length]
	}
	if total == nil {
		total = new(count)
		if p.counts == nil {
			p.counts = map[int64]*count{}
		}
		p.counts[length] = total
		if length < int64(len(p.short)) {
			p.short[length] = total
		}
	}
	total.complete, total.censored = total.complete+c.complete, total.censored+c.censored
	p.Complete, p.Censored = p.Complete+c.complete, p.Censored+c.censored
}

func (p *Periods) lengths() []int64 { return slices.Sorted(maps.Keys(p.counts)) }

// A Step is a point of a survival curve: the share of periods longer than Length.
type Step struct {
	Length   int64
	Survival float64
}

// Survival is the Kaplan–Meier estimate, at each length that was seen.
func (p *Periods) Survival() (steps []Step) {
	atRisk, survival := p.Complete+p.Censored, 1.0
	for _, length := range p.lengths() {
		// A period censored after k samples was not seen to end or go on at k.
		c := p.counts[length]
		atRisk -= c.censored
		if c.complete > 0 {
			survival *= 1 - float64(c.complete)/float64(atRisk)
		}
		atRisk -= c.complete
		steps = append(steps, Step{length, survival})
	}
	return steps
}

// Moments returns the mean and the coefficient of variation of the survival
// curve, up to the longest period. It reports false if no period is complete.
func (p *Periods) Moments() (mean, cv float64, ok bool) {
	if p.Complete == 0 {
		return 0, 0, false
	}
	var squares float64
	steps, before := p.Survival(), 1.0
	steps[len(steps)-1].Survival = 0
	for _, s := range steps {
		k := float64(s.Length)
		mean, squares = mean+k*(before-s.Survival), squares+k*k*(before-s.Survival)
		before = s.Survival
	}
	return mean, math.Sqrt(max(0, squares/(mean*mean)-1)), true
}

// StdErr is the standard error of the mean that Moments gives, by Greenwood's formula.
func (p *Periods) StdErr() float64 {
	steps := p.Survival()
	var atRisk, area, variance float64
	for i, step := range slices.Backward(steps) {
		if i+1 < len(steps) {
			area += step.Survival * float64(steps[i+1].Length-step.Length)
		}
		c := p.counts[step.Length]
		if ended := float64(c.complete); atRisk > 0 {
			variance += area * area * ended / (atRisk * (atRisk + ended))
		}
		atRisk += float64(c.complete + c.censored)
	}
	return math.Sqrt(variance)
}

// Statistics describe one channel of a capture.
type Statistics struct {
	BusySamples, IdleSamples, UnknownSamples int64
	Busy, Idle                               Periods
}

// Activity is the share of known samples that are busy. It reports false if none is known.
func (s *Statistics) Activity() (float64, bool) {
	known := s.BusySamples + s.IdleSamples
	return float64(s.BusySamples) / float64(max(known, 1)), known > 0
}
