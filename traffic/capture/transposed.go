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
	p.doubtEnds(first, end)
	for i := first; i < end; i++ {
		p.used[&p.columns[i]] = p.chosen == nil
	}
	if p.chosen == nil {
		if i := slices.IndexFunc(p.columns[first:end], func(c column) bool { return c.kind != numbers }); i >= 0 {
			return nil, nil, fmt.Errorf("%v holds no levels; give those that do with --columns", &p.columns[first+i])
		}
		if p.timeFromHeader(p.columns[first:end]); end == len(p.columns) {
			end = math.MaxInt // Rows may be longer than most.
		}
		return key, func(row []float64) []float64 { return row[min(first, len(row)):min(end, len(row))] }, nil
	}
	for _, c := range p.chosen {
		if p.used[c] = true; c == key {
			key = nil
		}
	}
	var picked []float64
	return key, func(row []float64) []float64 {
		picked = picked[:0]
		for _, c := range p.chosen {
			if c.index < len(row) {
				picked = append(picked, row[c.index])
			}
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
		(own.drifts && own.known >= 3 && own.counts || rest.binary && !own.binary || rest.median < 0 || own.least > 1e5)
}

// doubtEnds warns of a first or last sample that is the same in every row, where the others seldom are.
func (p *plan) doubtEnds(first, end int) {
	var same []*column
	for i := first; i < end; i++ {
		if b := p.behaviours[i]; b.distinct == 1 && b.known > 1 {
			same = append(same, &p.columns[i])
		}
	}
	if 10*len(same) <= end-first && p.chosen == nil {
		same = slices.DeleteFunc(same, func(c *column) bool { return c.index != first && c.index != end-1 })
		if len(same) > 0 && !p.behaviours[(first+end)/2].binary {
			p.warn(
				"%v is the same in every row, and was taken for a sample. If it is a setting, name the samples with --columns",
				same[0])
		}
	}
}

// timeFromHeader takes the times of the samples from the names of their columns.
func (p *plan) timeFromHeader(columns []column) {
	var reader stampReader
	for i, c := range columns {
		v, unit, ok := parseWithUnit([]byte(c.name), 0)
		if ok && microsIn(unit) > 0 {
			p.clock.stamp(int64(i), v*microsIn(unit)/1e6)
		} else if c.name != "" {
			p.clock.stamp(int64(i), reader.read([]byte(c.name)))
		}
	}
	if p.clock.unit = 1e6; p.clock.limit > 0 || len(p.clock.early) > 1 {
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
