// Package fit measures the busy and idle periods in a capture, and fits duration
// laws to them by maximum likelihood.
package fit

import (
	"maps"
	"math"
	"slices"

	"github.com/osasim/osasim/traffic/capture"
)

// Periods are the lengths of one kind of period, in samples.
//
// A period is censored if it runs into an unknown sample or the end of the file:
// it lasted at least that long. A period whose start was not seen is left out,
// since long ones are more likely to be met that way.
type Periods struct {
	Complete, Censored int64
	Unstarted          int64 // left out
	counts             map[int64]*count
}

type count struct{ complete, censored int64 }

func (p *Periods) add(length int64, c count) {
	total := p.counts[length]
	if total == nil {
		if total = new(count); p.counts == nil {
			p.counts = map[int64]*count{}
		}
		p.counts[length] = total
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
		if atRisk -= c.censored; c.complete > 0 {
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

// Measure finds the periods of a channel.
func Measure(c *capture.Capture, channel int) *Statistics {
	s := new(Statistics)
	// A period is filed once the state after it is known.
	before, current, length := capture.Unknown, capture.Unknown, int64(0)
	file := func(after capture.State) {
		periods, samples := &s.Idle, &s.IdleSamples
		if current == capture.Busy {
			periods, samples = &s.Busy, &s.BusySamples
		}
		switch {
		case current == capture.Unknown:
			samples = &s.UnknownSamples
		case before == capture.Unknown:
			periods.Unstarted++
		case after == capture.Unknown:
			periods.add(length, count{censored: 1})
		default:
			periods.add(length, count{complete: 1})
		}
		*samples += length
	}
	for state, n := range c.Runs(channel) {
		file(state)
		before, current, length = current, state, n
	}
	file(capture.Unknown)
	return s
}
