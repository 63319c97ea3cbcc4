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
	varying := where(p.withRole(levelRole), func(c *column) bool { return !p.behaviours[c.index].constant() })
	levels := len(varying)
	// Many columns without names of their own are the bins of a row, and not things measured on one channel.
	oneChannel := len(where(varying, func(c *column) bool { return c.name == "" || p.inSeries(c) })) <= 4
	var lone *column // It has one value, and so at most names the only channel.
	for _, c := range p.withRole(frequencyRole, channelRole) {
		// A sweep wider than the head shows no repeat yet.
		if s := p.behaviours[c.index]; oneChannel && s.distinct > 1 && (2*s.distinct <= s.known+1 || p.clockInComments) {
			return c
		} else if s.distinct == 1 && len(p.withRole(levelRole)) == 1 {
			lone = cmp.Or(lone, c)
		}
	}
	if p.clockInComments {
		return &p.columns[0]
	}
	return cmp.Or(p.unnamedKey(levels), lone)
}

// unnamedKey is a column that goes round and round beside one of levels. Where the rows of an instant share their
// time, it has as many values as they are.
func (p *plan) unnamedKey(levels int) *column {
	perInstant := p.rowsPerInstant()
	rounds := slices.DeleteFunc(p.withRole(textRole, levelRole, counterRole, timeRole), func(c *column) bool {
		b := p.behaviours[c.index]
		return levels > 3 || c.kind == stamps || !goesRound(p.values(c)) || perInstant == 1 && levels > 1 && c.kind != labels ||
			c.kind != labels && (b.least < 0 || b.binary && (c.index == len(p.columns)-1 || perInstant == 1))
	})
	if len(rounds) == 0 {
		return nil
	}
	misfit := func(c *column) float64 { return math.Abs(float64(p.behaviours[c.index].distinct) - perInstant) }
	return slices.MinFunc(rounds, func(a, b *column) int { return cmp.Compare(misfit(a), misfit(b)) })
}

// rowsPerInstant is above 1 if some column rises, but gives successive rows one value, as the time of long rows does.
func (p *plan) rowsPerInstant() float64 {
	for i, b := range p.behaviours {
		if c := &p.columns[i]; c.kind != labels && b.distinct >= 4 && 3*b.distinct <= 2*b.known && slices.IsSorted(p.values(c)) {
			return float64(b.known) / float64(b.distinct)
		}
	}
	return 1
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
	found = new(keyedBin)
	switch {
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
	p.findTime()
	levels := p.chosen
	if levels == nil {
		levels = p.chooseLevel(key)
	}
	if err := p.useLevels(levels); err != nil || len(levels) == 0 {
		return cmp.Or(err, p.errNoLevels())
	}
	p.Stated.Columns = listOf(key) + "," + listOf(levels...)
	keys := p.values(key)
	inStretches, timed := 2*len(slices.Compact(slices.Clone(keys))) < len(keys), p.timesMarkInstants(key)
	lowest, overlaps := p.overlappingHops(keys)
	switch role := p.roles[key.index]; {
	case p.clockInComments:
	case p.inferred[key.index] || role != frequencyRole && role != channelRole:
		p.guessLayout(Table, levels, "%v goes round and round, and was taken for the channel", key)
	case !inStretches && !timed && len(keys) > 2*fewRows && !mostlyInTurn(keys):
		p.guessLayout(Table, levels, "the values of %v come in no regular order, as in a log of detections, which says "+
			"nothing of idle time", key)
	}
	sample, last, now := int64(0), (*keyedBin)(nil), math.NaN()
	return p.each(p.builder, func(row []float64) {
		if math.IsNaN(row[key.index]) {
			return
		}
		ch, time := channels.bin(row[key.index]), p.timeOf(row)
		begins := last == nil || inStretches || ch.samples > sample || timed && time != now && !math.IsNaN(time+now)
		if overlaps {
			begins, lowest = last == nil || row[key.index] <= lowest, min(lowest, row[key.index])
		}
		switch {
		case inStretches:
			sample = ch.samples
			if ch != last && sample > 0 {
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

// overlappingHops reports whether a frequency may come twice in a sweep, as when rtl_power_fftw overlaps its hops.
// A sweep then begins only at the lowest.
func (p *plan) overlappingHops(keys []float64) (lowest float64, overlaps bool) {
	if len(keys) == 0 {
		return 0, false
	}
	lowest = slices.Min(keys)
	var starts, stepsBack int
	for i := 1; i < len(keys); i++ {
		if keys[i] == lowest {
			starts++
		} else if keys[i] <= keys[i-1] {
			stepsBack++
		}
	}
	return lowest, p.clockInComments && stepsBack > 0 && stepsBack >= starts
}

// mostlyInTurn reports whether a key is followed by the same one as last time, more often than chance would have it.
func mostlyInTurn(keys []float64) bool {
	next, kept, seen := map[float64]float64{}, 0, 0
	for i := 1; i < len(keys); i++ {
		if old, ok := next[keys[i-1]]; ok {
			seen++
			if old == keys[i] {
				kept++
			}
		}
		next[keys[i-1]] = keys[i]
	}
	return 10*kept >= 7*seen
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
