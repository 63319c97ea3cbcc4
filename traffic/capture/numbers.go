package capture

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// This file reads the numbers that parseCell leaves: those with a unit, or with thousands marks.

var (
	withUnit     = regexp.MustCompile(`^(.*[\d.])[\s\x{a0}\x{202f}]*([\pL%°/]+)$`)
	decimalPoint = regexp.MustCompile(`^[-+]?\d*\.(\d{1,2}|\d{4,})$`)
	groups       = map[byte]*regexp.Regexp{
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?[^\d.,]*$`),
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?[^\d.,]*$`),
		' ': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?[^\d.,]*$`),
	}
)

// groupingOf returns the thousands mark of a column, or 0. A lone "1,000" could be one, so something
// must tell: a second mark, other cells in the hundreds, or decimal points elsewhere in the file.
func groupingOf(cells [][]byte, pointsElsewhere bool) byte {
marks:
	for _, mark := range []byte(", .") {
		grouped, sure := false, mark == ' ' || mark == ',' && pointsElsewhere
		for _, cell := range cells {
			switch n := bytes.Count(cell, []byte{mark}); {
			case n > 0 && groups[mark].Match(cell):
				grouped, sure = true, sure || n > 1 ||
					bytes.ContainsAny(cell, map[byte]string{',': ".", '.': ","}[mark])
			case n > 0 && mark != ' ':
				continue marks
			case n == 0 && mark == ',':
				v, _ := parseCell(cell)
				sure = sure || v >= 100
			}
		}
		if grouped && sure {
			return mark
		}
	}
	return 0
}

// parseWithUnit reads a number that may end in a unit that is known.
func parseWithUnit(cell []byte, grouping byte) (v float64, unit string, ok bool) {
	if n := len(cell); n > 0 && cell[n-1]-'0' >= 10 {
		if m := withUnit.FindStringSubmatch(textio.UTF8(cell)); m != nil && isUnit(m[2]) {
			cell, unit = []byte(m[1]), m[2]
		}
	}
	if grouping != 0 {
		cell = bytes.ReplaceAll(cell, []byte{grouping}, nil)
	}
	v, ok = parseCell(cell)
	return v, unit, ok
}

// parseInColumn gives a cell's number in the unit of its column.
func parseInColumn(cell []byte, grouping byte, unit string) (float64, bool) {
	if grouping == 0 {
		bare := cell
		if n := len(cell) - len(unit); unit != "" && n > 0 && string(cell[n:]) == unit {
			bare = trim(cell[:n])
		}
		if v, ok := parseCell(bare); ok {
			return v, true
		}
		grouping = groupingOf([][]byte{cell}, false)
	}
	v, own, ok := parseWithUnit(cell, grouping)
	switch {
	case own == "" || strings.EqualFold(own, unit):
		return v, ok
	case microsIn(own) > 0 && microsIn(unit) > 0:
		return v * microsIn(own) / microsIn(unit), ok
	case hertzIn(own) > 0 && hertzIn(unit) > 0:
		return v * hertzIn(own) / hertzIn(unit), ok
	}
	return v, false
}

// parseWhole reads the frequencies of a sweep, where a comma before three digits is no decimal mark.
func parseWhole(cell []byte) (float64, bool) {
	if v, size := parseDecimal(cell); size == len(cell) && size > 0 {
		return v, true
	}
	return parseInColumn(cell, groupingOf([][]byte{cell}, true), "")
}

var timeUnits = map[string]float64{
	"ns": 1e-3, "nsec": 1e-3, "nanos": 1e-3, "nanosecond": 1e-3,
	"us": 1, "µs": 1, "μs": 1, "usec": 1, "micros": 1, "microsecond": 1,
	"ms": 1e3, "msec": 1e3, "millis": 1e3, "millisecond": 1e3,
	"s": 1e6, "sec": 1e6, "second": 1e6, "min": 6e7, "minute": 6e7, "h": 36e8, "hr": 36e8, "hour": 36e8, "day": 864e8,
}

// microsIn is 0 for a word that is no unit of time.
func microsIn(unit string) float64 {
	unit = strings.ToLower(unit)
	if len(unit) > 2 {
		return cmp.Or(timeUnits[unit], timeUnits[strings.TrimSuffix(unit, "s")])
	}
	return timeUnits[unit]
}

// hertzIn is 0 for a word that is no unit of frequency.
func hertzIn(unit string) float64 {
	switch strings.ToLower(unit) {
	case "hz":
		return 1
	case "khz":
		return 1e3
	case "mhz":
		return 1e6
	case "ghz":
		return 1e9
	}
	return 0
}

func isUnit(word string) bool {
	lower := strings.ToLower(word)
	return microsIn(word) > 0 || hertzIn(word) > 0 || strings.HasPrefix(lower, "db") || lower == "%" || lower == "°"
}
