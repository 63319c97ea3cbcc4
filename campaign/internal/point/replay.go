package point

import (
	"cmp"
	"errors"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
	"github.com/osasim/osasim/traffic/capture"
)

// replay plays a capture in a loop.
var replay = source{applies: func(p *scenarios.Point) bool { return p.Trace != "" }, resolve: (*Resolver).replayed}

type recordingKey struct {
	path         string
	threshold    float64
	hasThreshold bool
	options      capture.Options // less the threshold, which is a pointer
}

var flagOfFit = regexp.MustCompile(`--(layout|busy|header) |--(columns|time-column|sample-time|threshold|band)( [-\d])?`)

// asKeys turns the flags of fit, which the reader's messages name, into scenario keys.
func asKeys(message string) string {
	return "pu.trace: " + flagOfFit.ReplaceAllStringFunc(strings.ReplaceAll(message, "\n", " "), func(flag string) string {
		name, value, hasValue := strings.Cut(strings.TrimPrefix(flag, "--"), " ")
		key := "pu." + strings.ReplaceAll(name, "-", "_")
		if hasValue {
			return key + "=" + value
		}
		return key
	})
}

// A recording is a capture made ready for replay: unknown samples count as busy,
// since a radio must not transmit where it cannot tell.
type recording struct {
	*capture.Capture
	busy               [][]uint64
	activity, meanBusy []float64 // in samples
	periods            []Periods // in samples
	unknown            bool
}

func loadRecording(path string, o capture.Options) (*recording, error) {
	c, err := capture.Read(path, o)
	if err != nil {
		return nil, errors.New(asKeys(err.Error()))
	}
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
	return t, nil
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

func (r *Resolver) replayed(p *scenarios.Point) (PUs, error) {
	key := recordingKey{path: p.Trace, options: capture.Options{
		Band: p.Band, Channels: p.Channels, AtMost: true, Layout: p.TraceLayout, Header: p.TraceHeader,
		BusyBelow: p.TraceBusy == scenarios.BusyBelow,
		Columns:   p.TraceColumns, TimeColumn: p.TraceTime, MinPeriod: p.MinPeriod, SampleTime: max(p.SampleTime, 0),
	}}
	if !filepath.IsAbs(key.path) {
		key.path = filepath.Join(r.Dir, key.path)
	}
	if p.Threshold != nil {
		key.threshold, key.hasThreshold = *p.Threshold, true
	}
	t, err := r.recordings.Get(key, func() (*recording, error) {
		o := key.options
		o.Threshold = p.Threshold
		return loadRecording(key.path, o)
	})
	if err != nil {
		return PUs{}, err
	}
	round := p.Slot * float64(p.Interval())
	sampleTime := cmp.Or(t.SampleTime, round)
	stretch, recorded := sampleTime/round, len(t.busy)
	if stretch < 1e-3 || stretch > 1e9 {
		return PUs{}, Conflict("a sample must last 0.001 to 1e9 slots; set pu.sample_time", "pu.sample_time",
			"pu.trace")
	}

	models := make([]traffic.Model, p.Channels)
	out := PUs{Models: given(models), KnownActivity: true, Recorded: true, Digest: t.Digest}
	copies := int64((p.Channels + recorded - 1) / recorded)
	for c := range models {
		from := c % recorded
		models[c] = traffic.Replay{
			Busy: t.busy[from], Samples: t.Samples, Stretch: stretch, Offset: int64(c/recorded) * t.Samples / copies,
		}
		q, busy := t.activity[from], max(1, t.meanBusy[from]*stretch)
		out.Activity, out.MeanBusy = append(out.Activity, q), append(out.MeanBusy, busy)
		out.Periods = append(out.Periods,
			Periods{t.periods[from].Busy.Stretched(stretch), t.periods[from].Idle.Stretched(stretch)})
	}

	about, values := "the intervals hold for this capture only: its %d samples of %g us each are replayed in a loop, "+
		"the end joined to the start", []any{t.Samples, sampleTime}
	if copies > 1 {
		about += "; it has %d of the %d channels, and each repeat starts from its own offset"
		values = append(values, recorded, p.Channels)
	}
	out.Notes = []remark.Remark{remark.New(remark.Capture, about, values...)}
	for _, note := range append([]string{t.Describe()}, t.Notes...) {
		out.Notes = append(out.Notes, remark.New(remark.Capture, "%s", asKeys(note)))
	}
	for _, warning := range t.Warnings {
		out.Warnings = append(out.Warnings, remark.New(remark.Capture, "%s", asKeys(warning)))
	}
	if t.unknown {
		out.Warnings = append(out.Warnings,
			remark.New(remark.Capture, "pu.trace: the capture has unknown samples, and they count as busy"))
	}
	return out, nil
}
