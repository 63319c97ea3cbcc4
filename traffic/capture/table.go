package capture

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// readTable reads a row per instant, and a column per channel.
func (p *plan) readTable() error {
	p.findTime()
	levels := p.chosen
	if levels == nil {
		levels = p.chooseChannels()
	}
	p.doubtTable(levels)
	p.Stated.Columns = listOf(levels...)
	// A column that is empty at first is watched, since leaving it out is right only if it stays so.
	var empty []*column
	if p.chosen == nil {
		empty = where(p.withRole(emptyRole), func(c *column) bool { return roleByName(c.name) == levelRole })
	}
	if err := p.useLevels(levels); err != nil {
		return err
	}
	centres, bins := p.frequencies(levels), make([]*bin, len(levels))
	for i, c := range levels {
		if centres == nil {
			bins[i] = p.newBin(cmp.Or(c.name, strconv.Itoa(i)))
			continue
		}
		bins[i] = p.newBinAt(centres[i], 0)
		if bins[i] != nil {
			bins[i].Name = c.name
		}
	}
	sample := int64(0)
	return p.each(p.builder, func(row []float64) {
		if p.time != nil {
			p.clock.stamp(sample, p.timeOf(row))
		}
		for i, c := range levels {
			p.put(bins[i], sample, row[c.index])
		}
		for _, c := range empty {
			if !math.IsNaN(row[c.index]) {
				p.guessColumns(inOrder(slices.Concat(levels, empty)), "%v has numbers only from sample %d, and is left out",
					c, sample)
				empty = nil
				break
			}
		}
		sample++
	})
}

// doubtTable asks whether time runs down the columns at all.
func (p *plan) doubtTable(levels []*column) {
	timed := p.time != nil && (p.options.TimeColumn != "" || p.marksTime(p.time))
	switch numbered := len(levels) > 0 && stemOf(levels[0].name) == "" && p.frequencies(levels) == nil; {
	case timed || !numbered || len(levels) < min(fewRows, len(p.head)+1) || len(levels) < 2:
	case len(levels) > len(p.head):
		p.guessLayout(Transposed, levels, "each row was taken for an instant, and may be a channel")
	default:
		p.guessLayout(Frames, levels, "each row was taken for an instant, and may be a stretch of one channel")
	}
	// Times begin at 0 or at their first step, and frequencies do not.
	if p.time == nil || timed || len(levels) != 1 {
		return
	}
	if v := p.values(p.time); len(v) > 1 && v[0] != 0 && math.Abs(v[1]/v[0]-2) > 1e-3 {
		p.guessLayout(Table, inOrder([]*column{p.time, levels[0]}),
			"%v was taken for the time; if it is a frequency, this is a single trace, and its periods mean nothing", p.time)
	}
}
