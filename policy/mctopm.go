package policy

import "slices"

// mcTopM plays musical chairs on its N best channels (after Besson and Kaufmann, 2018).
type mcTopM struct {
	index
	last   Outcome
	seated bool
	below  []int // scratch
}

func newMCTopM(r Radio) Agent { return &mcTopM{index: newIndex(r)} }

func (p *mcTopM) Pick() int {
	p.draw()
	if p.slots == 0 {
		return p.radio.Rand.IntN(p.radio.Channels)
	}
	own, moves := p.last.Channel, p.last.failed() && !p.seated
	if p.rivals(own) >= p.radio.Nodes || moves {
		best := p.ranked()[:p.radio.Nodes]
		if !slices.Contains(best, own) {
			p.seated = false
			return p.any(p.notAboveBefore(best))
		} else if moves {
			return p.any(best)
		}
	}
	p.seated = p.seated || p.last.Acknowledged || p.radio.Meetings && !p.last.failed()
	return own
}

func (p *mcTopM) any(channels []int) int { return channels[p.radio.Rand.IntN(len(channels))] }

// notAboveBefore lists those of the best whose index a slot ago was not above its own channel's, or else all.
func (p *mcTopM) notAboveBefore(best []int) []int {
	before := p.looks[p.last.Channel]
	p.add(&before, p.last.Free, -1)
	own := p.value(&before, p.slots-1)
	p.below = p.below[:0]
	for _, c := range best {
		if p.radio.Thompson && p.earlier[c] <= p.earlier[p.last.Channel] ||
			!p.radio.Thompson && p.value(&p.looks[c], p.slots-1) <= own {
			p.below = append(p.below, c)
		}
	}
	if len(p.below) == 0 {
		return best
	}
	return p.below
}

func (p *mcTopM) Hear(o Outcome) {
	p.hear(o)
	p.last = o
}

func (p *mcTopM) State() []any { return []any{&p.slots, &p.looks, &p.drawn, &p.last, &p.seated} }

func (p *mcTopM) preferences() []int { return p.after(p.Pick()) }

func (p *mcTopM) Learn(outcomes []Outcome) {
	p.addFurther(outcomes)
	p.Hear(outcomes[0])
}
