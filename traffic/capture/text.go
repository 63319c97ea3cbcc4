package capture

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/osasim/osasim/internal/textio"
)

// A textSource reads a table from delimited text.
type textSource struct {
	*Capture
	lines     *lineReader
	delimiter byte
	columns   []column
	grouped   []byte // each column's thousands mark, or 0
	ragged    bool   // rows may differ in length
	plain     bool   // all columns hold bare numbers
	preamble  [][]byte

	stamps       map[int]*stampReader // by column
	calendar     calendar
	commentClock bool
	now          float64 // by the comments
	labels       map[string]float64
	labelTexts   []string
	guard        cutGuard
	cells, stamp [][]byte
	row          []float64
}

func (s *textSource) label(id float64) string { return s.labelTexts[int(id)] }

func (s *textSource) next() ([]float64, error) {
	for line, ok := s.lines.next(); ok; line, ok = s.lines.next() {
		if s.plain && !s.lines.cut && s.parsePlain(line) {
			return s.withClock(), nil
		}
		if isComment(line) {
			if s.commentClock && bytes.Contains(line, []byte("start")) {
				s.now = s.stampsOf(len(s.columns)).read(line[bytes.IndexByte(line, ':')+1:])
			}
			continue
		}
		// In a single column, an empty cell that a spreadsheet quoted is an unknown value.
		if isBlank(line) && (len(s.columns) > 1 || !bytes.Equal(line, []byte(`""`))) {
			continue
		}
		s.cells = split(s.cells[:0], line, s.delimiter)
		err := s.parse()
		switch last := s.cells[len(s.cells)-1]; {
		case s.ragged && err == nil && len(s.row) == 0: // Its cells are all empty.
		case s.lines.cut && s.ragged && err == nil && s.guard.suspects(last) && len(s.row) > 1:
			s.note("the last value may be cut short, and was left out")
			return s.row[:len(s.row)-1], nil
		case s.lines.cut && (err != nil || s.guard.suspects(last)):
			s.noteCutLine(s.lines.number)
		case err == nil:
			if isNumber(last) {
				s.guard.saw(len(last))
			}
			return s.withClock(), nil
		case slices.ContainsFunc(s.preamble, func(old []byte) bool { return bytes.Equal(old, line) }):
			// The header again, in files that were joined.
		default:
			return nil, textio.AtLine(s.lines.number, "%v", err)
		}
	}
	return nil, s.lines.err
}

func (s *textSource) withClock() []float64 {
	if s.commentClock {
		s.row = append(s.row, s.now)
	}
	return s.row
}

// parsePlain reads a row of bare decimals in one pass, and reports false for any other.
func (s *textSource) parsePlain(line []byte) bool {
	row := s.row[:0]
	for {
		v, size := parseDecimal(line)
		row = append(row, v)
		if size == len(line) && size > 0 && len(row) == len(s.columns) {
			s.row = row
			s.guard.saw(size)
			return true
		}
		if size == 0 || size == len(line) || line[size] != s.delimiter || len(row) == len(s.columns) {
			return false
		}
		line = line[size+1:]
	}
}

var summaryWord = regexp.MustCompile(`(?i)^(total|sum|mean|average|avg|min|max|median|std|count)`)

func (s *textSource) parse() error {
	cells := s.cells
	switch {
	case s.ragged:
		cells = cells[:filled(cells)]
	case len(cells) < len(s.columns) || filled(cells) > len(s.columns):
		return fmt.Errorf("the row has %d cells, and the others have %d; look for a missing value, "+
			"a decimal comma or a stray line", len(cells), len(s.columns))
	default:
		cells = cells[:len(s.columns)]
	}
	if len(cells) > maxBins {
		return errWideRow
	}
	s.row, s.stamp = s.row[:0], s.stamp[:0]
	clock := -1
	for i, cell := range cells {
		c := &s.columns[min(i, len(s.columns)-1)]
		v, ok := math.NaN(), true
		switch c.kind {
		case numbers:
			v, ok = parseInColumn(cell, s.grouped[c.index], c.unit)
			if !ok && isTimeName(c.name) && !summaryWord.Match(cell) {
				v, ok = math.NaN(), true
			}
		case labels:
			v = s.intern(cell)
		case stamps, timePart:
			if len(cell) > 0 && cell[0] > '9' && summaryWord.Match(cell) {
				return fmt.Errorf("%s is not a time; remove any rows that are not samples", quote(cell))
			}
			if c.kind == stamps && clock < 0 {
				clock = i
			}
			if c.kind == stamps && clock != i { // A second timestamp, such as the end of an event.
				s.row[clock], s.stamp, clock = s.stampsOf(clock).read(s.stamp...), s.stamp[:0], i
			}
			s.stamp = append(s.stamp, cell)
		}
		if !ok {
			return errNotANumber(cell)
		}
		s.row = append(s.row, v)
	}
	if clock >= 0 {
		s.row[clock] = s.stampsOf(clock).read(s.stamp...)
	}
	return nil
}

// stampsOf gives each column a reader of its own, since they pass midnight at different rows. A new one starts at the
// time of those before it, as the end of an event does.
func (s *textSource) stampsOf(column int) *stampReader {
	if s.stamps[column] == nil {
		reader := &stampReader{calendar: &s.calendar}
		for _, earlier := range s.stamps {
			reader.last = max(reader.last, earlier.last)
		}
		s.stamps[column] = reader
	}
	return s.stamps[column]
}

var errWideRow = fmt.Errorf("the row is over the limit of %d values; save the file with a row per instant, "+
	"or record a narrower band", maxBins)

func (s *textSource) intern(cell []byte) float64 {
	id, known := s.labels[string(cell)]
	switch {
	case len(cell) == 0 || !known && len(s.labelTexts) >= maxChannels:
		return math.NaN()
	case !known:
		id = float64(len(s.labelTexts))
		s.labels[string(cell)], s.labelTexts = id, append(s.labelTexts, nameOf(cell))
	}
	return id
}
