package capture

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/textio"
)

// A role is what a column of a table holds, as its first row of data shows.
type role int

const (
	numbers role = iota
	stamps
	labels
)

type table struct {
	roles []role
	names []string // of the columns of numbers, if there is a header
	plain bool     // all columns are numbers

	first     [][]byte // the first row of data
	firstLine int64
	values    [][]byte // scratch
}

func roleOf(cell []byte) (r role, known bool) {
	v, numeric := parseCell(cell)
	switch {
	case numeric:
		return numbers, !math.IsNaN(v)
	case stampLike.Match(cell):
		return stamps, true
	}
	return labels, false
}

// beginTable reports whether the cells are data, and not a title, a header or units.
func (r *rowReader) beginTable(cells [][]byte, delimiter byte) bool {
	t := table{firstLine: r.line}
	var count [labels + 1]int
	known, marked := 0, false
	for _, cell := range cells {
		role, isKnown := roleOf(cell)
		t.roles, t.first = append(t.roles, role), append(t.first, bytes.Clone(cell))
		if count[role]++; isKnown && role == numbers {
			known++
		}
		marked = marked || len(cell) > 1 || isKnown
	}
	header := r.headerFor(len(cells), count[stamps], delimiter)
	switch {
	case count[numbers] == 0 || !marked || known == 0 && count[labels] > 0:
		return false
	case count[labels] > 0 && header == nil && t.roles[0] == labels:
		return false // A title such as "Scan, 2024", or a header such as "time, 2412, 2437".
	case count[labels] > 0 && header == nil && delimiter == ' ' && count[labels] >= known:
		return false // A title that starts with a number or a date.
	}
	for i, role := range t.roles {
		name := fmt.Sprint(i + 1)
		if at := i - len(cells) + len(header); header != nil && at >= 0 {
			if name = textio.UTF8(header[at]); role == numbers {
				t.names = append(t.names, name)
			}
		}
		if role == labels {
			r.notes = append(r.notes, fmt.Sprintf("column %s holds text, such as %s, and was left out", name,
				textio.Quote(textio.UTF8(cells[i]))))
		}
	}
	if len(t.names) != count[numbers] {
		t.names = nil
	}
	t.plain = count[numbers] == len(cells)
	r.table, r.stamp = t, nil
	return true
}

// headerFor picks, of the lines just above the data, the one with the most names
// that fits it. That passes over titles and a row of units.
func (r *rowReader) headerFor(width, stampCells int, delimiter byte) (header [][]byte) {
	most := 0
	for _, line := range r.preamble[max(0, len(r.preamble)-3):] {
		cells := split(nil, bytes.TrimLeft(line, "# "), delimiter)
		distinct := map[string]bool{"": true}
		for _, cell := range cells {
			distinct[string(cell)] = true
		}
		// A timestamp that blanks cut in two has one name. A lone name may be a title.
		fits := len(cells) == width || len(cells) < width && len(cells) > width-stampCells
		if fits && (len(distinct) > most || width == 1) && (len(distinct) > 2 || width <= 2) {
			header, most = cells, len(distinct)
		}
	}
	return header
}

// parsePlain reads a row of bare decimals in one pass, and reports false for any other.
func (r *rowReader) parsePlain(line []byte) bool {
	values := r.row.values[:0]
	for {
		v, size := parseDecimal(line)
		if values = append(values, v); size == len(line) && size > 0 && len(values) == len(r.table.roles) {
			r.row.rowHead, r.row.values = rowHead{line: r.line, bins: len(values), seconds: math.NaN()}, values
			r.shortest = min(r.shortest, size)
			return true
		}
		if size == 0 || size == len(line) || line[size] != r.delimiter || len(values) == len(r.table.roles) {
			return false
		}
		line = line[size+1:]
	}
}

func (r *rowReader) tableCells() ([][]byte, error) {
	t := &r.table
	if len(r.cells) < len(t.roles) || r.filled() > len(t.roles) {
		return nil, textio.AtLine(r.line, "the row has %d cells, and the first has %d; look for a missing value, "+
			"a decimal comma or a stray line", len(r.cells), len(t.roles))
	}
	if t.plain {
		return r.cells[:len(t.roles)], nil
	}
	t.values, r.stamp = t.values[:0], r.stamp[:0]
	for i, role := range t.roles {
		switch cell := r.cells[i]; role {
		case numbers:
			t.values = append(t.values, cell)
		case stamps:
			if r.stamp = append(r.stamp, cell); len(cell) > 0 && cell[0] > '9' && !stampLike.Match(cell) {
				return nil, textio.AtLine(r.line, "%s is not a time; remove any rows that are not samples",
					textio.Quote(textio.UTF8(cell)))
			}
		case labels:
			if _, known := roleOf(cell); known { // Then the text was a damaged value.
				return nil, errNotANumber(t.firstLine, t.first[i])
			}
		}
	}
	return t.values, nil
}

func errDecimalCommas(line int64) error {
	return textio.AtLine(line, "commas seem to be both the delimiter and the decimal comma; "+
		"save the file with decimal points, or with semicolons between columns")
}

// checkHeader refuses a header of short names that has fewer cells than the rows.
// Each decimal comma adds a cell.
func (r *rowReader) checkHeader(width int) error {
	if len(r.preamble) == 0 || r.table.names != nil || r.delimiter != ',' {
		return nil
	}
	names := split(nil, r.preamble[len(r.preamble)-1], ',')
	if len(names) > 1 && len(names) < width && width <= 2*len(names) && r.preamble[len(r.preamble)-1][0] != '#' &&
		!slices.ContainsFunc(names, func(name []byte) bool { return len(name) > 20 }) {
		return textio.AtLine(r.line, "the row has %d cells, but the header above has %d; "+
			"if that is from a decimal comma, save the file with decimal points, "+
			"and if that line is a title, remove it",
			width, len(names))
	}
	return nil
}
