package capture

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxEventBits limits channels times samples, since a few events can span any time.
const maxEventBits = 1 << 30

// eventColumns goes by the names. The start is nil unless they are those of a list of events.
func (p *plan) eventColumns() (start, second *column, isEnd bool) {
	var time *column
	for i := range p.columns {
		switch c := &p.columns[i]; {
		case c.kind == labels || c.kind == timePart || roleByName(c.name) == frequencyRole:
		case start == nil && hasWord(c.name, startWords):
			start = c
		case hasWord(c.name, endWords) && second == nil:
			second, isEnd = c, true
		case hasWord(c.name, lengthWords) && (second == nil || isEnd) && !hasWord(c.name, "bytes byte bits"):
			second, isEnd = c, false
		case time == nil && p.roles[i] == timeRole:
			time = c
		}
	}
	// Beside levels, a time and a duration are those of a sweep.
	if start == nil && !isEnd && second != nil && !slices.ContainsFunc(p.withRole(levelRole), func(c *column) bool {
		return c != second && !p.behaviours[c.index].constant() && c != p.stateColumn()
	}) {
		start = time
	}
	if start == nil || second == nil {
		return nil, nil, false
	}
	return start, second, isEnd
}

// looksLikeEvents reports whether two bare columns are uneven starts, each with an end before the next.
func (p *plan) looksLikeEvents() bool {
	if len(p.columns) != 2 || p.columns[1].name != "" || len(p.head) < 8 {
		return false
	}
	ends, durations, even := true, true, true
	for i := 1; i < len(p.head); i++ {
		before, start := p.head[i-1], p.head[i][0]
		ends = ends && before[1] > before[0] && before[1] <= start
		durations = durations && before[1] > 0 && before[0]+before[1] <= start
		even = even && math.Abs((start-before[0])/(p.head[1][0]-p.head[0][0])-1) < 0.01
	}
	return ends || durations && !even
}

// An eventList is the columns of a list of events, and the size of their units in samples.
type eventList struct {
	start, second, key *column
	state              *column // if the rows are idle periods too
	isEnd              bool
	startUnit          float64
	secondUnit         float64
}

// findEvents takes --time-column for the start, and --columns as DURATION or END, with an optional CHANNEL first.
func (p *plan) findEvents() (e eventList, err error) {
	e.start, e.second, e.isEnd = p.eventColumns()
	named := e.second
	if len(p.chosen) > 0 {
		e.second = p.chosen[len(p.chosen)-1]
		if len(p.chosen) == 2 {
			e.key = p.chosen[0]
		}
	}
	e.start, e.state = cmp.Or(p.time, e.start), p.stateColumn()
	for i := range p.columns {
		c, few := &p.columns[i], p.behaviours[i]
		switch r := roleByName(c.name); {
		case c == e.start || c == e.second || c == e.key || c == e.state || c.kind == timePart || few.known == 0:
		case (e.key == nil || len(p.chosen) < 2 && p.behaviours[e.key.index].distinct == 1) &&
			(r == channelRole || r == frequencyRole && !hasWord(c.name, endWords)):
			e.key = c
		case e.key == nil && c.name == "" && len(p.columns) == 3 &&
			(c.kind == labels || i == 0 && 2*few.distinct <= few.known || i == 2 && e.second != nil):
			e.key = c
		case e.start == nil && c.kind != labels:
			e.start = c
		case e.second == nil && c.kind != labels:
			e.second = c
		}
	}
	if e.start == nil || e.second == nil || len(p.chosen) > 2 || e.start == e.second {
		return e, errors.New("events need a start, and a duration or an end; give --time-column START, " +
			"and --columns DURATION or --columns CHANNEL,DURATION")
	}
	if e.second != named {
		e.isEnd = hasWord(e.second.name, endWords) || !hasWord(e.second.name, lengthWords) &&
			!slices.ContainsFunc(p.head, func(row []float64) bool { return row[e.second.index] < row[e.start.index] })
	}
	return e, nil
}

