package capture

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// alongRows finds the columns that hold samples, where a row runs along time. Only the
// first and last few can be anything else, and a column's values say little here.
func (p *plan) alongRows() (key *column, samples func(row []float64) []float64, err error) {
	if p.time != nil {
		return nil, nil, errors.New("--time-column does not apply where a row runs along time; give --sample-time")
	}
	first, end, few := 0, len(p.columns), min(8, len(p.columns)/2)
	for i := range few {
		if p.leads(i) {
			first = i + 1
		}
		if last := len(p.columns) - 1 - i; last >= first && p.leads(last) {
			end = last
		}
	}
	for i := range first {
		c, r, b := &p.columns[i], p.roles[i], p.behaviours[i]
		if (b.distinct > 1 || b.known == 1) &&
			(r == frequencyRole || key == nil && r != positionRole && r != settingRole && !p.marksTime(c)) {
			key = c
		}
	}
	levels := p.chosen
	if levels == nil {
		for i := first; i < end; i++ {
			levels = append(levels, &p.columns[i])
		}
		p.doubtEnds(levels)
	}
	if len(levels) == 0 {
		return nil, nil, errors.New("no column is left for the samples of a row; give those that hold levels with --columns")
	}
	for _, c := range levels {
		if c.kind != numbers {
			return nil, nil, fmt.Errorf("%v holds no levels; give those that do with --columns", c)
		}
		p.used[c] = true
		if c == key {
			key = nil
		}
	}
	p.timeFromHeader(levels)
	p.Stated.Columns = listOf(levels...)
	var picked []float64
	return key, func(row []float64) []float64 {
		picked = picked[:0]
		for _, c := range levels {
			if c.index < len(row) {
				picked = append(picked, row[c.index])
			}
		}
		if last := len(p.columns); len(row) > last && levels[len(levels)-1].index == last-1 {
			picked = append(picked, row[last:]...) // Rows may be longer than most.
		}
		return picked
	}, nil
}

// leads reports whether a column at an end of the rows holds no samples. It is held against those in the middle.
func (p *plan) leads(i int) bool {
	c, middle := &p.columns[i], &p.columns[len(p.columns)/2]
	if c.kind != numbers || c.name != "" && roleByName(c.name) != levelRole && roleByName(middle.name) == levelRole {
		return true
	}
	if _, numbered := parseCell([]byte(middle.name)); middle.name != "" && numbered && math.IsNaN(p.header[i]) {
		return true
	}
	own, rest := p.behaviours[i], p.behaviours[middle.index]
	return own.known > 0 && own.least >= 0 &&
		(own.counts || rest.binary && !own.binary || rest.median < 0 || own.least > 1e5)
}

// doubtEnds asks whether the samples of a row begin and end where they seem to.
func (p *plan) doubtEnds(levels []*column) {
	if len(levels) < 3 {
		return
	}
	var bare []*column
	for i := range p.columns {
		if c := &p.columns[i]; c.kind == numbers && roleByName(c.name) == levelRole && p.roles[i] != emptyRole {
			bare = append(bare, c)
		}
	}
	same := where(levels, func(c *column) bool { return p.behaviours[c.index].distinct == 1 && p.behaviours[c.index].known > 1 })
	ends := where(same, func(c *column) bool { return c == levels[0] || c == levels[len(levels)-1] })
	if leftOut := where(bare, func(c *column) bool {
		return c.index < levels[0].index || c.index > levels[len(levels)-1].index
	}); len(leftOut) > 0 {
		p.guessColumns(bare, "%s taken for no sample", someOf(leftOut))
	} else if len(ends) > 0 && 10*len(same) <= len(levels) && !p.behaviours[levels[len(levels)/2].index].binary {
		p.guessColumns(where(levels, func(c *column) bool { return !slices.Contains(ends, c) }),
			"%s the same in every row, and was taken for a sample", someOf(ends))
	}
}

// timeFromHeader takes the times of the samples from the names of their columns.
func (p *plan) timeFromHeader(columns []*column) {
	var reader stampReader
	for i, c := range columns {
		v, unit, ok := parseWithUnit([]byte(c.name), 0)
		if ok && microsIn(unit) > 0 {
			p.clock.stamp(int64(i), v*microsIn(unit)/1e6)
		} else if c.name != "" {
			p.clock.stamp(int64(i), reader.read([]byte(c.name)))
		}
	}
	p.clock.unit = 1e6
	if p.clock.limit > 0 || len(p.clock.early) > 1 {
		p.Reading.column("the header gives the times")
	}
}

// readTransposed reads a row per channel.
func (p *plan) readTransposed() error {
	key, samples, err := p.alongRows()
	if err != nil {
		return err
	}
	var channels *keyed
	if key != nil {
		channels = p.newKeyed(key)
	}
	p.leaveOutTheRest()
	return p.each(p.builder, func(row []float64) {
		var to *bin
		if key == nil || key.index >= len(row) || math.IsNaN(row[key.index]) {
			to = p.newBin(strconv.Itoa(len(p.bins)))
		} else if ch := channels.bin(row[key.index]); ch.samples == 0 {
			to, ch.samples = ch.bin, 1
		} else {
			p.fail(fmt.Errorf("%v names a channel twice; if the rows are stretches of one channel, "+
				"give --layout frames", key))
		}
		for i, v := range samples(row) {
			p.put(to, int64(i), v)
		}
	})
}
