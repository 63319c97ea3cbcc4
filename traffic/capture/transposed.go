package capture

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// alongRows finds the columns that hold samples, where a row runs along time. Only the
// first few can be anything else, and a column's values say little here.
func (p *plan) alongRows() (key *column, samples func(row []float64) []float64, err error) {
	if p.time != nil {
		return nil, nil, errors.New("--time-column does not apply where a row runs along time; give --sample-time")
	}
	first := 0
	for ; first < min(len(p.columns)-1, 8) && p.leads(first); first++ {
		r := p.roles[first]
		if key == nil && r != timeRole && r != positionRole && r != settingRole || r == frequencyRole {
			key = &p.columns[first]
		}
	}
	for i := first; i < len(p.columns); i++ {
		p.used[&p.columns[i]] = p.chosen == nil
	}
	if p.chosen == nil {
		if i := slices.IndexFunc(p.columns[first:], func(c column) bool { return c.kind != numbers }); i >= 0 {
			return nil, nil, fmt.Errorf("%v holds no levels; give those that do with --columns", &p.columns[first+i])
		}
		p.timeFromHeader(p.columns[first:])
		return key, func(row []float64) []float64 { return row[min(first, len(row)):] }, nil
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

// leads reports whether a column at the start of the rows holds no samples.
func (p *plan) leads(i int) bool {
	c, last := &p.columns[i], &p.columns[len(p.columns)-1]
	if c.kind != numbers || p.roles[i] == unlikeRole ||
		c.name != "" && roleByName(c.name) != levelRole && roleByName(last.name) == levelRole {
		return true
	}
	if _, numbered := parseCell([]byte(last.name)); i == 0 && last.name != "" && numbered && math.IsNaN(p.header[i]) {
		return true
	}
	own, rest := shapeOf(p.values(c)), shapeOf(p.values(last))
	return own.least >= 0 &&
		(own.rises && own.known >= 3 && (rest.binary || own.counts) || rest.median < 0 || own.least > 1e5)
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
