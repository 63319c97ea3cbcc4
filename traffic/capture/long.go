package capture

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/units"
)

// keyColumn returns the column that says which channel a row is of, or nil.
func (p *plan) keyColumn() *column {
	levels := len(p.withRole(levelRole))
	for _, c := range p.withRole(frequencyRole, channelRole) {
		s := shapeOf(p.values(c))
		// A sweep wider than the head shows no repeat yet.
		if levels <= 4 &&
			(s.distinct > 1 && 2*s.distinct <= s.known+1 || p.clockInComments || s.distinct == 1 && levels == 1) {
			return c
		}
	}
	if p.clockInComments {
		return &p.columns[0]
	}
	// With no name to go by, it is a column that goes round and round beside one of levels.
	for _, c := range p.withRole(textRole, levelRole, unlikeRole, counterRole, timeRole) {
		if values := p.values(c); len(p.columns) <= 5 && levels <= 3 && c.kind != stamps && goesRound(values) &&
			(c.kind == labels ||
				slices.Min(values) >= 0 && (slices.Max(values) > 1 || c.index < len(p.columns)-1 && p.pairsTimes())) {
			return c
		}
	}
	return nil
}

// pairsTimes reports whether the first column gives each two rows one time.
func (p *plan) pairsTimes() bool {
	values := p.values(&p.columns[0])
	return slices.IsSorted(values) && len(values) >= 8 && len(slices.Compact(slices.Clone(values))) == (len(values)+1)/2
}

// goesRound reports whether different values follow each other in one order, again and again.
func goesRound(values []float64) bool {
	next, kept := map[float64]float64{}, 0
	for i := 1; i < len(values); i++ {
		if old, seen := next[values[i-1]]; seen && old == values[i] && values[i] != values[i-1] {
			kept++
		}
		next[values[i-1]] = values[i]
	}
	return len(next) > 1 && kept >= len(next) && kept >= 4 && 10*kept >= 9*(len(values)-1-len(next))
}

// A keyed set has a bin for each value of a column that names channels.
type keyed struct {
	*plan
	column *column
	bins   map[float64]*keyedBin
	hertz  float64
}

type keyedBin struct {
	*bin
	samples int64 // up to the last that it had a row in
}

func (p *plan) newKeyed(c *column) *keyed {
	p.used[c] = true
	p.Reading.column("%v is the channel", c)
	k := &keyed{plan: p, column: c, bins: map[float64]*keyedBin{}, hertz: c.unitBy(hertzIn)}
	// Numbered channels come in their order, whichever the file has first.
	if c.kind == numbers {
		for _, key := range slices.Compact(slices.Sorted(slices.Values(p.values(c)))) {
			k.bin(key)
		}
	}
	return k
}

func (k *keyed) bin(key float64) *keyedBin {
	found := k.bins[key]
	if found != nil {
		return found
	}
	switch found = new(keyedBin); {
	case len(k.bins) >= maxBins:
		k.fail(fmt.Errorf("%v names over %d channels; check --layout and --columns", k.column, maxBins))
	case k.column.kind == labels:
		found.bin = k.newBin(k.source.label(key))
	case k.located || len(k.bins) == 0 && (k.roles[k.column.index] == frequencyRole || key >= 400):
		found.bin = k.newBinAt(inMegahertz(key, k.hertz), 0)
	default:
		found.bin = k.newBin(units.Format(key))
	}
	k.bins[key] = found
	return found
}

// longColumns takes --columns as LEVEL, or as CHANNEL,LEVEL.
func (p *plan) longColumns() (key *column, err error) {
	key = p.keyColumn()
	if len(p.chosen) == 2 {
		key, p.chosen = p.chosen[0], p.chosen[1:]
	} else if others := p.withRole(frequencyRole, channelRole, textRole); key == nil && len(others) > 0 {
		key = others[0]
	}
	if key == nil || len(p.chosen) > 1 {
		return nil, errors.New("long rows need a column that names the channel, and one of levels; " +
			"give --columns CHANNEL,LEVEL")
	}
	return key, nil
}

// readLong reads a row per instant and channel. The rows may go round the channels, or give a stretch of each in turn.
func (p *plan) readLong() error {
	key, err := p.longColumns()
	if err != nil {
		return err
	}
	channels := p.newKeyed(key)
	first := &p.columns[0]
	if !p.used[first] && first.name == "" && len(p.withRole(levelRole)) > 1 && slices.IsSorted(p.values(first)) {
		p.roles[0] = timeRole
	}
	p.findTime()
	if levels := p.withRole(levelRole); p.chosen == nil && len(levels) > 1 {
		p.chosen = slices.DeleteFunc(levels, func(c *column) bool { return !hasWord(c.name, levelWords) })
		if len(p.chosen) != 1 {
			return errors.New("these are long rows, one per instant and channel, with several columns that could " +
				"be the level; name it with --columns, or give --layout table")
		}
	}
	levels, err := p.levelColumns()
	if err != nil || len(levels) == 0 {
		return cmp.Or(err, p.errNoLevels())
	}
	keys := p.values(key)
	inStretches, timed := 2*len(slices.Compact(slices.Clone(keys))) < len(keys), p.timesMarkInstants(key)
	sample, last, now := int64(0), (*keyedBin)(nil), math.NaN()
	return p.each(p.builder, func(row []float64) {
		if math.IsNaN(row[key.index]) {
			return
		}
		ch, time := channels.bin(row[key.index]), p.timeOf(row)
		begins := last == nil || inStretches || ch.samples > sample || timed && time != now && !math.IsNaN(time+now)
		switch {
		case inStretches:
			if sample = ch.samples; ch != last && sample > 0 {
				mark(&p.cuts, sample) // The receiver was away, on other channels.
			}
		case begins && last != nil:
			sample++
		}
		if begins {
			p.clock.stamp(sample, time)
		}
		p.put(ch.bin, sample, row[levels[0].index])
		ch.samples, last, now = sample+1, ch, time
	})
}

// timesMarkInstants reports whether the rows of one instant share their time, so that a
// new time begins a new instant even where rows are missing.
func (p *plan) timesMarkInstants(key *column) bool {
	type visit struct{ time, key float64 }
	seen, times, keys := map[visit]bool{}, map[float64]bool{}, map[float64]bool{}
	for _, row := range p.head {
		if v := (visit{p.timeOf(row), row[key.index]}); !math.IsNaN(v.time + v.key) {
			seen[v], times[v.time], keys[v.key] = true, true, true
		}
	}
	return len(seen) > 0 && 10*len(seen) > 6*len(times)*len(keys)
}
