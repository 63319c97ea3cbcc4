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

// Scenario returns a file, to be saved as out, with each channel's measured activity
// and mean busy period and with the best laws.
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
	activity, meanBusy, notes := a.means()
	fmt.Fprintf(&b, "pu:\n  activity: %s\n  mean_busy: %s\n", list(activity), list(meanBusy))
	for kind, r := range a.overall {
		if len(r.fits) == 0 {
			fmt.Fprintf(&b, "  %s_law: geometric   # assumed: too few periods to fit\n", kinds[kind])
			notes = append(notes, "the scenario assumes geometric "+kinds[kind]+" periods")
		} else {
			fmt.Fprintf(&b, "  %s_law:%s\n", kinds[kind], a.laws(kind))
		}
	}
	fmt.Fprintf(&b, "  # To replay the capture, put these in place of the four keys above:\n  # trace: "+
		"%s\n  # threshold: %s\n",
		strconv.Quote(relative(source, out)), units.Format(a.capture.Threshold))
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
	if a.capture.SampleTime > 0 {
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

// laws gives each channel's law. A channel that has none gets the one over all.
func (a *Analysis) laws(kind int) string {
	var specs []string
	for _, ch := range a.channels {
		r := ch.rankings[kind]
		if len(r.fits) == 0 {
			r = a.overall[kind]
		}
		specs = append(specs, r.usable().Spec.String())
	}
	if len(slices.Compact(slices.Clone(specs))) == 1 {
		return " " + specs[0]
	}
	return "\n    - " + strings.Join(specs, "\n    - ")
}

// means gives the activity and the mean busy period of each channel, as text.
func (a *Analysis) means() (activity, meanBusy, notes []string) {
	slot := scenarios.Defaults().Slot
	sample := cmp.Or(a.capture.SampleTime, slot)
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
		if a.capture.SampleTime > 0 {
			text = duration(max(busy, least))
		}
		activity, meanBusy = append(activity, units.Format(q)), append(meanBusy, text)
	}
	if a.capture.SampleTime == 0 {
		notes = append(notes, "the capture has no timestamps, so the scenario takes one sample for one slot; "+
			"give --sample-time to keep real time")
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
