package traffic

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/random"
)

// nextStretch runs the band from one change to the next, at a cost per change.
func (b *Band) nextStretch(present bitset.Set) int64 {
	if w := b.whole; w != nil {
		w.next(len(b.channels))
		copy(present, w.busy)
		return w.left
	}
	if len(b.changes.Heap) == 0 {
		b.dropCoins()
		for i, c := range b.channels { // A channel may have drawn its first period already.
			Channels(present).Set(i, c.busy)
			b.changes.Set(i, c.left)
		}
	}
	due, i := b.changes.First()
	for ; due == b.now; due, i = b.changes.First() {
		busy, slots := b.channels[i].process.Next()
		Channels(present).Set(i, busy)
		b.changes.Set(i, b.now+min(max(slots, 1), random.Never))
	}
	slots := due - b.now
	b.now = due
	return slots
}

func (b *Band) dropCoins() {
	for i := range b.channels {
		if c := &b.channels[i]; c.process == nil {
			c.process = c.chance.Start(b.stream)
		}
	}
}
