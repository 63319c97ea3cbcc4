package capture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/textio"
)

// The limits on input.
const (
	maxLine     = 8 << 20
	maxBins     = 1 << 20 // in one sweep or row
	maxChannels = 1 << 16
	maxPreamble = 100 // lines before the data
)

// A row is a line of data.
type row struct {
	rowHead
	values []float64 // NaN where unknown
}

type rowHead struct {
	line      int64
	bins      int
	low, high float64 // Hz, in a sweep
	seconds   float64 // the timestamp, or NaN
}

// A rowReader finds the form of a file from its first line of data, and then reads rows.
type rowReader struct {
	row   row
	err   error
	notes []string
	timed bool // whether to read timestamps

	sweep bool
	lead  int // cells before a sweep's frequencies
	table table

	lines      *bufio.Scanner
	line       int64
	unfinished bool // the line has no line end
	delimiter  byte // 0 until the data begins
	preamble   [][]byte
	cells      [][]byte
	stamp      [][]byte // those of them that give the time
	shortest   int      // of the numbers that have ended a row
}

func newRowReader(text io.Reader) *rowReader {
	r := &rowReader{lines: bufio.NewScanner(text), timed: true, shortest: math.MaxInt}
	r.lines.Buffer(make([]byte, 1<<16), maxLine)
	ending := byte(0)
	r.lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		// The first line end tells old Macintosh files, with only CR, from the rest.
		if ending == 0 {
			if i := bytes.IndexAny(data, "\r\n"); i >= 0 && (i+2 < len(data) || atEOF) {
				if ending = '\r'; bytes.IndexByte(data[i:min(i+3, len(data))], '\n') >= 0 {
					ending = '\n'
				}
			}
		}
		if i := bytes.IndexByte(data, ending); i >= 0 && ending != 0 {
			line := data[:i]
			for len(line) > 0 && line[len(line)-1] == '\r' {
				line = line[:len(line)-1]
			}
			return i + 1, line, nil
		}
		if atEOF && len(data) > 0 {
			r.unfinished = true
			return len(data), bytes.TrimRight(data, "\r\x00\x1a"), nil
		}
		return 0, nil, nil
	})
	return r
}

// next reads a row, and reports false at the end or on an error.
func (r *rowReader) next() bool {
	for r.err == nil && r.lines.Scan() {
		r.line++
		line := r.lines.Bytes()
		if r.delimiter == 0 && !r.begin(line) {
			continue
		}
		if r.table.plain && !r.unfinished && r.parsePlain(line) {
			return true
		}
		r.cells = split(r.cells[:0], line, r.delimiter)
		if !slices.ContainsFunc(r.cells, func(cell []byte) bool { return len(cell) > 0 }) {
			continue
		}
		err := r.parse()
		last := r.cells[len(r.cells)-1]
		short := len(last) < r.shortest && (len(last) < 2 || isNumber(last))
		switch {
		// A cut can leave a number that still parses, such as -7 of -77.4.
		case r.unfinished && (err != nil || short && r.shortest != math.MaxInt):
			r.notes = append(r.notes, fmt.Sprintf("line %d, the last, is cut short and was left out", r.line))
		case err == nil:
			if short && isNumber(last) {
				r.shortest = len(last)
			}
			return true
		case line[0] == '#' || slices.ContainsFunc(r.preamble, func(old []byte) bool { return bytes.Equal(old, line) }):
			// A comment, or the header again in files that were joined.
		default:
			r.err = err
		}
	}
	switch err := r.lines.Err(); {
	case r.err != nil:
	case errors.Is(err, bufio.ErrTooLong):
		r.err = textio.AtLine(r.line+1,
			"the line is over the limit of 8 MiB; check that this is a capture in text form")
	case errors.Is(err, io.ErrUnexpectedEOF):
		r.notes = append(r.notes, "the compressed file ends early; it was read as far as it goes")
	default:
		r.err = err
	}
	return false
}

