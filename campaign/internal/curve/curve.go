// Package curve reads a user's own results: a table whose columns are scenario keys and metrics.
package curve

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A Curve has a row per point.
type Curve struct {
	Keys  []string
	Rows  []Row
	Notes []string
}

// A Row is the text of each key, and the values that are claimed.
type Row struct {
	Where    string
	Settings []string
	Values   []Value
}

// A Value is a claimed one, in the unit of the output. Rounding is how far the number behind it may lie from it.
type Value struct {
	Name            results.MetricName
	Value, Rounding float64
	// A value that is itself simulated has its trials, or its standard errors downward and upward.
	Trials, Below, Above float64
}

const maxSize = 16 << 20

// Read reads a table as MATLAB, NumPy or a spreadsheet saves it. The scenario's parameters say which error of sensing is
// an input, and the confidence of any intervals. Each of renamed is HEADING=NAME.
func Read(path string, renamed []string, p *scenarios.Params) (*Curve, error) {
	lines, err := readTable(path, renamed)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	at := func(l line) string { return fmt.Sprintf("%s:%d", path, l.number) }
	columns, notes, err := readHeader(lines[0].cells, renamed)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", at(lines[0]), err)
	}
	takeInput(columns, p)
	c := &Curve{Notes: notes}
	for _, l := range lines[1:] {
		if len(l.cells) < len(columns) || strings.Join(l.cells[len(columns):], "") != "" {
			return nil, fmt.Errorf("%s: the row has %d cells, and the header %d; "+
				"look for a missing cell or a decimal comma",
				at(l), len(l.cells), len(columns))
		}
		c.Rows = append(c.Rows, Row{Where: at(l)})
	}
	cellsOf := func(column int) (cells []string) {
		for _, l := range lines[1:] {
			cells = append(cells, l.cells[column])
		}
		return cells
	}
	var readings []string
	for i, col := range columns {
		if col.reading() != "" {
			readings = append(readings, col.reading())
		}
		if err := c.addColumn(col, cellsOf(i)); err != nil {
			return nil, err
		}
	}
	if readings != nil {
		c.Notes = append(c.Notes, "in the curve, "+strings.Join(readings, "; "))
	}
	for i, col := range columns {
		if col.part != valuePart {
			if err := c.addError(col, columns, cellsOf(i), p.Confidence); err != nil {
				return nil, err
			}
		}
	}
	if !slices.ContainsFunc(c.Rows, func(r Row) bool { return len(r.Values) > 0 }) {
		return nil, fmt.Errorf("%s: no row has a value of a metric; add a column such as throughput", path)
	}
	return c, nil
}

func (c *Curve) addColumn(col column, cells []string) error {
	switch {
	case col.part != valuePart:
		return nil
	case col.metric != "":
		return c.addMetric(col, cells)
	case col.key == "":
		return nil
	}
	c.Keys = append(c.Keys, col.key)
	for r, cell := range cells {
		if cell == "" {
			return fmt.Errorf("%s: %s is empty; give its value in every row", c.Rows[r].Where, col.key)
		} else if q, err := units.Parse(cell); err == nil && q.Unit == units.None && !strings.HasSuffix(cell, "%") {
			cell += col.unit
		}
		if v, err := units.In(units.None, cell); err == nil && col.complement {
			cell = units.Format(units.Round(1-v, 15))
		}
		c.Rows[r].Settings = append(c.Rows[r].Settings, cell)
	}
	return nil
}

var written = regexp.MustCompile(`^[-+−]?(\d*)\.?(\d*)(?:[eE]([-+]?\d+))?`)

func isMissing(cell string) bool {
	return slices.Contains([]string{"", "nan", "na", "n/a", "#n/a", "-"}, strings.ToLower(cell))
}

// programDigits is the significant digits from which a column is taken to be written by a program.
const programDigits = 5

// addMetric takes each value to be rounded at its last digit. But programs drop trailing zeros, and nobody writes 0.000 or
// 1.000 for 0 or 1, though a program writes 1.0. Such cells go by the column's most decimals, or its most significant digits.
func (c *Curve) addMetric(col column, cells []string) error {
	type number struct {
		row          int
		value, scale float64
		last, first  int  // the powers of ten of its last and first digit, as written
		whole        bool // it is 1, or ends in a lone .0
	}
	var numbers []number
	finest, digits := math.MaxInt, 0
	for r, cell := range cells {
		if isMissing(cell) {
			continue
		}
		m := written.FindStringSubmatch(cell)
		unit := cmp.Or(strings.TrimSpace(cell[len(m[0]):]), col.unit)
		scale, errUnit := units.InOutput(col.metric.Unit(), "1"+unit)
		bare, err := units.In(units.None, m[0])
		if err != nil || errUnit != nil || bare < 0 {
			return fmt.Errorf("%s: %s: %s is not a value of it; write a number of %s, or leave the cell empty",
				c.Rows[r].Where, col.metric, textio.Quote(cell), cmp.Or(col.metric.Unit(), "0 or more"))
		}
		exponent, _ := strconv.Atoi(m[3])
		n := number{row: r, value: bare * scale, scale: scale, last: exponent - len(m[2])}
		n.whole = m[3] == "" && (m[2] == "0" || bare == 1 && m[2] == "")
		n.first = n.last + len(strings.TrimLeft(m[1]+m[2], "0")) - 1
		if bare != 0 {
			finest, digits = min(finest, n.last), max(digits, n.first-n.last+1)
		}
		numbers = append(numbers, n)
	}
	coarse := 0
	for _, n := range numbers {
		v := Value{Name: col.metric, Value: n.value}
		if digits < programDigits && n.value != 0 && !n.whole {
			v.Rounding = n.scale * math.Pow10(n.last) / 2
		} else if digits > 0 {
			if n.value == 1 && col.metric.Unit() == "" { // A share is rounded up to 1, from the decade below.
				n.first--
			}
			v.Rounding = n.scale * math.Pow10(min(n.last, max(finest, n.first-digits+1))) / 2
		}
		c.Rows[n.row].Values = append(c.Rows[n.row].Values, v)
		if v.Rounding > 0.01*v.Value && v.Value > 0 {
			coarse++
		}
	}
	if coarse > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("%d values of %s have so few digits that rounding alone may move them "+
			"by over 1%%, which is allowed for; save more digits for a sharper check", coarse, col.metric))
	}
	return nil
}
