package capture

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// A plan is a grid whose layout and roles have been told, for the reader of that layout.
type plan struct {
	*builder
	*grid
	roles      []role
	behaviours []behaviour
	inferred   []bool    // the role comes from the values, and not from a heading
	chosen     []*column // by Options.Columns
	time       *column
	// millis is a column that adds the fraction of a second to the time, and its unit in seconds.
	millis     *column
	millisUnit float64
	used       map[*column]bool
}

func readGrid(g *grid, b *builder) (err error) {
	if err := g.readHead(); err != nil {
		return err
	}
	if len(g.head) == 0 {
		return errNoData(nil)
	}
	p := &plan{builder: b, grid: g, used: map[*column]bool{}}
	p.takeNumericHeader()
	if err := p.checkDamage(); err != nil {
		return err
	}
	p.findRoles()
	if b.options.Columns != "" {
		if p.chosen, err = g.findAll(b.options.Columns); err != nil {
			return err
		}
	}
	if b.options.TimeColumn != "" {
		if p.time, err = g.find("--time-column", b.options.TimeColumn); err != nil {
			return err
		}
	}
	b.Reading.Layout = b.options.Layout
	if b.options.Layout == "" {
		if b.Reading.Layout, err = p.recognise(); err != nil {
			return err
		}
	}
	b.Stated.Layout = b.Reading.Layout
	switch b.Reading.Layout {
	case Table:
		return p.readTable()
	case Long:
		return p.readLong()
	case Transposed:
		return p.readTransposed()
	case Frames:
		return p.readFrames()
	case Events:
		return p.readEvents()
	default:
		return fmt.Errorf("there is no layout %q; choose table, long, transposed, frames or events", b.Reading.Layout)
	}
}

func (p *plan) withRole(roles ...role) (columns []*column) {
	for i, r := range p.roles {
		if c := &p.columns[i]; slices.Contains(roles, r) && !p.used[c] {
			columns = append(columns, c)
		}
	}
	return columns
}

func (p *plan) recognise() (Layout, error) {
	if start, _, _ := p.eventColumns(); start != nil {
		return Events, nil
	}
	if p.keyColumn() != nil {
		return Long, nil
	}
	levels := p.withRole(levelRole)
	timed := p.time != nil || slices.ContainsFunc(p.withRole(timeRole), p.marksTime)
	for _, c := range p.withRole(frequencyRole, channelRole) {
		s := p.behaviours[c.index]
		namesRows := s.distinct == s.known && s.known > 1 && p.time == nil
		switch {
		case namesRows && len(levels) >= 8 && (!timed || len(p.columns) > 2*s.known):
			if p.inferred[c.index] {
				p.guessLayout(Table, levels, "%v was taken for the channel of each row", c)
			}
			return Transposed, nil
		case p.roles[c.index] == channelRole && s.distinct > 1:
			p.guessLayout(Long, []*column{c, cmp.Or(append(levels, c)...)}, "%v changes from row to row, and is left out", c)
		case p.roles[c.index] == channelRole:
		case namesRows && !timed:
			return "", errSingleTrace
		case s.distinct > 1 && p.chosen == nil:
			return "", fmt.Errorf("the frequency in %v changes from row to row, but does not come round again with one level, "+
				"so no channel has a time axis; record many sweeps, or give --layout table to pass over that column", c)
		}
	}
	if len(p.columns) == 2 && len(levels) == 2 && p.chosen == nil {
		names := strings.ToLower(p.columns[0].name + " " + p.columns[1].name)
		if slices.Contains([]string{"i q", "re im", "real imag"}, names) {
			return "", errors.New(fromIQ)
		}
	}
	if p.looksLikeEvents() {
		return "", errors.New("the rows may be events, each a start with its duration or end, or else samples at " +
			"uneven times; give --layout events or --layout table")
	}
	return Table, nil
}

// useLevels takes the columns that hold levels, and says in the reading which are left out.
func (p *plan) useLevels(levels []*column) error {
	for _, c := range levels {
		if c.kind != numbers || p.used[c] {
			return fmt.Errorf("--columns: %v holds no levels; leave it out", c)
		}
		p.used[c] = true
		p.percent = p.percent || c.unit == "%" || hasWord(c.name, percentWords)
		p.knownLevels = p.knownLevels || c.namedAsLevel()
	}
	p.leaveOutTheRest()
	return nil
}

func (p *plan) leaveOutTheRest() {
	for i := range p.columns {
		switch c := &p.columns[i]; {
		case p.used[c] || c.kind == timePart || p.roles[i] == emptyRole && c.name == "":
		case p.roles[i] == levelRole:
			p.Reading.column("%v is left out", c)
		case p.roles[i] == textRole:
			p.Reading.column("%v (text, such as %s) is left out", c, textio.Quote(c.example))
		default:
			p.Reading.column("%v (%s) is left out", c, p.roles[i])
		}
	}
}
