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

	sweep  bool
	lead   int      // cells before the first number
	width  int      // of a table's rows, in cells
	header []string // of a table's columns after lead

	lines      *bufio.Scanner
	line       int64
	unfinished bool // the line has no line end
	delimiter  byte // 0 until the data begins
	preamble   [][]byte
	cells      [][]byte
	shortest   int // the last cell of any row so far
}

func newRowReader(text io.Reader) *rowReader {
	r := &rowReader{lines: bufio.NewScanner(text), timed: true, shortest: math.MaxInt}
	r.lines.Buffer(make([]byte, 1<<16), maxLine)
	ending := byte(0)
	r.lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		// The first line end tells old Macintosh files, with only CR, from the rest.
		if i := 0; ending == 0 {
			if i = bytes.IndexAny(data, "\r\n"); i >= 0 && (i+2 < len(data) || atEOF) {
				if ending = '\r'; bytes.IndexByte(data[i:min(i+3, len(data))], '\n') >= 0 {
					ending = '\n'
				}
			}
		}
		if i := bytes.IndexByte(data, ending); i >= 0 && ending != 0 {
			return i + 1, bytes.TrimRight(data[:i], "\r"), nil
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
		r.cells = split(r.cells[:0], line, r.delimiter)
		if !slices.ContainsFunc(r.cells, func(cell []byte) bool { return len(cell) > 0 }) {
			continue
		}
		err := r.parse()
		last := len(r.cells[len(r.cells)-1])
		switch {
		// A cut can leave a number that still parses, such as -7 of -77.4.
		case r.unfinished && (err != nil || last < r.shortest && r.shortest != math.MaxInt):
			r.notes = append(r.notes, fmt.Sprintf("line %d, the last, is cut short and was left out", r.line))
		case err == nil:
			r.shortest = min(r.shortest, last)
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
		r.err = atLine(r.line+1, "the line is over the limit of 8 MiB; check that this is a capture in text form")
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
		r.err = atLine(r.line, "this is binary data, not text; export the measurement as CSV")
		return false
	}
	delimiter := delimiterOf(line)
	cells := split(nil, line, delimiter)
	if len(cells) > maxBins {
		r.err = atLine(r.line, "the row is over the limit of %d values; record a narrower band", maxBins)
		return false
	}
	if line[0] == '#' && !bytes.HasPrefix(line, []byte("#N")) || !r.beginSweep(cells) && !r.beginTable(cells, delimiter) {
		if r.preamble = append(r.preamble, bytes.Clone(line[:min(len(line), 1<<20)])); len(r.preamble) > maxPreamble {
			r.err = atLine(1, "the first %d lines hold no row of numbers, and begin %s; check that this is a capture",
				maxPreamble, textio.Quote(textio.UTF8(r.preamble[0])))
		}
		return false
	}
	r.delimiter = delimiter
	return true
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

func (r *rowReader) beginTable(cells [][]byte, delimiter byte) bool {
	r.lead, r.width, r.cells = 0, len(cells), cells
	for ; r.lead < len(cells) && stampLike.Match(cells[r.lead]); r.lead++ {
		if _, numeric := parseCell(cells[r.lead]); numeric {
			break
		}
	}
	if r.lead == len(cells) {
		return false
	}
	if err := r.parse(); err != nil {
		// A row that is mostly numbers after a number or a timestamp is no title.
		_, numeric := parseCell(cells[0])
		if _, last := parseCell(cells[len(cells)-1]); (numeric && len(cells[0]) > 0 || r.lead > 0) && last && len(cells[len(cells)-1]) > 0 {
			r.err = err
		}
		return false
	}
	if len(r.preamble) > 0 {
		line := bytes.TrimLeft(r.preamble[len(r.preamble)-1], "# ")
		// A timestamp that blanks split in two has one name.
		if names := split(nil, line, delimiter); len(names) == r.width || r.lead > 1 && len(names) == r.row.bins+1 {
			for _, name := range names[len(names)-r.row.bins:] {
				r.header = append(r.header, textio.UTF8(name))
			}
		} else if delimiter == ',' && len(names) < r.width && r.width <= 2*len(names) && !bytes.ContainsAny(line, " :") &&
			r.width%len(names) == 0 && slices.Max(r.row.values) > 1 && r.row.values[0] < 0 && r.row.values[1] >= 0 {
			r.err = errDecimalCommas(r.line)
		}
	}
	return r.err == nil
}

func errDecimalCommas(line int64) error {
	return atLine(line, "commas seem to be both the delimiter and the decimal comma; save the file with decimal points, or with semicolons between columns")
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
			return atLine(r.line, "%s is not a number; correct it, or write nan for an unknown value", textio.Quote(textio.UTF8(cell)))
		}
		r.row.values = append(r.row.values, v)
	}
	if r.timed && r.lead > 0 {
		r.row.seconds = timeOfDay(r.cells[:r.lead])
		if epoch, _ := parseCell(r.cells[0]); math.IsNaN(r.row.seconds) && epoch > 1e9 && epoch < 1e10 {
			r.row.seconds = epoch
		}
	}
	return nil
}

// filled is the number of cells up to the last that is not empty.
func (r *rowReader) filled() int {
	n := len(r.cells)
	for n > 0 && len(r.cells[n-1]) == 0 {
		n--
	}
	return n
}

func (r *rowReader) tableCells() ([][]byte, error) {
	if len(r.cells) < r.width || r.filled() > r.width {
		return nil, atLine(r.line, "the row has %d cells, and the first has %d; look for a missing value, a decimal comma or a stray line", len(r.cells), r.width)
	}
	return r.cells[r.lead:r.width], nil
}

func (r *rowReader) sweepCells() ([][]byte, error) {
	first := r.lead + 4
	if len(r.cells) <= first {
		return nil, atLine(r.line, "the row is too short for date, time, hz_low, hz_high, step, samples and levels; remove it")
	}
	r.row.low, _ = parseCell(r.cells[r.lead])
	r.row.high, _ = parseCell(r.cells[r.lead+1])
	step, _ := parseCell(r.cells[r.lead+2])
	bins := math.Round((r.row.high - r.row.low) / step)
	if !(r.row.low >= 0 && step > 0 && bins >= 1) {
		return nil, atLine(r.line, "%s is not a range of frequencies with a step; correct or remove the row",
			textio.Quote(textio.UTF8(bytes.Join(r.cells[r.lead:r.lead+3], []byte(", ")))))
	}
	// rtl_power prints its last bin twice, and cropping adds up to two more.
	if bins > float64(len(r.cells)-first) || float64(r.filled()-first) > bins+3 {
		return nil, atLine(r.line, "the row has %d levels, but its frequencies call for %g; correct or remove it", len(r.cells)-first, bins)
	}
	return r.cells[first : first+int(bins)], nil
}
