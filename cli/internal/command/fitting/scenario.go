package fitting

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/scenarios"
)

// Scenario returns a file, to be saved as out, with the traffic that was chosen.
func (a *Analysis) Scenario(source, out string) (text string, notes []string, err error) {
	o := a.capture.Stated
	var b strings.Builder
	b.WriteString("# Written by osasim fit.\n")
	fmt.Fprintf(&b, "# %s\n", strings.ReplaceAll(a.capture.Describe(), "\n", "\n# "))
	if len(a.channels) > 1 {
		fmt.Fprintf(&b, "network: {channels: %d}   # with mac.control dcc, the first is the control channel\n",
			len(a.channels))
	} else {
		b.WriteString("network: {channels: 3}   # each behaves like the one that was measured\n")
	}
	if choice := a.Choice(); choice != "" {
		fmt.Fprintf(&b, "# %s\n", choice)
	}
	hasRegimes := a.chosen != nil && a.chosen.chain != nil
	if hasRegimes {
		fmt.Fprintf(&b, "pu:\n  regimes:\n    %s\n", strings.Join(a.chosen.chain.Lines(",\n      "), "\n    "))
		if a.capture.SampleTime > 0 {
			fmt.Fprintf(&b, "  sample_time: %s\n", duration(a.capture.SampleTime))
		}
		b.WriteString("  # To replay the capture, put these in place of the regimes:\n")
	} else {
		notes = a.writeLaws(&b)
		b.WriteString("  # To replay the capture, put these in place of the four keys above:\n")
	}
	if a.capture.SampleTime == 0 {
		notes = append(notes, "the capture has no timestamps, so the scenario takes one sample for one slot; "+
			"give --sample-time to keep real time")
	}
	fmt.Fprintf(&b, "  # trace: %s\n  # threshold: %s\n", strconv.Quote(relative(source, out)), units.Format(a.capture.Threshold))
	if o.Band[1] > 0 {
		fmt.Fprintf(&b, "  # band: %sMHz:%sMHz\n", units.Format(o.Band[0]), units.Format(o.Band[1]))
	}
	option := func(given bool, key, value string) {
		if given {
			fmt.Fprintf(&b, "  # %s: %s\n", key, value)
		}
	}
	option(o.Layout != "", "layout", string(o.Layout))
	option(o.BusyBelow, "busy", "below")
	option(o.Columns != "", "columns", strconv.Quote(o.Columns))
	option(o.TimeColumn != "", "time_column", strconv.Quote(o.TimeColumn))
	option(o.Header != "", "header", strconv.Quote(string(o.Header)))
	option(o.MinPeriod > 1, "min_period", strconv.Itoa(o.MinPeriod))
	if a.capture.SampleTime > 0 && !hasRegimes {
		fmt.Fprintf(&b, "  # sample_time: %s\n", duration(a.capture.SampleTime))
	}
	b.WriteString("sweep:\n  mac.scheme: [B0S0, B0S1, B1S0, B1S1]\n")

	written, err := scenarios.Read(strings.NewReader(b.String()), out, scenarios.Overrides{})
	if err == nil {
		_, err = written.Point(0)
	}
	if err != nil {
		return "", nil, fmt.Errorf("this capture does not make a valid scenario, so none was written; "+
			"try fewer --channels: %w", err)
	}
	return b.String(), notes, nil
}

func (a *Analysis) writeLaws(b *strings.Builder) (notes []string) {
	activity, meanBusy, notes := a.means(a.capture.SampleTime)
	fmt.Fprintf(b, "pu:\n  activity: %s\n  mean_busy: %s\n", list(activity), list(meanBusy))
	for kind, r := range a.overall {
		switch specs := a.laws(kind); {
		case len(r.fits) == 0:
			fmt.Fprintf(b, "  %s_law: geometric   # assumed: too few periods to fit\n", kinds[kind])
			notes = append(notes, "the scenario assumes geometric "+kinds[kind]+" periods")
		case len(specs) == 1:
			fmt.Fprintf(b, "  %s_law: %s\n", kinds[kind], specs[0])
		default:
			fmt.Fprintf(b, "  %s_law:\n    - %s\n", kinds[kind], strings.Join(specs, "\n    - "))
		}
	}
	return notes
}

// lawKeys are those of the laws, with a sample to a slot.
func (a *Analysis) lawKeys() subject {
	activity, meanBusy, _ := a.means(0)
	return subject{
		"pu.activity=" + list(activity), "pu.mean_busy=" + list(meanBusy),
		"pu.busy_law=" + list(a.laws(0)), "pu.idle_law=" + list(a.laws(1)),
	}
}

// laws gives each channel's law. A channel that has none gets the one over all.
func (a *Analysis) laws(kind int) (specs []string) {
	if len(a.overall[kind].fits) == 0 {
		return []string{"geometric"}
	}
	for _, ch := range a.channels {
		r := ch.rankings[kind]
		if len(r.fits) == 0 {
			r = a.overall[kind]
		}
		specs = append(specs, r.usable().Spec.String())
	}
	if len(slices.Compact(slices.Clone(specs))) == 1 {
		return specs[:1]
	}
	return specs
}

// means gives the activity and the mean busy period of each channel, as text.
func (a *Analysis) means(sampleTime float64) (activity, meanBusy, notes []string) {
	slot := scenarios.Defaults().Slot
	sample := cmp.Or(sampleTime, slot)
	var unknown, lengthened int
	for _, ch := range a.channels {
		q, known := ch.Activity()
		if !known {
			q, unknown = 1, unknown+1
		}
		q = units.Round(math.Round(q*1e9)/1e9, 6)
		busy, _, ok := ch.Busy.Moments()
		if !ok { // No busy period was seen whole, so they last at least this long.
			busy = float64(ch.BusySamples) / float64(max(1, ch.Busy.Censored+ch.Busy.Unstarted))
		}
		// Both periods must last a slot. The margin covers the rounding of the text.
		busy, least := busy*sample, slot
		if q < 1 && q >= 0.5 {
			least *= q / (1 - q) * (1 + 1e-5)
		}
		if busy < least && q > 0 && q < 1 {
			lengthened++
		}
		text := fmt.Sprintf("%.6g", max(busy, least)/slot)
		if sampleTime > 0 {
			text = duration(max(busy, least))
		}
		activity, meanBusy = append(activity, units.Format(q)), append(meanBusy, text)
	}
	if unknown > 0 {
		notes = append(notes, fmt.Sprintf("%d channels have no known sample, and are always busy in the scenario",
			unknown))
	}
	if lengthened > 0 {
		notes = append(notes, fmt.Sprintf("the periods of %d channels were lengthened to last at least "+
			"one slot of 1 ms", lengthened))
	}
	return activity, meanBusy, notes
}

func list(values []string) string {
	if len(values) == 1 {
		return values[0]
	}
	return "[" + strings.Join(values, ", ") + "]"
}

// relative gives the path of a file as seen from the folder of another.
func relative(path, from string) string {
	path, _ = filepath.Abs(path)
	from, _ = filepath.Abs(from)
	if short, err := filepath.Rel(filepath.Dir(from), path); err == nil {
		return filepath.ToSlash(short)
	}
	return path
}
