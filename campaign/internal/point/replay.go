package point

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/osasim/osasim/internal/program"
	"github.com/osasim/osasim/internal/random"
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
	span         program.Span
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
		c, err := capture.Read(key.path, o)
		if err != nil {
			return nil, errors.New(asKeys(err.Error()))
		}
		return newRecording(c), nil
	})
	if err != nil {
		return PUs{}, err
	}
	key.span = p.Internal.Span
	samples := t.Samples
	from, to := key.span.Samples(samples)
	if key.span != (program.Span{}) {
		whole := t
		if to > whole.Samples || from >= to {
			return PUs{}, Conflict(fmt.Sprintf("the capture has %d samples, and the span %d:%d is not a part of them; change it",
				whole.Samples, from, to), "pu.span", "pu.trace")
		}
		t, _ = r.recordings.Get(key, func() (*recording, error) { return whole.span(from, to), nil }) // That cannot fail.
	}
	horizon := roundsFromBeginning(p)
	round := p.Slot * float64(p.Interval())
	sampleTime := cmp.Or(t.SampleTime, round)
	stretch, recorded := sampleTime/round, len(t.busy)
	if stretch < 1e-3 || stretch > 1e9 {
		return PUs{}, Conflict("a sample must last 0.001 to 1e9 slots; set pu.sample_time", "pu.sample_time",
			"pu.trace")
	}

	models := make([]traffic.Model, p.Channels)
	out := PUs{Models: given(models), KnownActivity: true, Recorded: true, Digest: t.Digest, From: from, To: to, Samples: samples}
	if key.span != (program.Span{}) || horizon > 0 {
		out.Identity = fmt.Sprint(key.span, horizon)
	}
	copies := int64((p.Channels + recorded - 1) / recorded)
	for c := range models {
		from := c % recorded
		models[c] = traffic.Replay{
			Busy: t.busy[from], Samples: t.Samples, Stretch: stretch, Offset: int64(c/recorded) * t.Samples / copies,
			FromStart: horizon > 0,
		}
		q, busy := t.activity[from], max(1, t.meanBusy[from]*stretch)
		if horizon > 0 {
			q = activityAtFirst(models[c], horizon)
		}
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

// activityAtFirst is that of the first rounds of a model that draws nothing.
func activityAtFirst(m traffic.Model, rounds float64) float64 {
	process, sum := m.Start(random.New("", "")), 0.0
	for left := rounds; left > 0; {
		busy, length := process.Next()
		if busy {
			sum += min(left, float64(length))
		}
		left -= float64(length)
	}
	return sum / rounds
}
