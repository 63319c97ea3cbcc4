package traffic

import (
	"math"

	"github.com/osasim/osasim/internal/agenda"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// A Band runs the PUs of all channels up to 64 slots at a time. It is for the engine.
type Band struct {
	stream   *random.Stream
	bulk     *random.Bulk
	channels []channel
	now      int64 // these two are for nextStretch
	changes  agenda.Agenda
	whole    *wholeBand // in place of the channels' own processes, if set

	Internal boundary.Band // for the engine
}

// A linked model shares draws with the other channels, by a seed that all of them get.
type linked interface {
	StartLinked(r Rand, band uint64) Process
}

type channel struct {
	coin    *random.Coin // a memoryless PU; else the fields below apply
	chance  Memoryless
	alike   int // channels in a row, from this one on, that have that coin
	process Process
	busy    bool
	left    int64
	// Short periods of built-in laws come straight from these, once the process has given the first.
	busyTable, idleTable *random.Table
	count                *float64 // of busy periods, if set
}

// NewBand starts one process per model. Equal seeds give equal traffic. It is for the engine.
func NewBand(models []Model, seed string) *Band {
	b := &Band{stream: random.New(seed, "pu"), channels: pad.Make[channel](len(models))}
	phase := b.stream.Float64()
	if m, ok := models[0].(together); ok {
		words := bitset.Words(len(models))
		b.whole = &wholeBand{process: m.BandModel.Start(len(models), b.stream), busy: pad.Make[uint64](words),
			before: pad.Make[uint64](words)}
		models = nil
	}
	for i, model := range models {
		c := &b.channels[i]
		switch m := model.(type) {
		case linked:
			c.process = m.StartLinked(b.stream, math.Float64bits(phase))
		case Memoryless:
			c.coin, c.chance = random.NewCoin(float64(m)), m
		case Replay:
			c.process = m.startAt(phase)
		case OnOff:
			c.process = m.Start(b.stream)
			c.useTables(m)
		default:
			c.process = m.Start(b.stream)
		}
	}
	for i := len(models) - 1; i >= 0; i-- {
		c := &b.channels[i]
		c.alike = 1
		if i+1 < len(models) && c.coin != nil && b.channels[i+1].coin != nil && models[i+1] == models[i] {
			c.alike += b.channels[i+1].alike
		}
	}
	b.bulk, b.Internal.StillBusy = random.NewBulk(b.stream), b.stillBusy
	b.Internal.NextStretch = b.nextStretch
	return b
}

// Advance moves n slots on, and sets bit t of present[c] when the PU of channel
// c is on the air in the t-th of them. It is for the engine.
func (b *Band) Advance(present []uint64, n int) {
	if b.whole != nil {
		b.whole.advance(present[:len(b.channels)], int64(n))
	}
	for i := 0; b.whole == nil && i < len(b.channels); i += b.channels[i].alike {
		switch c := &b.channels[i]; {
		case c.coin != nil:
			b.bulk.Toss(c.coin, present[i:i+c.alike])
		case c.busyTable != nil:
			present[i] = c.advanceByTables(b.stream, int64(n))
		default:
			present[i] = c.advance(n)
		}
	}
	for i := 0; n < 64 && i < len(b.channels); i++ {
		present[i] &= bitset.Low(n)
	}
}

func (b *Band) stillBusy(channel int) int64 {
	if c := &b.channels[channel]; c.busy {
		return c.left
	}
	return 0
}

func (c *channel) useTables(m OnOff) {
	busy, okBusy := m.Busy.(moment.Tabulated)
	idle, okIdle := m.Idle.(moment.Tabulated)
	if !okBusy || !okIdle {
		return
	}
	busyTable, count := busy.Table()
	if idleTable, _ := idle.Table(); busyTable != nil && idleTable != nil {
		c.busyTable, c.idleTable, c.count = busyTable, idleTable, count
		c.busy, c.left = c.process.Next()
	}
}

func (c *channel) advanceByTables(s *random.Stream, n int64) (word uint64) {
	next, after, busy := c.busyTable, c.idleTable, 0
	if c.busy {
		next, after, word, busy = after, next, ^uint64(0), 1
	}
	at, changes := c.left, 0
	for ; at < n; changes++ {
		word ^= ^uint64(0) << (at & 63)
		at, next, after = at+next.Draw(s), after, next
	}
	c.busy, c.left = (busy+changes)&1 != 0, at-n
	if c.count != nil {
		*c.count += float64((changes + 1 - busy) / 2)
	}
	return word
}

func (c *channel) advance(n int) (word uint64) {
	for at := 0; at < n; {
		if c.left == 0 {
			c.busy, c.left = c.process.Next()
			c.left = max(c.left, 1) // A faulty process must not hang the run.
		}
		k := int(min(c.left, int64(n-at)))
		if c.busy {
			word |= bitset.Low(k) << at
		}
		at, c.left = at+k, c.left-int64(k)
	}
	return word
}

// Snapshot saves or restores the band. It is for the engine.
func (b *Band) Snapshot(codec *snapshot.Codec) {
	defer b.stream.Snapshot(codec) // It comes last, since a process that is made anew draws from it.
	b.bulk.Snapshot(codec)
	if w := b.whole; w != nil {
		codec.Sync(&w.busy, &w.left)
		codec.Part(w.process)
		return
	}
	codec.Sync(&b.now, &b.changes)
	if len(b.changes.Heap) > 0 {
		b.dropCoins()
	}
	for i := range b.channels {
		if c := &b.channels[i]; c.process != nil {
			codec.Sync(&c.busy, &c.left)
			codec.Part(c.process)
		}
	}
}
