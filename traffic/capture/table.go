package capture

import (
	"cmp"
	"strconv"
)

// readTable reads a row per instant, and a column per channel.
func (p *plan) readTable() error {
	p.findTime()
	levels, err := p.levelColumns()
	if err != nil {
		return err
	}
	centres, bins := p.frequencies(levels), make([]*bin, len(levels))
	for i, c := range levels {
		if centres == nil {
			bins[i] = p.newBin(cmp.Or(c.name, strconv.Itoa(i)))
		} else if bins[i] = p.newBinAt(centres[i], 0); bins[i] != nil {
			bins[i].Name = c.name
		}
	}
	if p.options.Layout == "" && p.clock.unit == 0 && centres == nil && len(levels) > len(p.head) && len(p.head) > 1 {
		p.warn("the table has more columns than rows, and no times. If each row is a channel, give --layout " +
			"transposed; if each is a stretch of one channel, --layout frames; and if it is an instant, --layout table")
	}
	p.doubtAxis()
	sample := int64(0)
	return p.each(p.builder, func(row []float64) {
		if p.time != nil {
			p.clock.stamp(sample, p.timeOf(row))
		}
		for i, c := range levels {
			p.put(bins[i], sample, row[c.index])
		}
		sample++
	})
}
