package capture

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/textio"
)

// A sweepReader reads rows of "date, time, hz_low, hz_high, step, samples, dB, dB, …".
type sweepReader struct {
	*builder
	lines     *lineReader
	delimiter byte
	lead      int // cells before the frequencies: recorders and spreadsheets write one to four

	segments map[float64]*segment // by hz_low
	repeats  map[float64]int      // how often an hz_low comes in one sweep, where that is not once
	sample   int64
	stamps   stampReader
	guard    cutGuard
	cells    [][]byte
	values   []float64
}

// A segment is one of the rows that make up a sweep.
type segment struct {
	bins   []*bin
	sample int64 // the last that included it
	times  int   // how often that did
}

type sweepRow struct {
	low, high, step float64 // Hz
	levels          [][]byte
}

// recogniseSweeps returns nil unless most of the first lines with many cells are rows of a sweep.
func recogniseSweeps(lines *lineReader, delimiter byte) *sweepReader {
	for lead := 1; lead <= 4; lead++ {
		r := &sweepReader{lines: lines, delimiter: delimiter, lead: lead, segments: map[float64]*segment{}}
		balance, tried := 0, 0
		for _, line := range lines.head {
			r.cells = split(r.cells[:0], line, delimiter)
			if len(r.cells) < 6 || isMessage(line) && len(r.cells) < 7 {
				continue
			}
			if row, err := r.parseHead(); err == nil && row.high-row.low >= 100 {
				balance += 3
			}
			balance, tried = balance-1, tried+1
			if tried == 50 {
				break
			}
		}
		if balance > 0 {
			r.countRepeats()
			return r
		}
	}
	return nil
}

// isMessage is true of what a recorder prints beside its rows, and of headers.
func isMessage(line []byte) bool {
	line = bytes.TrimLeft(line, " \t\"")
	return len(line) > 0 && line[0] > '9' && !stampLike.Match(line) || isComment(line)
}

// countRepeats finds the rows that come more than once in a sweep. hackrf_sweep
// rounds each range up to a multiple of 20 MHz, so that ranges can overlap.
func (r *sweepReader) countRepeats() {
	seen, lowest := map[float64]int{}, math.Inf(1)
	for _, line := range r.lines.head {
		r.cells = split(r.cells[:0], line, r.delimiter)
		if row, err := r.parseHead(); err == nil && row.high-row.low == hackRFRow {
			seen[row.low]++
			lowest = min(lowest, row.low)
		}
	}
	r.repeats = map[float64]int{}
	for low, n := range seen {
		if sweeps := float64(seen[lowest]); sweeps >= 3 {
			r.repeats[low] = int(float64(n)/sweeps + 0.35)
		}
	}
}

const hackRFRow = 5e6 // Hz

func (r *sweepReader) parseHead() (row sweepRow, err error) {
	first := r.lead + 4
	if len(r.cells) <= first {
		return row, errors.New("the row is too short for date, time, hz_low, hz_high, step, " +
			"samples and levels; remove it")
	}
	low, lowOK := parseWhole(r.cells[r.lead])
	high, highOK := parseWhole(r.cells[r.lead+1])
	step, stepOK := parseWhole(r.cells[r.lead+2])
	if valid := lowOK && highOK && stepOK && low >= 0 && step > 0 && high-low >= step/2; !valid {
		return row, fmt.Errorf("%s is not a range of frequencies with a step; correct or remove the row",
			quote(bytes.Join(r.cells[r.lead:r.lead+3], []byte(", "))))
	}
	row = sweepRow{low, high, step, r.cells[first:]}
	if row.count() == 0 {
		return row, fmt.Errorf("the row has %d levels, but its frequencies call for %g; correct or remove it",
			len(row.levels), math.Round((high-low)/step))
	}
	return row, nil
}

// count is the number of bins, or 0 if the levels do not fit the frequencies. rtl_power prints its
// last bin twice, and cropping adds up to two more. Its step has two decimals, which
// leaves the count open when bins are narrow.
func (r sweepRow) count() (bins int) {
	span := r.high - r.low
	least, most := math.Round(span/(r.step+0.005)), math.Round(span/max(r.step-0.005, r.step/2))
	for n := int(min(most, float64(len(r.levels)))); n >= max(1, filled(r.levels)-3) && float64(n) >= least; n-- {
		if bins == 0 || bins == n+1 && bytes.Equal(r.levels[n], r.levels[n-1]) && !isPowerOfTwo(bins) ||
			isPowerOfTwo(n) {
			bins = n
		}
	}
	return bins
}

