package fit

import "github.com/osasim/osasim/traffic/capture"

// Measure finds the periods of a channel.
//
// A short gap of unknown samples is bridged if the state is the same on both sides. If it is not,
// both periods are left out, which favours no length. Were every such gap to censor, a few
// scattered unknowns would leave no long period whole.
func Measure(c *capture.Capture, channel int) *Statistics {
	s, bridge := new(Statistics), longestBridge(c, channel)
	current, length, gap := capture.Unknown, int64(0), int64(0)
	started := false // the start of the current period was seen
	file := func(end count) {
		periods := &s.Idle
		if current == capture.Busy {
			periods = &s.Busy
		}
		if started && end != (count{}) {
			periods.add(length, end)
		} else if current != capture.Unknown {
			periods.Unstarted++
		}
	}
	for state, n := range c.Runs(channel) {
		switch state {
		case capture.Unknown:
			s.UnknownSamples, gap = s.UnknownSamples+n, gap+n
			if n == 0 || gap > bridge {
				file(count{censored: 1})
				current, started = capture.Unknown, false
			}
			continue
		case capture.Busy:
			s.BusySamples += n
		case capture.Idle:
			s.IdleSamples += n
		}
		switch {
		case state == current:
			length += gap + n
		case gap > 0 || current == capture.Unknown:
			file(count{})
			current, length, started = state, n, false
		default:
			file(count{complete: 1})
			current, length, started = state, n, true
		}
		gap = 0
	}
	file(count{censored: 1})
	return s
}

// longestBridge is the gap within which about one period in a hundred would be lost whole.
func longestBridge(c *capture.Capture, channel int) int64 {
	if len(c.Channels[channel].Unknown) == 0 {
		return 0
	}
	var samples [capture.Busy + 1]float64
	changes, last := 0.0, capture.Unknown
	for state, n := range c.Runs(channel) {
		samples[state] += float64(n)
		if state != capture.Unknown && last != capture.Unknown {
			changes++
		}
		last = state
	}
	shorter := min(samples[capture.Busy], samples[capture.Idle]) / max(1, changes/2)
	return int64(min(shorter/3, 0.02*shorter*float64(c.Samples)/max(1, samples[capture.Unknown])))
}
