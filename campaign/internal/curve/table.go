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
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

type line struct {
	number int
	cells  []string
}

// A column is a key, a metric, or one that is passed over.
type column struct {
	key    string
	metric results.MetricName
	unit   string
	note   string
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|#+[,;\t])`)

// readTable returns the header and the rows. The header is the first line that names a metric.
func readTable(path string) (lines []line, err error) {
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
	var delimiter rune
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\x1a", "").Replace(textio.UTF8(raw))
	for i, row := range strings.Split(text, "\n") {
		comment := strings.HasPrefix(row, "#") && !spreadsheetError.MatchString(row) || strings.HasPrefix(row, "%")
		if lines == nil {
			row = strings.TrimLeft(row, "#% ")
			if delimiter = headerDelimiter(row); delimiter == 0 {
				continue
			}
		} else if comment || strings.Trim(row, " \t,;|\"") == "" {
			continue
		}
		if cells := split(row, delimiter); lines == nil || !slices.Equal(cells, lines[0].cells) {
			lines = append(lines, line{i + 1, cells})
		}
	}
	if len(lines) < 2 {
		return nil, errors.New("there is no header that names a metric, with rows below it; begin the file with a " +
			"line such as pu.activity,throughput")
	}
	return lines, useDecimalPoints(lines[1:], delimiter)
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
			if points = points || decimalPoint.MatchString(cell); decimalComma.MatchString(cell) {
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
func headerDelimiter(row string) rune {
	for _, delimiter := range "\t;,| " {
		cells, metrics, known := split(row, delimiter), 0, 0
		for _, cell := range cells {
			name, _ := nameAndUnit(cell)
			if isMetric(name) {
				metrics++
			}
			if isMetric(name) || keyOf(name) != "" {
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
	if r.Comma, r.LazyQuotes, r.TrimLeadingSpace = delimiter, true, delimiter != '\t'; delimiter == ' ' {
		r = csv.NewReader(strings.NewReader(strings.Join(strings.Fields(row), " ")))
		r.Comma, r.LazyQuotes = ' ', true
	}
	cells, _ := r.Read() // With lazy quotes, only an empty line fails.
	for i := range cells {
		cells[i] = strings.TrimPrefix(strings.TrimSpace(cells[i]), "'")
	}
	return cells
}

var unitInName = regexp.MustCompile(`^(.*?)\s*[(\[](.*)[)\]]$`)

func nameAndUnit(cell string) (name, unit string) {
	if m := unitInName.FindStringSubmatch(cell); m != nil {
		cell, unit = m[1], m[2]
	}
	return strings.NewReplacer(" ", "_", "-", "_").Replace(strings.ToLower(cell)), unit
}

func isMetric(name string) bool {
	return slices.Contains(results.MetricNames(), results.MetricName(name))
}

// keyOf also knows a key whose dots MATLAB has made underscores.
func keyOf(name string) string {
	for _, k := range scenarios.Keys() {
		for _, part := range []string{"", ".cv", ".shape", ".weight", ".ratio"} {
			key := k.Name + part
			if (part == "" || strings.HasSuffix(k.Name, "_law")) &&
				strings.ReplaceAll(key, ".", "_") == strings.ReplaceAll(name, ".", "_") {
				return key
			}
		}
	}
	return ""
}

func readHeader(cells []string) (columns []column, err error) {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	dotted := slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, ".") })
	for _, cell := range cells {
		name, unit := nameAndUnit(cell)
		c := column{key: keyOf(name), unit: unit}
		switch {
		case isMetric(name) && (c.key == "" || dotted):
			c.key, c.metric = "", results.MetricName(name)
		case isMetric(name):
			c.note = fmt.Sprintf("the column %s was taken for the key %s, and not for the metric", name, c.key)
		case slices.Contains([]string{"remark", "note", "comment"}, strings.TrimSuffix(name, "s")):
			name = ""
		case c.key == "" && name != "": // One with no name numbers the rows.
			var known []string
			for _, k := range scenarios.Keys() {
				known = append(known, k.Name)
			}
			for _, m := range results.MetricNames() {
				known = append(known, string(m))
			}
			return nil, fmt.Errorf("the column %s is neither a key nor a metric; %s", textio.Quote(cell),
				textio.Hint(name, known, "rename or remove it"))
		}
		if name != "" && slices.ContainsFunc(columns, func(old column) bool {
			return old.key == c.key && old.metric == c.metric
		}) {
			return nil, fmt.Errorf("the column %s is there twice; keep one of them", textio.Quote(cell))
		}
		columns = append(columns, c)
	}
	return columns, nil
}