func isPowerOfTwo(n int) bool { return n&(n-1) == 0 }

func (r *sweepReader) read() error {
	r.Reading.Layout, r.clock.unit = Sweeps, 1e6
	if o := r.options; o.Layout != "" || o.Columns != "" || o.TimeColumn != "" {
		return errors.New("these are sweeps in the format of rtl_power, whose columns are fixed; " +
			"leave out --layout, --columns and --time-column, and choose bins with --band")
	}
	messages := 0
	for line, ok := r.lines.next(); ok && r.err == nil; line, ok = r.lines.next() {
		if isBlank(line) {
			continue
		}
		r.cells = split(r.cells[:0], line, r.delimiter)
		row, err := r.parse()
		switch last := r.cells[len(r.cells)-1]; {
		case r.lines.cut && (err != nil || r.guard.suspects(last)) && !isMessage(line):
			r.noteCutLine(r.lines.number)
		case err == nil:
			if isNumber(last) {
				r.guard.saw(len(last))
			}
			err = r.add(row)
		case isMessage(line):
			if len(r.segments) > 0 && !isComment(line) {
				messages++
			}
			continue
		case len(r.segments) == 0 && r.lines.number < 100:
			r.note("line %d is only part of a row, and was left out", r.lines.number)
			continue
		}
		if err != nil && !r.lines.cut {
			return textio.AtLine(r.lines.number, "%v", err)
		}
	}
	if messages > 0 {
		r.note("%d lines of text among the rows were passed over", messages)
	}
	return nil
}

func (r *sweepReader) parse() (sweepRow, error) {
	row, err := r.parseHead()
	if err != nil {
		return row, err
	}
	bins := row.count()
	if s := r.segments[row.low]; s != nil && len(s.bins) <= len(row.levels) && len(s.bins) >= filled(row.levels)-3 {
		bins = len(s.bins)
	}
	r.values = r.values[:0]
	for _, cell := range row.levels[:bins] {
		v, ok := parseCell(cell)
		if !ok {
			return row, errNotANumber(cell)
		}
		r.values = append(r.values, v)
	}
	return row, nil
}

// add puts a row into the current sweep. A new sweep starts when an hz_low comes
// again, never by timestamp: hackrf_sweep stamps every 32 rows, soapy_power every row.
func (r *sweepReader) add(row sweepRow) error {
	s, begins := r.segments[row.low], len(r.segments) == 0
	if s == nil && r.sample < 16 {
		s = r.newSegment(row)
	}
	if s == nil || len(s.bins) != len(r.values) {
		return fmt.Errorf("the %d bins from %.10g MHz are not in the sweeps before; "+
			"split files that join different scans",
			len(r.values), row.low/1e6)
	}
	if s.sample == r.sample && s.times >= max(1, r.repeats[row.low]) {
		r.sample, begins = r.sample+1, true
	}
	if begins {
		r.clock.stamp(r.sample, r.stamps.read(stampCells(r.cells[:r.lead])...))
	}
	s.times++
	if s.sample != r.sample {
		s.sample, s.times = r.sample, 1
	}
	for i, v := range r.values {
		r.put(s.bins[i], r.sample, v)
	}
	return nil
}

// stampCells passes over a counter or a label before the date. A stamp in Unix time has no date.
func stampCells(lead [][]byte) [][]byte {
	return lead[max(0, slices.IndexFunc(lead, stampLike.Match)):]
}

func (r *sweepReader) newSegment(row sweepRow) *segment {
	bins := len(r.values)
	// hz_low is the centre of the first bin for uncropped rtl_power, and for soapy_power,
	// which writes floats. For hackrf_sweep it is the edge.
	width, offset := (row.high-row.low)/float64(bins), 0.5
	if filled(row.levels) == bins+1 && isPowerOfTwo(bins) ||
		bytes.ContainsAny(r.cells[r.lead], ".eE") && row.high-row.low != hackRFRow {
		offset = 0
	}
	s := &segment{bins: make([]*bin, bins), sample: -1}
	for i := range s.bins {
		s.bins[i] = r.newBinAt((row.low+(float64(i)+offset)*width)/1e6, width/1e6)
	}
	r.segments[row.low] = s
	return s
}
