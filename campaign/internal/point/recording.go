package point

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/traffic/capture"
)

// A recording is a capture made ready for replay: unknown samples count as busy,
// since a radio must not transmit where it cannot tell.
type recording struct {
	*capture.Capture
	busy               [][]uint64
	activity, meanBusy []float64 // in samples
	periods            []Periods // in samples
	unknown            bool
}

// part is the samples of a capture from one up to another.
func part(whole *capture.Capture, from, to int64) *capture.Capture {
	cut := func(words []uint64) []uint64 {
		out := make([]uint64, (to-from+63)/64)
		for w := range out {
			if at := int(from>>6) + w; at < len(words) {
				out[w] = words[at] >> (from & 63)
				if at+1 < len(words) {
					out[w] |= words[at+1] << (64 - from&63)
				}
			}
		}
		out[len(out)-1] &= bitset.Low(int(to-from) - 64*(len(out)-1))
		return out
	}
	c := capture.Capture{Samples: to - from}
	for _, ch := range whole.Channels {
		c.Channels = append(c.Channels, capture.Channel{Busy: cut(ch.Busy)})
	}
	return &c
}

// span is a part of a recording. Its unknown samples are busy already.
func (t *recording) span(from, to int64) *recording {
	c := capture.Capture{Samples: t.Samples}
	for _, words := range t.busy {
		c.Channels = append(c.Channels, capture.Channel{Busy: words})
	}
	own, about := newRecording(part(&c, from, to)), *t.Capture
	about.Samples = to - from
	own.Capture, own.unknown = &about, t.unknown
	return own
}

func newRecording(c *capture.Capture) *recording {
	t := &recording{Capture: c}
	for i, ch := range c.Channels {
		words := make([]uint64, (c.Samples+63)/64)
		copy(words, ch.Busy)
		for w, unknown := range ch.Unknown {
			words[w], t.unknown = words[w]|unknown, true
		}
		var samples, periods int64
		var busy, idle powerSums
		last := capture.Idle
		for state, length := range c.Runs(i) {
			if length == 0 {
				continue // A replay runs on across a pause.
			}
			if state == capture.Idle {
				idle.add(length, true)
			} else {
				busy.add(length, last == capture.Idle)
			}
			if state != capture.Idle {
				samples += length
				if last == capture.Idle {
					periods++
				}
			}
			last = state
		}
		t.busy, t.periods = append(t.busy, words), append(t.periods, Periods{busy.moments(), idle.moments()})
		t.activity = append(t.activity, float64(samples)/float64(c.Samples))
		t.meanBusy = append(t.meanBusy, float64(samples)/float64(max(periods, 1)))
	}
	c.Channels = nil
	return t
}

// powerSums add up the lengths of periods, each of which may come in several parts.
type powerSums struct {
	count, open float64
	sums        moment.Moments
}

func (p *powerSums) add(samples int64, begins bool) {
	if begins {
		p.close()
	}
	p.open += float64(samples)
}

func (p *powerSums) close() {
	if square := p.open * p.open; square > 0 {
		p.sums = moment.Moments{
			First: p.sums.First + p.open, Second: p.sums.Second + square, Fourth: p.sums.Fourth + square*square,
		}
		p.count, p.open = p.count+1, 0
	}
}

func (p *powerSums) moments() moment.Moments {
	p.close()
	n := max(1, p.count)
	return moment.Moments{First: p.sums.First / n, Second: p.sums.Second / n, Fourth: p.sums.Fourth / n}
}