// begin reports whether a line is the first of the data, and if so notes its form.
func (r *rowReader) begin(line []byte) bool {
	if len(bytes.Trim(line, " \t,;\"")) == 0 {
		return false
	}
	if bytes.IndexByte(line, 0) >= 0 {
		r.err = textio.AtLine(r.line, "this is binary data, not text; export the measurement as CSV")
		return false
	}
	delimiter := delimiterOf(line)
	cells := split(nil, line, delimiter)
	if len(cells) > maxBins {
		r.err = textio.AtLine(r.line, "the row is over the limit of %d values; record a narrower band", maxBins)
		return false
	}
	_, value := parseCell(cells[0]) // #N/A is one, and starts no comment.
	if line[0] == '#' && !value || !r.beginSweep(cells) && !r.beginTable(cells, delimiter) {
		if r.preamble = append(r.preamble, bytes.Clone(line[:min(len(line), 1<<20)])); len(r.preamble) > maxPreamble {
			r.err = r.errNoData()
		}
		return false
	}
	if r.delimiter = delimiter; !r.sweep {
		r.err = r.checkHeader(len(cells))
	}
	return r.err == nil
}

// beginSweep looks for "hz_low, hz_high, step, samples, dB…" after the date and
// time, which recorders and spreadsheets write as one to four cells.
func (r *rowReader) beginSweep(cells [][]byte) bool {
	for r.lead = 1; r.lead <= 4; r.lead++ {
		r.cells, r.sweep = cells, true
		if r.parse() == nil && r.row.high-r.row.low >= 100 {
			return true
		}
	}
	r.sweep = false
	return false
}

// parse turns the cells into the row.
func (r *rowReader) parse() (err error) {
	r.row.rowHead = rowHead{line: r.line, seconds: math.NaN()}
	var cells [][]byte
	if r.sweep {
		cells, err = r.sweepCells()
	} else {
		cells, err = r.tableCells()
	}
	if err != nil {
		return err
	}
	r.row.bins, r.row.values = len(cells), r.row.values[:0]
	for _, cell := range cells {
		v, ok := parseCell(cell)
		if !ok {
			return errNotANumber(r.line, cell)
		}
		r.row.values = append(r.row.values, v)
	}
	if r.timed && len(r.stamp) > 0 {
		r.row.seconds = timeOfDay(r.stamp)
		if epoch, _ := parseCell(r.stamp[0]); math.IsNaN(r.row.seconds) && epoch > 1e9 && epoch < 1e10 {
			r.row.seconds = epoch
		}
	}
	return nil
}

func errNotANumber(line int64, cell []byte) error {
	return textio.AtLine(line, "%s is not a number; correct it, or write nan for an unknown value",
		textio.Quote(textio.UTF8(cell)))
}

// errNoData shows the last line that could have been data, since its form is the likely cause.
func (r *rowReader) errNoData() error {
	const remedy = "give a sweep from rtl_power, or a table of plain numbers with a column per channel"
	if len(r.preamble) == 0 {
		return errors.New("the file holds no row of numbers; " + remedy)
	}
	return textio.AtLine(r.line, "no line so far is a row of numbers, and the last is %s; %s",
		textio.Quote(textio.UTF8(r.preamble[len(r.preamble)-1])), remedy)
}

// filled is the number of cells up to the last that is not empty.
func (r *rowReader) filled() int {
	n := len(r.cells)
	for n > 0 && len(r.cells[n-1]) == 0 {
		n--
	}
	return n
}

func (r *rowReader) sweepCells() ([][]byte, error) {
	first := r.lead + 4
	if len(r.cells) <= first {
		return nil, textio.AtLine(r.line,
			"the row is too short for date, time, hz_low, hz_high, step, samples and levels; remove it")
	}
	r.stamp = r.cells[:r.lead]
	low, lowOK := parseCell(r.cells[r.lead])
	high, highOK := parseCell(r.cells[r.lead+1])
	step, stepOK := parseCell(r.cells[r.lead+2])
	r.row.low, r.row.high = low, high
	bins := math.Round((high - low) / step)
	if valid := lowOK && highOK && stepOK && low >= 0 && step > 0 && bins >= 1; !valid {
		return nil, textio.AtLine(r.line, "%s is not a range of frequencies with a step; correct or remove the row",
			textio.Quote(textio.UTF8(bytes.Join(r.cells[r.lead:r.lead+3], []byte(", ")))))
	}
	// rtl_power prints its last bin twice, and cropping adds up to two more.
	if bins > float64(len(r.cells)-first) || float64(r.filled()-first) > bins+3 {
		return nil, textio.AtLine(r.line,
			"the row has %d levels, but its frequencies call for %g; correct or remove it", len(r.cells)-first, bins)
	}
	return r.cells[first : first+int(bins)], nil
}
