package capture

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// delimiterOf guesses the delimiter of a line. A space stands for any run of blanks.
func delimiterOf(line []byte) byte {
	var seen [256]bool
	quoted := false
	for _, b := range line {
		quoted = quoted != (b == '"')
		seen[b] = seen[b] || !quoted
	}
	if seen['\t'] && seen[','] && (bytes.Contains(line, []byte(",\t")) || bytes.Contains(line, []byte("\t,"))) {
		return ','
	}
	// A comma is last, since beside any of the others it is a decimal mark.
	for _, d := range []byte(";|") {
		if seen[d] {
			return d
		}
	}
	if bytes.ContainsRune(bytes.TrimSpace(line), '\t') || seen['\t'] && !seen[','] {
		return '\t'
	}
	if seen[','] {
		return ','
	}
	return ' '
}

// split cuts a line into trimmed cells, without their quotes, and appends them.
func split(cells [][]byte, line []byte, delimiter byte) [][]byte {
	start, quoted := 0, false
	for i := 0; i <= len(line) && len(cells) <= maxBins+16; i++ {
		if i < len(line) {
			b := line[i]
			if b == '"' {
				quoted = !quoted
			}
			if b != delimiter && (b != '\t' || delimiter != ' ') || quoted {
				continue
			}
		}
		if i > start || delimiter != ' ' {
			cells = append(cells, trim(line[start:i]))
		}
		start = i + 1
	}
	return cells
}

func trim(cell []byte) []byte {
	for len(cell) > 0 && (cell[0] <= ' ' || cell[0] == '"') {
		cell = cell[1:]
	}
	for len(cell) > 0 && (cell[len(cell)-1] <= ' ' || cell[len(cell)-1] == '"') {
		cell = cell[:len(cell)-1]
	}
	return cell
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parseCell returns a cell's number, or NaN if it marks an unknown value. A comma
// that is still inside a cell is a decimal mark.
func parseCell(cell []byte) (float64, bool) {
	if v, size := parseDecimal(cell); size == len(cell) && size > 0 {
		return v, true
	}
	return parseRareCell(cell)
}

// parseDecimal reads a number such as -77.25 from the start of text, and returns its
// size, or 0. Such numbers are nearly all of a file, and this is several times faster
// than strconv. Up to 15 digits it gives the same float64.
func parseDecimal(text []byte) (v float64, size int) {
	sign, first := 1.0, 0
	if len(text) > 0 && text[0] == '-' {
		sign, first = -1, 1
	}
	mantissa, point := int64(0), -1
	for size = first; size < len(text); size++ {
		if b := text[size]; b-'0' < 10 {
			mantissa = mantissa*10 + int64(b-'0')
		} else if b == '.' && point < 0 {
			point = size
		} else {
			break
		}
	}
	switch {
	case size == first || size-first > 15 || point == size-1:
		return 0, 0
	case point < 0:
		return sign * float64(mantissa), size
	}
	return sign * float64(mantissa) / powersOfTen[size-1-point], size
}

func isNumber(cell []byte) bool {
	v, ok := parseCell(cell)
	return ok && !math.IsNaN(v)
}

var typography = strings.NewReplacer("−", "-", "–", "-", ",", ".", "\u00a0", "", "\u202f", "", "'", "")

func parseRareCell(cell []byte) (float64, bool) {
	if len(cell) == 0 || string(cell) == "-1.#J" || string(cell) == "nan" {
		return math.NaN(), true
	}
	if comma := bytes.IndexByte(cell, ','); comma >= 0 && len(cell) <= 16 {
		var pointed [16]byte
		copy(pointed[:], cell)
		pointed[comma] = '.'
		if v, size := parseDecimal(pointed[:len(cell)]); size == len(cell) {
			return v, true
		}
	}
	if bytes.IndexByte(cell, '_') >= 0 { // Go would read the stamp 20250101_120000 as a number.
		return 0, false
	}
	v, err := strconv.ParseFloat(string(cell), 64)
	if err != nil {
		text := strings.ToLower(typography.Replace(textio.UTF8(cell)))
		switch word := strings.TrimLeft(text, "+-"); {
		case word == "true":
			return 1, true
		case word == "false":
			return 0, true
		case unknownWords[word] || strings.HasPrefix(word, "1.#"):
			return math.NaN(), true
		}
		v, err = strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(text, "dbm"), "db")), 64)
	}
	if math.IsInf(v, 0) {
		v = math.NaN()
	}
	return v, err == nil
}

// A spreadsheet takes -nan and -inf for formulas, and saves them as #NAME?.
var unknownWords = map[string]bool{
	"": true, "nan": true, "nan(ind)": true, "na": true, "n/a": true, "null": true, "none": true, "?": true,
	"#n/a": true, "#name?": true, "#num!": true, "#value!": true, "#div/0!": true, "#ref!": true,
}

// filled is the number of cells up to the last that is not empty.
func filled(cells [][]byte) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// nameOf undoes the doubling of quotes. One that ended the name has lost its partner to trim.
func nameOf(cell []byte) string {
	name := strings.ReplaceAll(textio.UTF8(cell), `""`, `"`)
	if strings.Count(name, `"`)%2 == 1 {
		name += `"`
	}
	return name
}

func quote(cell []byte) string { return textio.Quote(textio.UTF8(cell)) }

func errNotANumber(cell []byte) error {
	return fmt.Errorf("%s is not a number; correct it, or write nan for an unknown value", quote(cell))
}
