package policy

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/snapshot"
)

// leastBusy suits unequal channels. It takes the one with the most free verdicts among the last.
type leastBusy struct {
	free   bitset.Counters
	ring   []uint64 // the verdicts that are counted
	oldest int
}

func newLeastBusy(n Network) Policy {
	return &leastBusy{free: bitset.NewCounters(n.Channels), ring: make([]uint64, n.History*bitset.Words(n.Channels))}
}

func (p *leastBusy) Hear(free Channels) {
	old := p.ring[p.oldest:][:len(free)]
	for w, word := range free {
		p.free.Move(w, word, old[w])
		old[w] = word
	}
	p.oldest += len(free)
	if p.oldest == len(p.ring) {
		p.oldest = 0
	}
}

func (p *leastBusy) Narrow(candidates Channels) { p.free.KeepMost(bitset.Set(candidates)) }

func (p *leastBusy) Snapshot(c *snapshot.Codec) { c.Sync(&p.free.Digits, &p.ring, &p.oldest) }
