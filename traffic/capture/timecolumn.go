package capture

import (
	"math"
	"slices"

	"github.com/osasim/osasim/internal/units"
)

// epochUnit returns the µs in a unit of Unix time in the years 2001 to 2033, or 0 for other numbers.
// A frequency of 1 to 2 GHz in Hz is told apart by its steps, which would be long for seconds.
func epochUnit(values []float64) float64 {
	for _, unit := range [...]float64{1e6, 1e3, 1, 1e-3} {
		if seconds := values[0] * unit / 1e6; seconds > 1e9 && seconds < 2e9 {
			if len(values) < 2 || math.Abs(values[1]-values[0])*unit/1e6 <= 3600 {
				return unit
			}
		}
	}
	return 0
}

// timeUnit returns the µs in a unit of a time column, or 0 if that cannot be told, and says which it is.
func (g *grid) timeUnit(c *column) (micros float64, how string) {
	values := g.values(c)
	stated := c.unitBy(microsIn)
	switch {
	case c.kind == stamps:
		return 1e6, ""
	case stated > 0 || len(values) == 0:
		return stated, ""
	case epochUnit(values) > 0:
		return epochUnit(values), " (Unix time)"
	}
	// A spreadsheet counts days from 1900, and MATLAB from the year 0. Its steps are not round as days.
	first, step := values[0], (values[len(values)-1]-values[0])/float64(max(1,
		len(slices.Compact(slices.Clone(values)))-1))
	if (first > 36500 && first < 60000 || first > 730000 && first < 750000) && step > 0 && step < 0.5 &&
		math.Abs(step/units.Round(step, 2)-1) > 1e-4 {
		return day * 1e6, " (day serials)"
	}
	return 0, " (in no known unit)"
}

// findTime chooses the time column, unless one was given, and sets the clock by it.
func (p *plan) findTime() {
	candidates := slices.DeleteFunc(p.withRole(timeRole), func(c *column) bool {
		return c.kind == timePart || slices.Contains(p.chosen, c)
	})
	slices.SortStableFunc(candidates, func(a, b *column) int { return int(b.kind - a.kind) }) // Timestamps first.
	// One that stands still is a setting, such as the time at which the recording began.
	if moving := slices.DeleteFunc(slices.Clone(candidates), func(c *column) bool {
		return p.behaviours[c.index].distinct < 2
	}); len(moving) > 0 && p.time == nil {
		candidates = slices.Concat(moving,
			slices.DeleteFunc(candidates, func(c *column) bool { return slices.Contains(moving, c) }))
	}
	// A column in a known unit beats a bare index, and a date with no time is none.
	for _, c := range candidates {
		if unit, _ := p.timeUnit(c); p.time == nil && unit > 0 && len(p.values(c)) > 0 {
			p.time = c
		}
	}
	if p.time == nil && len(candidates) > 0 {
		p.time = candidates[0]
	}
	if p.time == nil {
		p.Reading.column("there is no time column")
		return
	}
	unit, how := p.timeUnit(p.time)
	p.Stated.TimeColumn = listOf(p.time)
	p.clock.unit, p.used[p.time] = unit, true
	for _, c := range candidates {
		// RF Explorer writes ".475" under Milliseconds, and loggers write 475.
		if values := p.values(c); unit == 1e6 && c != p.time && c.unitBy(microsIn) == 1e3 && len(values) > 0 &&
			slices.Max(values) < 1000 {
			p.millis, p.millisUnit, p.used[c], how = c, 1e-3, true, how+" with "+c.String()
			if slices.Max(values) < 1 {
				p.millisUnit = 1
			}
		}
	}
	p.Reading.column("%v%s is the time", p.time, how)
}

func (p *plan) timeOf(row []float64) float64 {
	switch {
	case p.time == nil:
		return math.NaN()
	case p.millis != nil:
		return row[p.time.index] + p.millisUnit*row[p.millis.index]
	}
	return row[p.time.index]
}

// marksTime reports whether a column's form, name or values say that it is a time, and not just that it rises.
func (p *plan) marksTime(c *column) bool {
	unit, _ := p.timeUnit(c)
	return unit > 0 || roleByName(c.name) == timeRole
}
