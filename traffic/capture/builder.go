package capture

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/textio"
)

// A builder turns rows into samples.
type builder struct {
	Capture
	segments map[float64]*segment // by hz_low
	table    *segment             // the only one, if the file is a table
	binary   bool                 // the threshold rests on all values being 0 or 1

	states  []State // of the channels in the current sample
	missing int     // segments that it still lacks
	unknown int64   // channel samples so far
}

func (b *builder) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func newBuilder(rows *rowReader, start *preview, o Options) (*builder, error) {
	if len(start.rows) == 0 {
		return nil, rows.errNoData()
	}
	b := &builder{segments: map[float64]*segment{}}
	var bins []bin
	var err error
	switch {
	case rows.sweep:
		bins, err = b.sweepBins(start, o.Band)
	case o.Band[1] > 0:
		err = errors.New("a table has no frequencies to choose a band from; leave the band out")
	default:
		bins, err = b.tableBins(start, rows.table.names)
		b.table = b.segments[0]
	}
	if err == nil {
		err = b.assign(bins, o, rows.sweep)
	}
	if err == nil {
		err = b.setThreshold(start, o.Threshold)
	}
	if err != nil {
		return nil, err
	}
	b.states, b.missing = make([]State, len(b.Channels)), len(b.segments)
	b.setSampleTime(start)
	return b, nil
}

// add puts a row into the current sample. A new sweep starts when an hz_low comes
// again, never by timestamp: hackrf_sweep stamps every 32 rows, soapy_power every row.
func (b *builder) add(r *row) error {
	s := b.table
	if s == nil {
		if s = b.segments[r.low]; s == nil || len(s.channel) != r.bins {
			return textio.AtLine(r.line, "the %d bins from %.10g MHz are not in the sweeps before; "+
				"split files that join different scans", r.bins, r.low/1e6)
		}
	}
	if s.sample > b.Samples {
		b.flush()
	}
	s.sample = b.Samples + 1
	b.missing--
	for i, c := range s.channel {
		if c < 0 {
			continue
		}
		switch v := r.values[i]; {
		case math.IsNaN(v):
			b.states[c] = max(b.states[c], Unknown)
		case b.binary && v != 0 && v != 1:
			return textio.AtLine(r.line, "%g follows values that were all 0 or 1; give a threshold", v)
		case v > b.Threshold:
			b.states[c] = Busy
		}
	}
	return nil
}

// flush ends the current sample. The bins of any row that it lacks are unknown.
func (b *builder) flush() {
	if b.missing > 0 {
		for _, s := range b.segments {
			for _, c := range s.channel {
				if s.sample <= b.Samples && c >= 0 {
					b.states[c] = max(b.states[c], Unknown)
				}
			}
		}
	}
	for c, state := range b.states {
		switch state {
		case Busy:
			mark(&b.Channels[c].Busy, b.Samples)
		case Unknown:
			mark(&b.Channels[c].Unknown, b.Samples)
			b.unknown++
		case Idle:
		}
		b.states[c] = Idle
	}
	b.Samples++
	b.missing = len(b.segments)
}

func mark(set *[]uint64, i int64) {
	for int64(len(*set)) <= i>>6 {
		*set = append(*set, 0)
	}
	(*set)[i>>6] |= 1 << (i & 63)
}

func (b *builder) finish() *Capture {
	b.flush()
	if all := b.Samples * int64(len(b.Channels)); b.unknown > 0 {
		b.note("%d of %d samples (%.3g%%) are unknown", b.unknown, all, 100*float64(b.unknown)/float64(all))
	}
	return &b.Capture
}

// setSampleTime takes the mean spacing of the samples in the preview. The median
// would not do, since recorders repeat their stamps.
func (b *builder) setSampleTime(start *preview) {
	const day = 86400
	var gaps []float64
	var span, last float64
	for _, r := range start.rows {
		if r.low != start.rows[0].low {
			continue
		}
		gap := r.seconds - last
		if gap < -day/2 && r.seconds < day {
			gap += day
		}
		if last = r.seconds; r.line != start.rows[0].line {
			gaps, span = append(gaps, gap), span+gap
		}
	}
	if len(gaps) == 0 || !(span > 0) || math.IsInf(span, 0) {
		return
	}
	mean := span / float64(len(gaps))
	if slices.Min(gaps) < -10*mean {
		b.note("the timestamps run backwards, so they were not used")
		return
	}
	// Six digits are more than any stamp holds, and hide the rounding of Unix times.
	scale := math.Pow10(5 - int(math.Floor(math.Log10(mean*1e6))))
	b.SampleTime = math.Round(mean*1e6*scale) / scale
	if longest := slices.Max(gaps); longest > 10*mean && longest > 1 {
		b.note("the timestamps have a gap of %.3g s against a mean of %.3g s; "+
			"the samples are taken as evenly spaced, so check the sample time", longest, mean)
	}
}
