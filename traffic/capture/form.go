package capture

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// The form of a text is told from its first lines: the delimiter, where the data begins,
// the header, and what the cells of each column look like.

const formLines = 1000

// commonDelimiter goes by the later lines, since titles come first.
func commonDelimiter(head [][]byte) byte {
	var votes [256]int
	best, counted := byte(' '), 0
	for _, line := range slices.Backward(head[:min(len(head), formLines)]) {
		if isBlank(line) || isComment(line) || !bytes.ContainsAny(line, "0123456789") {
			continue
		}
		d := delimiterOf(line)
		votes[d]++
		if votes[d] > votes[best] || votes[d] == votes[best] && best == ' ' {
			best = d
		}
		counted++
		if counted == 25 {
			break
		}
	}
	return best
}

func kindOf(cell []byte) (k kind, known bool) {
	if v, numeric := parseCell(cell); numeric {
		return numbers, !math.IsNaN(v)
	}
	if _, _, ok := parseWithUnit(cell, groupingOf([][]byte{cell}, false)); ok {
		return numbers, true
	}
	if stampLike.Match(cell) {
		return stamps, true
	}
	return labels, true
}

// A formLine is a line with its cells.
type formLine struct {
	number int
	cells  [][]byte
}

func (l formLine) count(k kind) (n int) {
	for _, cell := range l.cells {
		if got, known := kindOf(cell); known && got == k {
			n++
		}
	}
	return n
}

