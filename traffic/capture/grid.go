package capture

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// A grid is a file as rows of numbers, whatever it was saved as. Its first rows are held
// back, so that the layout and the role of each column can be told before it is read.
type grid struct {
	columns []column
	head    [][]float64
	source  source
	// clockInComments says that comments give the time, which is the last number of each row.
	clockInComments bool
	header          []float64      // the names as numbers, or NaN
	stems           map[string]int // how many names have each, beside their numbers
}

// A source yields rows that are valid until the next call, and then nil. Unknown
// values are NaN, timestamps are seconds, and each different label is a number.
type source interface {
	next() ([]float64, error)
	label(id float64) string
}

// A kind is what the cells of a column look like.
type kind int

const (
	numbers kind = iota
	stamps
	labels
	timePart // the rest of a timestamp that an earlier column begins
)

type column struct {
	index   int
	name    string // empty if there is no header
	kind    kind
	unit    string // as written in its cells, or in a row of units
	example string
}

func (c *column) String() string {
	if c.name == "" {
		return fmt.Sprint("column ", c.index+1)
	}
	return textio.Quote(c.name)
}

const headValues, headRows = 1 << 20, 1 << 16

func (g *grid) readHead() error {
	for size := 0; len(g.head) < headRows && (size < headValues || len(g.head) < 4); {
		row, err := g.source.next()
		if row == nil {
			return err
		}
		g.head, size = append(g.head, slices.Clone(row)), size+len(row)
	}
	return nil
}

// each hands on every row from the first, until the builder fails.
func (g *grid) each(b *builder, use func(row []float64)) error {
	for i, row := range g.head {
		use(row)
		g.head[i] = nil
	}
	for b.err == nil {
		row, err := g.source.next()
		if row == nil {
			return err
		}
		use(row)
	}
	return nil
}

// values lists the known values of a column in the head.
func (g *grid) values(c *column) (values []float64) {
	for _, row := range g.head {
		if c.index < len(row) && !math.IsNaN(row[c.index]) {
			values = append(values, row[c.index])
		}
	}
	return values
}

// find returns the column with that name, or that number from 1.
func (g *grid) find(flag, name string) (*column, error) {
	name = strings.TrimSpace(name)
	i := slices.IndexFunc(g.columns, func(c column) bool { return name != "" && strings.EqualFold(c.name, name) })
	if i >= 0 &&
		(math.IsNaN(g.header[i]) || g.header[i] > float64(len(g.columns))) {
		return &g.columns[i], nil
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(g.columns) {
		return &g.columns[n-1], nil
	}
	var names []string
	for _, c := range g.columns[:min(len(g.columns), 12)] {
		if c.name != "" {
			names = append(names, textio.Quote(c.name))
		}
	}
	known := ""
	if len(names) > 0 {
		known = ", or a name such as " + strings.Join(names, ", ")
	}
	return nil, fmt.Errorf("%s: there is no column %q; give a number from 1 to %d%s", flag, name, len(g.columns), known)
}

// findAll reads a list of names, numbers, and ranges such as 4-7.
func (g *grid) findAll(list string) (found []*column, err error) {
	for name := range strings.SplitSeq(list, ",") {
		first, err := g.find("--columns", name)
		last := first
		if from, to, isRange := strings.Cut(name, "-"); err != nil && isRange {
			first, _ = g.find("", from)
			if first != nil {
				last, err = g.find("--columns", to)
			}
		}
		if err != nil {
			return nil, err
		}
		for i := first.index; i <= last.index; i++ {
			if slices.Contains(found, &g.columns[i]) {
				return nil, fmt.Errorf("--columns: %v is named twice", &g.columns[i])
			}
			found = append(found, &g.columns[i])
		}
	}
	return found, nil
}