// chooseSample sets the sample time. With none given, it is the largest power of ten that divides all times,
// but no finer than it takes for a usual event to last a hundred samples.
func (p *plan) chooseSample(e *eventList) {
	startUnit, _ := p.timeUnit(e.start)
	secondUnit, _ := p.timeUnit(e.second)
	if !e.isEnd {
		secondUnit = e.second.unitBy(microsIn)
	}
	startUnit, secondUnit = cmp.Or(startUnit, secondUnit), cmp.Or(secondUnit, startUnit)
	whole := !slices.ContainsFunc(p.head, func(row []float64) bool {
		return math.Mod(row[e.start.index], 1) > 0 || math.Mod(row[e.second.index], 1) > 0
	})
	if startUnit == 0 && whole {
		p.Reading.column("the times have no unit and are whole, so they count samples")
		e.startUnit, e.secondUnit = 1, 1
		return
	} else if startUnit == 0 {
		p.Reading.column("the times have no unit, and are taken as seconds")
		startUnit, secondUnit = 1e6, 1e6
	}
	e.startUnit, e.secondUnit = startUnit, secondUnit
	p.SampleTime = p.options.SampleTime
	if p.SampleTime == 0 {
		var times, lengths []float64
		origin := p.values(e.start)[0]
		for _, row := range p.head {
			if from, to := e.span(row, origin); to > from {
				times, lengths = append(times, from, to), append(lengths, to-from)
			}
		}
		p.SampleTime = 1e3
		if len(lengths) > 0 {
			usual := slices.Sorted(slices.Values(lengths))[len(lengths)/2]
			uneven := func(t float64) bool { return math.Abs(math.Remainder(t/p.SampleTime, 1)) > 0.01 }
			for p.SampleTime = math.Pow10(int(math.Floor(math.Log10(usual) + 1e-3))); p.SampleTime > usual/100 &&
				slices.ContainsFunc(times, uneven); {
				p.SampleTime /= 10
			}
		}
	}
	e.startUnit, e.secondUnit = startUnit/p.SampleTime, secondUnit/p.SampleTime
}

// span returns an event's start and end, counted from the origin.
func (e *eventList) span(row []float64, origin float64) (from, to float64) {
	from = (row[e.start.index] - origin) * e.startUnit
	if e.isEnd {
		return from, row[e.second.index]*e.secondUnit - origin*e.startUnit
	}
	return from, from + row[e.second.index]*e.secondUnit
}

// readEvents reads a row per busy period. The record runs from just before the first to just after the last.
func (p *plan) readEvents() error {
	e, err := p.findEvents()
	if err != nil {
		return err
	}
	starts := p.values(e.start)
	if len(starts) == 0 {
		return fmt.Errorf("%v holds no times; name the start with --time-column", e.start)
	}
	p.used[e.start], p.used[e.second], p.decided, p.Threshold = true, true, true, 0.5
	p.Reading.column("%v is the start, and %v the %s", e.start, e.second,
		map[bool]string{true: "end", false: "duration"}[e.isEnd])
	p.Stated.TimeColumn, p.Stated.Columns = listOf(e.start), listOf(e.second)
	if e.key != nil {
		p.Stated.Columns = listOf(e.key) + "," + p.Stated.Columns
	}
	p.chooseSample(&e)
	var channels *keyed
	var only *bin
	if e.key != nil {
		channels = p.newKeyed(e.key)
	} else {
		only = p.newBin("0")
	}
	isIdle := p.readStates(&e)
	p.leaveOutTheRest()
	var events, lost, unknown, samples int64
	origin := slices.Min(starts)
	err = p.each(p.builder, func(row []float64) {
		from, to := e.span(row, origin)
		from, to = math.Round(from)+1, math.Round(to)+1
		bin := only
		events++
		if math.IsNaN(to-from) || e.key != nil && math.IsNaN(row[e.key.index]) {
			unknown++
			return
		} else if e.key != nil {
			bin = channels.bin(row[e.key.index]).bin
		}
		switch {
		case to < from:
			p.fail(fmt.Errorf("event %d ends before it starts; check whether %v is an end or a duration", events,
				e.second))
		case from < 1:
			p.fail(fmt.Errorf("event %d starts before all of the first %d; sort the rows by their start", events,
				len(starts)))
		case max(to, float64(samples))*float64(len(p.bins)) > maxEventBits:
			p.fail(fmt.Errorf("the events span over the limit of %d samples in all channels; "+
				"give a longer --sample-time", maxEventBits))
		case isIdle(row):
			samples = max(samples, int64(to)+1)
		case to == from:
			lost++
		case bin != nil:
			fill(&bin.Busy, int64(from), int64(to), true)
			samples = max(samples, int64(to)+1)
		}
	})
	if err == nil && p.err == nil && samples == 0 {
		return fmt.Errorf("no event has a start and a length of a sample or more; check %v and %v", e.start, e.second)
	}
	for _, bin := range p.bins {
		bin.next = samples
		if p.options.BusyBelow {
			idle := bin.Busy
			bin.Busy = nil
			fill(&bin.Busy, 0, samples, true)
			for w, word := range idle {
				bin.Busy[w] &^= word
			}
		}
	}
	if len(p.bins) > 0 && events >= fewRows && e.state == nil && 100*count(p.bins[0].Busy) > 99*(samples-2) {
		p.warn("the events leave no idle time, so they may be a log of all states. If so, keep only the busy rows, " +
			"or add a column named state that says idle or busy")
	}
	if unknown > 0 {
		p.warn("%d of %d events lack a time or a channel, and count as idle time; mend or remove those rows",
			unknown, events)
	}
	if 50*lost > events {
		p.warn("%d of %d events are shorter than a sample, and were lost; give a shorter --sample-time", lost, events)
	}
	return err
}