// holdsLevels reports whether a line that has words is a row all the same. Numbers
// that name columns are not negative, and do not repeat.
func (l formLine) holdsLevels() bool {
	var values []float64
	for _, cell := range l.cells {
		if v, ok := parseCell(cell); ok && !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	slices.Sort(values)
	n := len(values)
	return n > 1 && 2*n >= len(l.cells) && (values[n/2] < 0 || 2*len(slices.Compact(values)) <= n)
}

func newTextGrid(lines *lineReader, delimiter byte, b *builder) (*grid, error) {
	s := &textSource{
		Capture: &b.Capture, lines: lines, delimiter: delimiter, labels: map[string]float64{}, stamps: map[int]*stampReader{},
		now:    math.NaN(),
		ragged: b.options.Layout == Frames || b.options.Layout == Transposed,
	}
	var all, data []formLine
	for i, line := range lines.head[:min(len(lines.head), formLines)] {
		if isBlank(line) {
			continue
		}
		if isComment(line) {
			s.commentClock = s.commentClock || bytes.Contains(line, []byte("Acquisition start:"))
			all = append(all, formLine{i + 1, split(nil, bytes.TrimLeft(line, "#% "), delimiter)})
			continue
		}
		l := formLine{i + 1, split(nil, line, delimiter)}
		if len(l.cells) > maxBins {
			return nil, textio.AtLine(l.number, "%v", errWideRow)
		}
		all = append(all, l)
		if slices.ContainsFunc(l.cells, func(c []byte) bool { k, known := kindOf(c); return known && k != labels }) {
			data = append(data, l)
		}
	}
	if len(data) == 0 {
		return nil, cmp.Or(lines.err, errNoData(all))
	}
	if lines.headCut && len(data) > 2 && data[len(data)-1].number == len(lines.head) {
		data = data[:len(data)-1]
	}
	s.findKinds(data)
	start := slices.IndexFunc(all, func(l formLine) bool { return !isComment(lines.head[l.number-1]) && s.isData(l) })
	if start < 0 {
		return nil, errNoData(all)
	}
	if err := s.readPreamble(all[:start], all[start]); err != nil {
		return nil, err
	}
	s.findNumberForms(slices.DeleteFunc(data, func(l formLine) bool { return l.number < all[start].number }))
	for lines.number < int64(all[start].number-1) {
		lines.next()
	}
	g := &grid{columns: s.columns, source: s, clockInComments: s.commentClock}
	if s.commentClock {
		g.columns = append(slices.Clone(g.columns),
			column{index: len(g.columns), name: "Acquisition start", kind: stamps})
	}
	return g, nil
}

func errNoData(lines []formLine) error {
	const remedy = "give a sweep from rtl_power, or a table of plain numbers with a column per channel"
	if len(lines) == 0 {
		return errors.New("the file holds no row of numbers; " + remedy)
	}
	last := lines[len(lines)-1]
	return textio.AtLine(last.number, "no line so far is a row of numbers, and the last is %s; %s",
		quote(bytes.Join(last.cells, []byte(" "))), remedy)
}

var hexCode = regexp.MustCompile(`^(0x)?[0-9A-Fa-f]+$`)

// findKinds lets the rows of the commonest width vote on each column.
func (s *textSource) findKinds(data []formLine) {
	widths, width := map[int]int{}, 0
	for _, l := range data {
		widths[len(l.cells)]++
		if widths[len(l.cells)] >= widths[width] {
			width = len(l.cells)
		}
	}
	// A delimiter that ends every row adds no column.
	rows := slices.DeleteFunc(slices.Clone(data), func(l formLine) bool { return len(l.cells) != width })
	if width > 1 && !slices.ContainsFunc(rows, func(l formLine) bool { return len(l.cells[width-1]) > 0 }) {
		width--
	}
	s.columns = make([]column, width)
	for i := range s.columns {
		var votes [labels + 1]int
		var examples [labels + 1][]byte
		hexadecimal := 0
		for _, l := range rows[max(0, len(rows)-1-200_000/width):] {
			if k, known := kindOf(l.cells[i]); known {
				votes[k], examples[k] = votes[k]+1, l.cells[i]
				if k == labels && hexCode.Match(l.cells[i]) {
					hexadecimal++
				}
			}
		}
		k := kind(slices.Index(votes[:], slices.Max(votes[:])))
		if hexadecimal > 1 {
			k = labels // Many such codes look like decimals.
		}
		s.columns[i] = column{index: i, kind: k, example: textio.UTF8(examples[k])}
		// A date and a time, or a time and its PM, are one stamp. Two that each have a time are two.
		if before := &s.columns[max(0, i-1)]; k == stamps && i > 0 && before.kind != numbers && before.kind != labels {
			twoTimes := strings.Contains(before.example, ":") && (strings.Contains(s.columns[i].example, ":") ||
				i+1 < width && bytes.Contains(data[len(data)-1].cells[min(i+1, len(data[len(data)-1].cells)-1)],
					[]byte(":")))
			if !twoTimes {
				s.columns[i].kind = timePart
			}
		}
	}
}

// isData reports whether a line can be the first row, and not a title, a header or units.
func (s *textSource) isData(l formLine) bool {
	if n := len(s.columns); !s.ragged && (len(l.cells) < n || filled(l.cells) > n) {
		return false
	}
	marked := false
	for i, cell := range l.cells {
		c := s.columns[min(i, len(s.columns)-1)]
		k, known := kindOf(cell)
		if known && k == labels && c.kind != labels {
			return false
		}
		// The names of frequencies carry their unit, and levels do not.
		_, unit, _ := parseWithUnit(cell, 0)
		if k == numbers && hertzIn(unit) > 0 && !strings.HasSuffix(strings.ToLower(c.example), "hz") {
			return false
		}
		marked = marked || k != labels && (known || len(cell) > 1)
	}
	return marked
}

// readPreamble picks, of the lines just above the data, the one with the most names that fits it.
func (s *textSource) readPreamble(preamble []formLine, first formLine) error {
	width, parts := len(s.columns), 0
	for _, c := range s.columns {
		if c.kind == timePart {
			parts++
		}
	}
	var header formLine
	most := 0
	for i, l := range preamble {
		text := s.lines.head[l.number-1]
		s.preamble = append(s.preamble, text)
		if i < len(preamble)-3 {
			continue
		}
		distinct := map[string]bool{"": true}
		for _, cell := range l.cells {
			distinct[string(cell)] = true
		}
		// A timestamp that blanks cut in two has one name. A lone name may be a title.
		cells := max(filled(l.cells), min(len(l.cells), width))
		if cells == width+1 && len(first.cells) == cells { // It names a last column that is empty throughout.
			cells = width
		}
		fits := (cells == width || cells < width && cells >= width-parts) && (len(distinct) > 2 || width <= 2)
		if fits && !isComment(text) &&
			(l.holdsLevels() || header.cells != nil && header.count(numbers)+header.count(stamps) == 0 &&
				l.count(numbers)+l.count(stamps) > 0 && len(distinct) <= most && !isComment(s.lines.head[header.number-1])) {
			return s.errDamagedRow(l)
		}
		if fits && header.cells != nil && s.takeUnits(l) {
			continue
		}
		if fits && (len(distinct) >= most || width == 1) {
			header, most = formLine{l.number, l.cells[:cells]}, len(distinct)
		}
	}
	for i, at := 0, 0; at < len(header.cells); i++ {
		if spare := width - i - (len(header.cells) - at); s.columns[i].kind != timePart || spare == 0 {
			s.columns[i].name, at = nameOf(header.cells[at]), at+1
		}
	}
	if len(preamble) == 0 || isComment(s.preamble[len(preamble)-1]) {
		return nil
	}
	switch last := preamble[len(preamble)-1]; {
	case last.number == header.number:
	case last.count(labels) == 0 && last.count(numbers) > 0 && len(preamble) == 1 && len(last.cells) < width:
		s.note("line %d is only part of a row, and was left out", last.number)
	case last.count(labels) == 0 && last.count(numbers) > 0:
		return textio.AtLine(last.number, "the row has %d cells, and the others have %d; look for a missing value, "+
			"a decimal comma or a stray line", len(last.cells), width)
	case header.cells == nil && s.delimiter == ',' && len(last.cells) > 1 && len(last.cells) < width &&
		width <= 2*len(last.cells) &&
		!slices.ContainsFunc(last.cells, func(name []byte) bool { return len(name) > 20 }) && last.count(numbers) == 0:
		// Each decimal comma adds a cell.
		return textio.AtLine(first.number,
			"the row has %d cells, but the header above has %d; if that is from a decimal "+
				"comma, save the file with decimal points, and if that line is a title, remove it", width,
			len(last.cells))
	}
	return nil
}

func (s *textSource) errDamagedRow(l formLine) error {
	for i, cell := range l.cells[:min(len(l.cells), len(s.columns))] {
		if k, _ := kindOf(cell); k == labels && s.columns[i].kind == numbers && !isTimeName(s.columns[i].name) {
			return textio.AtLine(l.number, "%v", errNotANumber(cell))
		}
	}
	return textio.AtLine(l.number, "the row does not match those below it; correct or remove it")
}

// takeUnits reports whether a line below the header gives units, and if so keeps them.
func (s *textSource) takeUnits(l formLine) bool {
	unitOf := func(cell []byte) string { return strings.Trim(nameOf(cell), "()[] -") }
	if len(l.cells) < len(s.columns) || slices.ContainsFunc(l.cells, func(c []byte) bool {
		return unitOf(c) != "" && !isUnit(unitOf(c))
	}) {
		return false
	}
	for i := range s.columns {
		s.columns[i].unit = unitOf(l.cells[i])
	}
	return true
}

// findNumberForms finds each column's thousands mark, and the unit in its cells.
func (s *textSource) findNumberForms(data []formLine) {
	s.grouped, s.plain = make([]byte, len(s.columns)), true
	points := slices.ContainsFunc(data, func(l formLine) bool {
		return slices.ContainsFunc(l.cells, func(c []byte) bool { return decimalPoint.Match(c) })
	})
	cells := make([][]byte, 0, len(data))
	for i := range s.columns {
		c := &s.columns[i]
		if c.kind != numbers {
			s.plain = false
			continue
		}
		cells = cells[:0]
		for _, l := range data {
			if i < len(l.cells) {
				cells = append(cells, l.cells[i])
			}
		}
		s.grouped[i] = groupingOf(cells, points)
		if _, unit, _ := parseWithUnit([]byte(c.example), s.grouped[i]); unit != "" {
			c.unit = unit
		}
		s.plain = s.plain && s.grouped[i] != '.'
	}
}
