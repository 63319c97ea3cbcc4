package capture

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// The words with which a log of events names its states.
const (
	idleWords  = "idle free off sleep asleep standby quiet silence silent vacant clear inactive absent unoccupied empty noise"
	busyWords  = "busy on occupied active present rx tx cca signal"
	stateWords = "state status busy occupied active on"
)

// mostStates is how many values a column may have, and still be taken for a state.
const mostStates = 12

// meansIdle is false for a value that is not known.
func (p *plan) meansIdle(c *column, value float64) bool {
	if c.kind == numbers || math.IsNaN(value) {
		return value == 0
	}
	return hasWord(p.source.label(value), idleWords)
}

// stateColumn returns the column that tells idle rows from busy ones, or nil.
func (p *plan) stateColumn() *column {
	for i := range p.columns {
		c, b := &p.columns[i], p.behaviours[i]
		if b.distinct > 1 && b.distinct <= mostStates &&
			(c.kind == labels || c.kind == numbers && b.binary && hasWord(c.name, stateWords)) &&
			slices.ContainsFunc(p.values(c), func(v float64) bool { return p.meansIdle(c, v) }) {
			return c
		}
	}
	return nil
}

// readStates says how the states were read, and returns the test of a row.
func (p *plan) readStates(e *eventList) (isIdle func(row []float64) bool) {
	if e.state == nil {
		p.doubtStates()
		return func([]float64) bool { return false }
	}
	idle, names := map[float64]bool{}, []string{}
	for _, v := range slices.Compact(slices.Sorted(slices.Values(p.values(e.state)))) {
		idle[v] = p.meansIdle(e.state, v)
		if idle[v] && e.state.kind == labels {
			names = append(names, textio.Quote(p.source.label(v)))
		}
	}
	p.used[e.state] = true
	p.Reading.column("%v is the state, in which %s is idle and all else busy", e.state, cmp.Or(strings.Join(names, " or "), "0"))
	return func(row []float64) bool {
		v := row[e.state.index]
		if known, seen := idle[v]; seen {
			return known
		}
		return p.meansIdle(e.state, v)
	}
}

// doubtStates warns of a text of a few values, of which none is known to mean idle.
func (p *plan) doubtStates() {
	for _, c := range p.withRole(textRole) {
		b := p.behaviours[c.index]
		unknown := slices.ContainsFunc(p.values(c), func(v float64) bool { return !hasWord(p.source.label(v), busyWords) })
		if p.chosen == nil && b.distinct > 1 && b.distinct <= min(mostStates, b.known/2) && unknown {
			p.warn("%v has a few values, such as %s, and all of them count as busy. If one means idle, write idle for it; if "+
				"they are channels, give --columns CHANNEL,DURATION; and else --columns DURATION", c, textio.Quote(c.example))
		}
	}
}
