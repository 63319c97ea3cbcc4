package calls

import (
	"math"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/metrics"
)

// A call is one that has started.
type call struct {
	Class            int
	Arrival, Ordinal int64 // its slot, and its place among all that have started
	Length, Left     int64 // slots; Left is as of Since
	Doing            activity
	Since            int64
	CutHandoff       bool // it was paused in a handoff
	Channels         []int32
}

type activity int

const (
	withoutChannels activity = iota
	sending
	inHandoff
	paused
)

// stop ends what a call is doing.
func (m *machine) stop(number int32) {
	c := &m.Calls[number]
	if c.Doing == sending {
		c.Left -= m.Now - c.Since
		m.classes[c.Class].Sending -= int64(len(c.Channels))
	}
	c.Doing, c.Since = paused, m.Now
	m.Due.Remove(int(number))
}

// send has a stopped call go on, after that many silent slots.
func (m *machine) send(number int32, wait int64) {
	c := &m.Calls[number]
	c.Since, c.CutHandoff = m.Now, false
	if wait > 0 {
		c.Doing = inHandoff
		m.Due.Set(int(number), m.Now+wait)
		return
	}
	c.Doing = sending
	m.classes[c.Class].Sending += int64(len(c.Channels))
	m.Due.Set(int(number), m.Now+c.Left)
}

func (m *machine) handOff(number int32) {
	m.classes[m.Calls[number].Class].counts.Of[metrics.Handoffs]++
	m.send(number, m.stream.Rounded(m.setup.HandoffTime))
}

// resume ends a pause. A handoff's count started anew in each paused slot that it was still running in.
func (m *machine) resume(number int32) {
	c, time, wait := &m.Calls[number], m.setup.HandoffTime, int64(0)
	if c.CutHandoff && time >= 2 {
		wait = m.stream.Rounded(time) - 1
	} else if c.CutHandoff {
		wait = m.stream.Rounded(math.Pow(time-1, float64(m.Now-c.Since)))
	}
	m.send(number, wait)
}

// restart takes back what a stopped call has sent, if mac.on_preempt says so.
func (m *machine) restart(c *call) {
	if class := &m.classes[c.Class]; m.setup.Restart {
		class.counts.Of[metrics.Delivered] -= (c.Length - c.Left) * int64(class.Width)
		c.Left = c.Length
	}
}

func (m *machine) comeDue(number int32) {
	c := &m.Calls[number]
	if c.Doing == inHandoff {
		m.send(number, 0)
		return
	}
	counts, delay := &m.classes[c.Class].counts, m.Now-c.Arrival
	counts.Of[metrics.Completed]++
	counts.Of[metrics.Delay] += delay
	counts.Delays = histogram.Add(counts.Delays, histogram.Bin(delay), 1)
	m.view.note(c, boundary.Complete)
	m.stop(number)
	m.giveUpChannels(c)
	m.end(number)
}

func (m *machine) end(number int32) {
	m.classes[m.Calls[number].Class].Present--
	m.Unused = append(m.Unused, number)
}

func (m *machine) vacate(channel int32) {
	m.Places[channel], m.Vacant = int32(len(m.Vacant)), append(m.Vacant, channel)
}

func (m *machine) occupy(channel int32) {
	place, last := m.Places[channel], m.Vacant[len(m.Vacant)-1]
	m.Vacant[place], m.Places[last] = last, place
	m.Vacant = m.Vacant[:len(m.Vacant)-1]
}

func (m *machine) release(c *call, channel int32) {
	m.Held.Remove(int(channel))
	if !m.Busy.Has(int(channel)) {
		m.classes[c.Class].HeldFree--
		m.vacate(channel)
	}
}

func (m *machine) giveUpChannels(c *call) {
	for _, channel := range c.Channels {
		m.release(c, channel)
	}
	c.Channels, c.Doing = c.Channels[:0], withoutChannels
	m.classes[c.Class].InProgress--
}

// take gives a call channels until it has its width, and ousts lower calls while too few are vacant.
func (m *machine) take(number int32) {
	c := &m.Calls[number]
	class := &m.classes[c.Class]
	for len(m.Vacant) < class.Width-len(c.Channels) {
		m.oust(m.lowest())
		m.mayAdmitAgain = true
	}
	for len(c.Channels) < class.Width {
		channel := m.Vacant[m.stream.Below(len(m.Vacant))]
		m.occupy(channel)
		m.Held.Add(int(channel))
		m.Holders[channel], c.Channels = number, append(c.Channels, channel)
		class.HeldFree++
	}
}
