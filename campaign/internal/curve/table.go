package curve

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

type line struct {
	number int
	cells  []string
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|#+[,;\t])`)

// readTable returns the header and the rows.
func readTable(path string, renamed []string) (lines []line, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer f.Close()
	decoded, err := textio.NewReader(f)
	if err != nil {
		return nil, err
	}
	raw, err := io.ReadAll(io.LimitReader(decoded, maxSize+1))
	if err != nil || len(raw) > maxSize || bytes.IndexByte(raw, 0) >= 0 {
		return nil, cmp.Or(err, errors.New("this is not a table in text form, of at most 16 MiB; save it as CSV"))
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\x1a", "").Replace(textio.UTF8(raw))
	rows := strings.Split(text, "\n")
	first, delimiter, err := findHeader(rows, renamed)
	if err != nil {
		return nil, err
	}
	rows[first] = strings.TrimLeft(rows[first], "#% ")
	for i := first; i < len(rows); i++ {
		row, number := rows[i], i+1
		if isComment(row) || strings.Trim(row, " \t,;|\"") == "" {
			continue
		}
		if more := quotedLines(rows[i:], delimiter); more > 0 {
			row, i = strings.Join(rows[i:i+more+1], " "), i+more
		}
		if cells := split(row, delimiter); lines == nil || !slices.Equal(cells, lines[0].cells) {
			lines = append(lines, line{number, cells})
		}
	}
	if len(lines) < 2 {
		return nil, errors.New("there is no row below the header; add one for each point")
	}
	return lines, useDecimalPoints(lines[1:], delimiter)
}

func isComment(row string) bool {
	return strings.HasPrefix(row, "#") && !spreadsheetError.MatchString(row) || strings.HasPrefix(row, "%")
}

// findHeader returns the first line that names a metric. It gives up once the rows have plainly begun.
func findHeader(rows, renamed []string) (index int, delimiter rune, err error) {
	const mostTitles = 50 // lines above the header, other than comments
	titles, first := 0, ""
	for i := 0; i < len(rows) && titles < mostTitles; i++ {
		delimiter = headerDelimiter(strings.TrimLeft(rows[i], "#% "), renamed)
		if delimiter != 0 {
			return i, delimiter, nil
		}
		if !isComment(rows[i]) && strings.TrimSpace(rows[i]) != "" {
			titles, first = titles+1, cmp.Or(first, rows[i])
		}
	}
	return 0, 0, fmt.Errorf("there is no header that names a metric, and the first line is %s; begin the file with a line "+
		"such as pu.activity,throughput, or say which column is one with --column HEADING=NAME", textio.Quote(first))
}

// quotedLines is how many further lines belong to the first, since one of its cells has a line break in quotes.
func quotedLines(rows []string, delimiter rune) int {
	if strings.Count(rows[0], `"`)%2 == 0 || !strings.Contains(string(delimiter)+rows[0], string(delimiter)+`"`) {
		return 0
	}
	return 1 + slices.IndexFunc(rows[1:min(len(rows), 100)], func(row string) bool { return strings.Count(row, `"`)%2 == 1 })
}

var (
	decimalComma = regexp.MustCompile(`^[-+−]?\d*,\d+([eE][-+]?\d+)?\s*\D*$`)
	decimalPoint = regexp.MustCompile(`^[-+−]?\d*\.\d`)
	thousands    = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}\D*$`)
)

// useDecimalPoints replaces decimal commas, and refuses those that may mark thousands.
func useDecimalPoints(lines []line, delimiter rune) error {
	comma, points, certain := "", false, delimiter == ';'
	for _, l := range lines {
		for i, cell := range l.cells {
			points = points || decimalPoint.MatchString(cell)
			if decimalComma.MatchString(cell) {
				comma, certain = fmt.Sprintf("%q in line %d", cell, l.number), certain || !thousands.MatchString(cell)
				l.cells[i] = strings.Replace(cell, ",", ".", 1)
			}
		}
	}
	if comma != "" && (points || !certain) {
		return fmt.Errorf("the comma of %s may mark decimals or thousands; write all numbers with "+
			"one decimal mark, and no thousands marks", comma)
	}
	return nil
}

// headerDelimiter returns 0 unless a line has a metric among its cells. With blanks between, all must be known.
func headerDelimiter(row string, renamed []string) rune {
	for _, delimiter := range "\t;,| " {
		cells, metrics, known := split(row, delimiter), 0, 0
		for _, cell := range cells {
			name := nameOf(cell, renamed)
			c, ok := recognise(name)
			if c.metric != "" {
				metrics++
			}
			if ok || name != cell {
				known++
			}
		}
		if metrics > 0 && (len(cells) > 1 && delimiter != ' ' || known == len(cells) && delimiter == ' ') {
			return delimiter
		}
	}
	return 0
}

func split(row string, delimiter rune) []string {
	r := csv.NewReader(strings.NewReader(row))
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = delimiter, true, delimiter != '\t'
	if delimiter == ' ' {
		r = csv.NewReader(strings.NewReader(strings.Join(strings.Fields(row), " ")))
		r.Comma, r.LazyQuotes = ' ', true
	}
	cells, _ := r.Read() // With lazy quotes, only an empty line fails.
	for i := range cells {
		cells[i] = strings.TrimPrefix(strings.TrimSpace(cells[i]), "'")
	}
	return cells
}

// nameOf is the name that one of renamed gives to a heading, or else the heading.
func nameOf(heading string, renamed []string) string {
	for _, text := range renamed {
		if at := strings.LastIndex(text, "="); at >= 0 && strings.EqualFold(strings.TrimSpace(text[:at]), heading) {
			return strings.TrimSpace(text[at+1:])
		}
	}
	return heading
}
