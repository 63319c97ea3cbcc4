// Package calls is the engine of a controller that hands out channels at once. After sensing, a slot has preemption,
// then admission, then data. Slots in which none of those changes anything are counted in one step.
package calls

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/agenda"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// Engine says what this one supports.
var Engine = boundary.Kind{
	Fields: strings.Fields(`Channels Classes DataTime Buffer Switch Interval ChannelsAlike Tallied ArrivalSeed HandoffTime Restart
		Preempts Name Nodes Lengths MeanLength ArrivalRate Queue Gaps Width Guard Room`),
	Counters: []metrics.Counter{
		metrics.Sent, metrics.Delivered, metrics.Interfering, metrics.Connections, metrics.Completed, metrics.Aborted,
		metrics.Dropped, metrics.Arrived, metrics.Overflowed, metrics.Queued, metrics.Departed, metrics.Timed, metrics.Delay,
		metrics.Handoffs,
	},
	Start:    func(s boundary.Setup, seed string) boundary.Machine { return newMachine(s, seed) },
	ByEvents: true,
	Cost:     func(s *boundary.Setup) float64 { return float64(20*len(s.Classes) + s.Channels) },
}

type machine struct {
	setup            boundary.Setup
	stream, arrivals *random.Stream
	classes          []class
	state

	levels []int64 // of the whole network
	hit    []int32
	// mayAdmitAgain says that an admission has ousted a call, whose other channels may let an earlier class in.
	mayAdmitAgain bool
	view          *view // nil without a trace
	_             pad.Line
}

// state is what a machine saves, beside its classes.
type state struct {
	Now, Started int64
	Calls        []call
	Unused       []int32       // numbers of calls
	Due          agenda.Agenda // the slot after each call's last, or after its handoff

	Busy, Held bitset.Set
	Holders    []int32 // by held channel
	// Vacant lists the channels that are declared free and unheld, and Places has the place of each in it.
	Vacant, Places []int32
}

// A class has its line: first the calls that were ousted, and then those that have never started.
type class struct {
	*boundary.Class
	counts boundary.Counts
	classState
}

type classState struct {
	Ousted  []int32 // oldest first
	Waiting []int64 // the slots in which they came

	NextArrival int64
	Fraction    float64 // of that slot

	InProgress, Sending int64 // calls that hold channels; channels on which they send
	Present             int64 // calls in progress or in line
	HeldFree            int   // its channels that are declared free
}

func newMachine(s boundary.Setup, seed string) *machine {
	words := bitset.Words(s.Channels)
	m := &machine{
		setup: s, stream: random.New(seed, "mac"), arrivals: random.New(cmp.Or(s.ArrivalSeed, seed), "arrivals"),
		classes: pad.Make[class](len(s.Classes)),
		state: state{
			Busy: pad.Make[uint64](words), Held: pad.Make[uint64](words), Holders: pad.Make[int32](s.Channels),
			Vacant: pad.Make[int32](s.Channels)[:0], Places: pad.Make[int32](s.Channels),
		},
	}
	for channel := range s.Channels {
		m.vacate(int32(channel))
	}
	for i := range m.classes {
		m.classes[i].Class = &s.Classes[i]
	}
	m.RestartArrivals()
	return m
}

func (m *machine) Run(r *boundary.Rounds, slots int64) {
	for ; slots > 0; slots-- {
		pus, busy, _ := r.Next()
		m.Hold(pus, busy, 1)
	}
}

func (m *machine) Hold(pus, busy bitset.Set, slots int64) {
	m.view.clear()
	if !slices.Equal(busy, m.Busy) {
		m.hear(busy)
	}
	missed := uint64(0)
	for w, word := range pus {
		missed |= word &^ busy[w]
	}
	for end := m.Now + slots; m.Now < end; {
		next := end
		for i := range m.classes {
			c := &m.classes[i]
			if c.NextArrival == m.Now || c.Present > c.InProgress {
				m.admit(i)
			}
			next = min(next, c.NextArrival)
		}
		due, _ := m.Due.First()
		next = min(next, due)
		if m.mayAdmitAgain {
			next, m.mayAdmitAgain = m.Now+1, false
		}
		m.count(next - m.Now)
		if missed != 0 {
			m.interfere(pus, next-m.Now)
		}
		m.view.show(m)
		m.Now = next
		for due, number := m.Due.First(); due == m.Now; due, number = m.Due.First() {
			m.comeDue(int32(number))
		}
	}
}

// count adds slots in which nothing changes.
func (m *machine) count(slots int64) {
	all := 0
	for i := range m.classes {
		c := &m.classes[i]
		c.counts.Of[metrics.Sent] += slots * c.Sending
		c.counts.Of[metrics.Connections] += slots * c.InProgress
		c.counts.Of[metrics.Queued] += slots * c.Present
		if m.setup.Tallied != boundary.NoLevel {
			level := int(c.InProgress)
			if m.setup.Tallied == boundary.SendingLevel {
				level = int(c.Sending)
			}
			c.counts.Levels, all = histogram.Add(c.counts.Levels, level, slots), all+level
		}
	}
	if m.setup.Tallied != boundary.NoLevel {
		m.levels = histogram.Add(m.levels, all, slots)
	}
}

func (m *machine) interfere(pus bitset.Set, slots int64) {
	for w, word := range pus {
		for word &= m.Held[w]; word != 0; word &= word - 1 {
			if c := &m.Calls[m.Holders[w<<6+bits.TrailingZeros64(word)]]; c.Doing == sending {
				m.classes[c.Class].counts.Of[metrics.Interfering] += slots
			}
		}
	}
}

func (m *machine) Collect() []boundary.Counts {
	list := append(make([]boundary.Counts, 0, 1+len(m.classes)), boundary.Counts{Levels: m.levels})
	for i := range m.classes {
		c := &m.classes[i]
		of := &c.counts.Of
		of[metrics.Delivered] += of[metrics.Sent] // Restarts have taken theirs off already.
		of[metrics.Timed], of[metrics.Departed] = of[metrics.Completed], of[metrics.Completed]+of[metrics.Dropped]
		if c.Name == "" {
			list[0] = c.counts
		} else {
			list[0].Add(&c.counts)
			list = append(list, c.counts)
		}
		c.counts = boundary.Counts{}
	}
	m.levels = nil
	return list
}

func (*machine) SentByNode() []int64 { return nil }

func (m *machine) Snapshot(c *snapshot.Codec) {
	m.stream.Snapshot(c)
	m.arrivals.Snapshot(c)
	c.Sync(&m.state)
	for i := range m.classes {
		c.Sync(&m.classes[i].classState)
	}
}
