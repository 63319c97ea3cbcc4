package policy

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/snapshot"
)

// predictive takes the channel with the best chance of staying free for a packet, by its idle age.
//
// An idle period ends only at three busy verdicts in a row, so that false alarms do not cut it short.
type predictive struct {
	now     int64
	words   []word
	blips   bitset.Counters
	hazards hazards
}

// A word is 64 channels.
type word struct {
	Idle, Busy, BusyTwice uint64
	Began                 [64]int64  // the round before the idle period
	Chance                [64]uint32 // at the present age
	Due                   [64]uint64 // by round, in a ring: the channels whose Chance may change then

	// No idle channel has more than the Ceiling, and those of Peak have just that. They spare most searches.
	Ceiling uint32
	Peak    uint64
	// The best of some other candidates, for as long as no Chance changes.
	among, best uint64
	top         uint32
}

const confirming = 3

func newPredictive(n Network) Policy {
	return &predictive{
		words: make([]word, bitset.Words(n.Channels)), blips: bitset.NewCounters(n.Channels), hazards: newHazards(n),
	}
}

func (p *predictive) Hear(free Channels) {
	p.now++
	for w, free := range free {
		v := &p.words[w]
		ended, begun := v.Idle&v.BusyTwice&^free, free&^v.Idle
		p.blips.Move(w, v.Idle&v.Busy&free, 0)
		v.Idle, v.Busy, v.BusyTwice = v.Idle&^ended|begun, ^free, v.Busy&^free
		for v.Peak &^= ended; ended != 0; ended &= ended - 1 {
			c := bits.TrailingZeros64(ended) & 63
			p.hazards.end(w<<6+c, p.now-confirming-v.Began[c])
		}
		for rest := begun; rest != 0; rest &= rest - 1 {
			v.Began[bits.TrailingZeros64(rest)&63] = p.now - 1
		}
		due := v.Due[p.now&63]&v.Idle | begun
		v.Due[p.now&63] = 0
		if due != 0 {
			p.look(w, due)
		}
	}
	p.hazards.Due--
	if p.hazards.Due == 0 {
		p.refit()
	}
}

// look finds the chances of some channels, and when to look again.
func (p *predictive) look(w int, channels uint64) {
	v, h := &p.words[w], &p.hazards
	for v.among = 0; channels != 0; channels &= channels - 1 {
		c := bits.TrailingZeros64(channels) & 63
		age := p.now - v.Began[c]
		bin := binOf(age)
		chance := h.Chance[min(bin, h.Bins-1)*h.Channels+w<<6+c]
		v.Chance[c], v.Peak = chance, v.Peak&^(1<<c)
		if chance > v.Ceiling {
			v.Ceiling, v.Peak = chance, 1<<c
		} else if chance == v.Ceiling {
			v.Peak |= 1 << c
		}
		v.Due[(p.now+min(firstAge(bin+1)-age, 64))&63] |= channels & -channels
	}
}

func (p *predictive) refit() {
	for c := range p.hazards.Channels {
		if v := &p.words[c>>6]; v.Idle>>(c&63)&1 != 0 {
			p.hazards.survive(c, p.now-confirming-v.Began[c&63])
		}
		p.hazards.Blips[c] += float32(p.blips.Take(c))
	}
	p.hazards.refit()
	for w := range p.words {
		p.words[w].Due, p.words[w].Ceiling, p.words[w].Peak = [64]uint64{}, 0, 0
		p.look(w, p.words[w].Idle)
	}
}

func (p *predictive) Narrow(candidates Channels) {
	var top uint32
	for w, among := range candidates {
		if v := &p.words[w]; v.Peak&among != 0 {
			v.among, v.best, v.top, top = among, v.Peak&among, v.Ceiling, max(top, v.Ceiling)
		}
	}
	for w, among := range candidates {
		if v := &p.words[w]; among == 0 || v.Ceiling < top {
			v.among, v.top = 0, 0
		} else if v.among != among {
			v.search(among)
		}
		top = max(top, p.words[w].top)
	}
	for w := range candidates {
		v := &p.words[w]
		candidates[w] = 0
		if v.top == top && v.among != 0 {
			if v.best == 0 {
				v.best = v.with(top, v.among)
			}
			candidates[w] = v.best
		}
	}
}

func (v *word) search(among uint64) {
	if v.Peak == 0 {
		v.Ceiling = v.highest(v.Idle)
		v.Peak = v.with(v.Ceiling, v.Idle)
	}
	v.among, v.best, v.top = among, v.Peak&among, v.Ceiling
	if v.best == 0 {
		v.top = v.highest(among)
	}
}

// highest and with have no branch on the chances, which a processor could not foresee.
func (v *word) highest(among uint64) (top uint32) {
	for c := 0; among != 0; c, among = c+1, among>>1 {
		top = max(top, v.Chance[c&63]&-uint32(among&1))
	}
	return top
}

func (v *word) with(chance uint32, among uint64) (set uint64) {
	for c := bits.Len64(among) - 1; c >= 0; c-- {
		set = set<<1 | (uint64(v.Chance[c&63]^chance)-1)>>63
	}
	return set & among
}

func (p *predictive) Snapshot(c *snapshot.Codec) {
	c.Sync(&p.now, &p.words, &p.blips.Digits, &p.hazards.learned)
}
