package calls

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/random"
)

// withinReach counts the channels that are declared free, and that a class may take.
func (m *machine) withinReach(class int) int {
	channels := len(m.Vacant)
	for lower := class + 1; m.setup.Preempts && lower < len(m.classes); lower++ {
		channels += m.classes[lower].HeldFree
	}
	return channels
}

// byRank puts higher classes first, and within a class the oldest call.
func (m *machine) byRank(a, b int32) int {
	first, second := &m.Calls[a], &m.Calls[b]
	return cmp.Or(cmp.Compare(first.Class, second.Class), cmp.Compare(first.Ordinal, second.Ordinal))
}

// lowest is the youngest call of the lowest class that holds a free channel.
func (m *machine) lowest() int32 {
	lowest := int32(-1)
	for w, held := range m.Held {
		for word := held &^ m.Busy[w]; word != 0; word &= word - 1 {
			if number := m.Holders[w<<6+bits.TrailingZeros64(word)]; lowest < 0 || m.byRank(number, lowest) > 0 {
				lowest = number
			}
		}
	}
	return lowest
}

// oust takes all channels from a call. It is dropped, or with buffering goes back to its line.
func (m *machine) oust(number int32) {
	c := &m.Calls[number]
	class := &m.classes[c.Class]
	m.stop(number)
	if !m.setup.Buffer {
		m.view.note(c, boundary.Drop)
		m.giveUpChannels(c)
		class.counts.Of[metrics.Dropped]++
		m.end(number)
		return
	}
	m.view.note(c, boundary.Suspend)
	m.giveUpChannels(c)
	m.restart(c)
	place, _ := slices.BinarySearchFunc(class.Ousted, number, m.byRank)
	class.Ousted = slices.Insert(class.Ousted, place, number)
}

// hear takes new verdicts, and deals with the calls whose channels they change.
func (m *machine) hear(busy bitset.Set) {
	m.hit = m.hit[:0]
	for w, word := range busy {
		for changed := word ^ m.Busy[w]; changed != 0; changed &= changed - 1 {
			channel, nowBusy := int32(w<<6+bits.TrailingZeros64(changed)), word&changed&-changed != 0
			switch number, held := m.Holders[channel], m.Held.Has(int(channel)); {
			case held && nowBusy:
				m.hit = append(m.hit, number)
				m.classes[m.Calls[number].Class].HeldFree--
			case held:
				m.hit = append(m.hit, number)
				m.classes[m.Calls[number].Class].HeldFree++
			case nowBusy:
				m.occupy(channel)
			default:
				m.vacate(channel)
			}
		}
		m.Busy[w] = word
	}
	slices.SortFunc(m.hit, m.byRank)
	for _, number := range slices.Compact(m.hit) {
		if m.Calls[number].Doing != withoutChannels { // Else a higher call has just ousted it.
			m.preempt(number)
		}
	}
}

func (m *machine) preempt(number int32) {
	c, lost := &m.Calls[number], 0
	for _, channel := range c.Channels {
		if m.Busy.Has(int(channel)) {
			lost++
		}
	}
	switch {
	case lost == 0:
		m.resume(number)
	case m.setup.Switch && lost <= m.withinReach(c.Class):
		m.stop(number)
		m.restart(c)
		kept, from := c.Channels[:0], int32(0)
		for _, channel := range c.Channels {
			if m.Busy.Has(int(channel)) {
				m.release(c, channel)
				from = channel
			} else {
				kept = append(kept, channel)
			}
		}
		c.Channels = kept
		m.take(number)
		m.view.noteSwitch(c, len(kept), from)
		m.handOff(number)
	case m.setup.Switch || !m.setup.Buffer:
		m.oust(number)
	case c.Doing != paused:
		c.CutHandoff = c.Doing == inHandoff
		m.stop(number)
		m.restart(c)
	}
}

// admit serves a class's line, and this slot's arrivals after it.
func (m *machine) admit(index int) {
	class := &m.classes[index]
	for len(class.Ousted) > 0 && class.Width <= m.withinReach(index) {
		number := class.Ousted[0]
		class.Ousted = slices.Delete(class.Ousted, 0, 1)
		class.InProgress++
		m.take(number)
		m.view.noteSwitch(&m.Calls[number], 0, -1)
		m.handOff(number)
	}
	mayStart := func() bool { return len(class.Ousted) == 0 && class.Width+class.Guard <= m.withinReach(index) }
	for len(class.Waiting) > 0 && mayStart() {
		m.start(index, class.Waiting[0])
		class.Waiting = class.Waiting[1:]
	}
	for ; class.NextArrival == m.Now; m.drawArrival(class) {
		class.counts.Of[metrics.Arrived]++
		switch {
		case mayStart():
			m.start(index, m.Now)
		case len(class.Waiting) < class.Room:
			class.Waiting = append(class.Waiting, m.Now)
		default:
			class.counts.Of[metrics.Overflowed]++
			continue
		}
		class.Present++
	}
}

func (m *machine) start(index int, arrival int64) {
	if len(m.Unused) == 0 {
		m.Unused, m.Calls = append(m.Unused, int32(len(m.Calls))), append(m.Calls, call{})
	}
	number, class := m.Unused[len(m.Unused)-1], &m.classes[index]
	m.Unused = m.Unused[:len(m.Unused)-1]
	c, length := &m.Calls[number], max(1, class.Lengths.Draw(m.stream))
	c.Class, c.Arrival, c.Ordinal, c.Length, c.Left = index, arrival, m.Started, length, length
	m.Started++
	class.InProgress++
	m.take(number)
	m.send(number, 0)
	m.view.note(c, boundary.Start)
}

func (m *machine) drawArrival(c *class) {
	if c.Gaps != nil {
		c.advance(float64(c.Gaps.Draw(m.arrivals)) / boundary.Ticks)
	} else {
		c.advance(m.arrivals.ExpFloat64() / c.ArrivalRate)
	}
}

func (c *class) advance(slots float64) {
	slots += c.Fraction
	whole := random.Whole(slots)
	c.NextArrival, c.Fraction = c.NextArrival+whole, slots-float64(whole)
}

func (m *machine) RestartArrivals() {
	for i := range m.classes {
		c := &m.classes[i]
		c.NextArrival, c.Fraction = m.Now, 0
		if c.Gaps != nil {
			c.advance(float64(c.Gaps.Residual(m.arrivals)-1) / boundary.Ticks)
		} else {
			m.drawArrival(c)
		}
	}
}
