package capture

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/units"
)

// takeNumericHeader spots a first row of channel numbers, frequencies or times, and reads all names as numbers.
func (p *plan) takeNumericHeader() {
	named := slices.ContainsFunc(p.columns, func(c column) bool { return c.name != "" })
	p.Stated.Header = p.options.Header
	if !named && p.options.Header == "" && p.firstRowNames() {
		p.Stated.Header = HasHeader
		p.guess(headerGuessed, func(o *Options) { o.Header = NoHeader },
			"the first row was taken for names, and not for a sample")
	}
	if !named && p.Stated.Header == HasHeader && len(p.head) > 1 {
		for i, v := range p.head[0][:min(len(p.head[0]), len(p.columns))] {
			if c := &p.columns[i]; c.kind == labels && !math.IsNaN(v) {
				c.name = p.source.label(v)
			} else if c.kind == numbers && !math.IsNaN(v) &&
				(v != 0 || i > 0 || p.head[0][min(1, len(p.head[0])-1)] == 1) {
				c.name = units.Format(v)
			}
		}
		p.Reading.column("the first row names the columns")
		p.head = p.head[1:]
	}
	p.header = make([]float64, len(p.columns))
	for i, c := range p.columns {
		v, ok := parseInColumn([]byte(c.name), 0, "")
		p.header[i] = v
		if !ok {
			p.header[i] = math.NaN()
		}
	}
}

// firstRowNames reports whether the numbers of the first row are names. Those differ from each other, and most lie far
// outside the values below them. A row that rises in even steps needs fewer such, since levels seldom do that.
func (p *plan) firstRowNames() bool {
	names := p.head[0][:min(filledValues(p.head[0]), len(p.columns))]
	// The corner above the times may be empty, 0 or anything else.
	skip := 0
	if len(names) > 2 || len(names) > 0 && math.IsNaN(names[0]) {
		skip = 1
	}
	if len(p.head) < 3 && len(names) < fewRows || len(p.head) < 2 || len(names)-skip < 2 {
		return false
	}
	if p.columns[0].kind == stamps && math.IsNaN(names[0]) && !math.IsNaN(p.head[1][0]) {
		return true // It alone has no time.
	}
	low, high, numbered, outside, rising := math.Inf(1), math.Inf(-1), 0, 0, true
	for i := skip; i < len(names); i++ {
		for _, row := range p.head[1:] {
			if i < len(row) && !math.IsNaN(row[i]) && p.columns[i].kind == numbers {
				low, high = min(low, row[i]), max(high, row[i])
			}
		}
	}
	for i := skip; i < len(names); i++ {
		rising = rising && (i == skip || names[i] > names[i-1])
		if v := names[i]; v < low-(high-low) || v > high && (v >= 0 && high < 0 || v > high+(high-low) || high <= 1 && v > 1) {
			outside++
		}
	}
	// Frequencies may come in any order, and beside other columns.
	for i, v := range names {
		if below := p.values(&p.columns[i]); v >= 30 && len(below) > 2 && slices.Max(below[1:]) <= 1 {
			numbered++
		}
	}
	return rising && (2*outside >= len(names)-skip && (names[skip] >= 0 || len(names) > 4) || outside > 0 &&
		names[skip] >= 0 && high <= 1 ||
		len(names) >= 12) ||
		numbered > 1 && 2*numbered >= len(p.columns)
}

func filledValues(row []float64) int {
	n := len(row)
	for n > 0 && math.IsNaN(row[n-1]) {
		n--
	}
	return n
}

var frequencyInName = regexp.MustCompile(`(?i)(\d+(?:[.,]\d+)?(?:e\+?\d+)?)[ _]*([kmg]?hz)`)

// frequencies returns the MHz that the names of these columns give, or nil unless all give one.
func (p *plan) frequencies(columns []*column) (centres []float64) {
	// Small whole numbers are those of channels.
	fractional := slices.ContainsFunc(columns, func(c *column) bool { return strings.ContainsAny(c.name, ".,") })
	for _, c := range columns {
		v, hertz := p.header[c.index], 0.0
		if m := frequencyInName.FindStringSubmatch(c.name); m != nil {
			v, _ = parseCell([]byte(m[1]))
			hertz = hertzIn(m[2])
		} else if !(v >= 30 || fractional && v > 0) {
			return nil
		}
		centres = append(centres, inMegahertz(v, hertz))
	}
	return centres
}

// inMegahertz guesses the unit if none is given: large numbers are Hz, and others MHz.
func inMegahertz(v, hertz float64) float64 {
	if hertz == 0 && v < 1e5 {
		return v
	}
	return v * cmp.Or(hertz, 1) / 1e6
}

// checkDamage refuses two kinds of damage that would still parse as a table.
func (p *plan) checkDamage() error {
	first := p.head[0]
	for i := 0; i < min(3, len(first)-4) && p.options.Layout == ""; i++ {
		if first[i] >= 1e5 && first[i+1] >= first[i] && first[i+2] > 0 && first[i+2] < first[i] && first[i+3] > 0 &&
			p.columns[i].kind == numbers {
			return fmt.Errorf("this looks like a sweep, but hz_low, hz_high and step do not match its %d levels; "+
				"a spreadsheet may have rounded the frequencies or written decimal commas, so use the original file",
				len(first)-i-4)
		}
	}
	// -85,3 reads as a negative whole number and a positive one.
	text, ok := p.source.(*textSource)
	if !ok || text.delimiter != ',' || len(first) < 2 || p.columns[len(p.columns)-1].name != "" {
		return nil
	}
	for _, row := range p.head {
		whole, part := row[max(0, len(row)-2)], row[len(row)-1]
		if !(whole < 0 && part >= 0 && whole == math.Trunc(whole) && part == math.Trunc(part)) {
			return nil
		}
	}
	return errors.New("commas seem to be both the delimiter and the decimal comma; " +
		"save the file with decimal points, or with semicolons between columns")
}
