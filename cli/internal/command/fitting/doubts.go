package fitting

import (
	"fmt"
	"math"
	"sort"

	"github.com/osasim/osasim/traffic/capture"
	"github.com/osasim/osasim/traffic/fit"
)

// Fewer periods than this show nothing, for or against.
const fewPeriods = 30

// checkPeriods warns where the periods may say more of the receiver than of the traffic.
func (a *Analysis) checkPeriods(o capture.Options) {
	var glitching, fast, cutOff, minPeriod int
	var changes, samples float64
	for _, ch := range a.channels {
		changes, samples = changes+float64(ch.Busy.Complete+ch.Idle.Complete), samples+
			float64(ch.BusySamples+ch.IdleSamples)
		shortest := max(1, o.MinPeriod)
		cure := max(leastPeriod(&ch.Busy, ch.IdleSamples, shortest), leastPeriod(&ch.Idle, ch.BusySamples, shortest))
		if least := a.leastForNoise(ch.Statistics, shortest); least > shortest && (cure > 0 || shortest > 1) {
			cure = max(cure, least)
		}
		switch {
		case a.capture.Reading.Layout == capture.Events:
		case cure > 0:
			glitching, minPeriod = glitching+1, max(minPeriod, cure)
		case a.tooFast(&ch.Busy) || a.tooFast(&ch.Idle):
			fast++
		}
		if tailIsCut(&ch.Busy) || tailIsCut(&ch.Idle) {
			cutOff++
		}
	}
	warn := func(channels int, format string, args ...any) {
		where := ""
		if len(a.channels) > 1 {
			where = fmt.Sprintf("in %d of %d channels, ", channels, len(a.channels))
		}
		if channels > 0 {
			a.Warnings = append(a.Warnings, where+fmt.Sprintf(format, args...))
		}
	}
	warn(glitching, "the shortest periods are far too many beside the others. They look like detector errors, which "+
		"cut the real periods short; give --min-period %d to pass over them", minPeriod)
	warn(fast, "periods last only a sample or two, so the sampling may be too slow for the traffic, and the real "+
		"periods shorter than these; record with a shorter interval, or a narrower band")
	warn(cutOff, "many of the long periods run into a pause, an unknown stretch or an end, so their mean is too low; "+
		"record for longer without a break")
	for kind, name := range kinds {
		misfits, widest := 0, 0.0
		for _, ch := range a.channels {
			if r := ch.rankings[kind]; r.misfit() {
				misfits, widest = misfits+1, max(widest, r.usable().Distance)
			}
		}
		warn(misfits, "no law fits the %s periods: the one for a scenario misplaces up to %.0f%% of them; replay the "+
			"capture with pu.trace", name, 100*widest)
	}
	// About one marginal level in three falls on the wrong side, and makes two changes of state.
	marginal := a.capture.Marginal * samples
	if glitching == 0 && o.MinPeriod < 2 && marginal > max(0.15*changes, 5) && changes > 0 {
		a.Warnings = append(a.Warnings,
			fmt.Sprintf("%.2g%% of the levels lie within noise of the threshold, so the periods "+
				"depend on it; try a few values of --threshold, or give --min-period 2", 100*a.capture.Marginal))
	}
}

// leastPeriod returns a least length that would remove the detector errors among some
// periods, or 0 if none show. The errors are made in the samples of the other state.
//
// Near zero, the distribution function of every built-in law is a power of the length, or flatter.
// So the periods of 2 to 4 and of 5 to 16 samples say how many of one sample there can be.
func leastPeriod(p *fit.Periods, otherSamples int64, shortest int) int {
	steps, all := p.Survival(), float64(p.Complete+p.Censored)
	beyond := func(length int) float64 {
		i := sort.Search(len(steps), func(i int) bool { return steps[i].Length > int64(length+shortest-1) })
		if i == 0 {
			return all
		}
		return all * steps[i-1].Survival
	}
	ones, few, more := all-beyond(1), beyond(1)-beyond(4), beyond(4)-beyond(16)
	expected := 10 * (few + 1)
	if growth := (more - 2*math.Sqrt(more)) / (few + 2*math.Sqrt(few) + 1); growth > 1 {
		expected = min(expected, (few+2*math.Sqrt(few)+1)/(growth-1))
	}
	if few < 0.07*beyond(1) {
		expected = min(expected, 2*(few+2))
	}
	excess := ones - expected
	if beyond(4) < 10 || ones < 2*expected+4*math.Sqrt(ones) || excess < 0.05*beyond(1) {
		return 0
	}
	// Errors come two in a row as much less often as they come at all.
	rate, least := math.Pow(excess/float64(otherSamples), 1/float64(shortest)), shortest+1
	for left := excess * rate; left > 0.01*beyond(4) && least < shortest+10; left *= rate {
		least++
	}
	return least
}

// leastForNoise is the least length that leaves few errors if all marginal levels belong to the rarer state. Errors
// that outlast --min-period spread over many lengths, and are hard to see among the real periods.
func (a *Analysis) leastForNoise(s *fit.Statistics, shortest int) (least int) {
	few := 0.05 * float64(max(s.Busy.Complete, fewPeriods))
	if shortest == 1 {
		few /= 10 // Most of those periods may be errors.
	}
	rarer := float64(min(s.BusySamples, s.IdleSamples))
	rate := min(0.2, a.capture.Marginal/2*float64(s.BusySamples+s.IdleSamples)/rarer)
	for left := rarer; left > few; left *= rate {
		least++
	}
	return least
}

// tooFast is stricter with a file that was sampled in time, and not made in slots.
func (a *Analysis) tooFast(p *fit.Periods) bool {
	mean, _, _ := p.Moments()
	return p.Complete >= fewPeriods && (mean < 2 || mean < 3 && a.capture.SampleTime > 0)
}

// tailIsCut reports whether over a twentieth of the periods outlast the longest that was seen.
func tailIsCut(p *fit.Periods) bool {
	steps := p.Survival()
	return p.Complete > 0 && p.Censored >= 3 && steps[len(steps)-1].Survival > 0.05
}
