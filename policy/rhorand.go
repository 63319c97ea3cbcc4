package policy

// rhoRand takes the channel of a rank that it draws again after each failure (Anandkumar et al., 2011).
type rhoRand struct {
	index
	rank, channel int // the rank counts from 0
}

func newRhoRand(r Radio) Agent { return &rhoRand{index: newIndex(r), rank: r.Rand.IntN(r.Nodes)} }

func (p *rhoRand) Pick() int {
	p.draw()
	if above, tied := p.standing(p.channel); above != p.rank || tied > 0 {
		p.channel = p.ranked()[p.rank]
	}
	return p.channel
}

func (p *rhoRand) Hear(o Outcome) {
	p.hear(o)
	if o.failed() {
		p.rank = p.radio.Rand.IntN(p.radio.Nodes)
	}
}

func (p *rhoRand) State() []any { return []any{&p.slots, &p.looks, &p.drawn, &p.rank, &p.channel} }

func (p *rhoRand) preferences() []int { return p.after(p.Pick()) }

func (p *rhoRand) Learn(outcomes []Outcome) {
	p.addFurther(outcomes)
	p.Hear(outcomes[0])
}
