package policy

import "github.com/osasim/osasim/internal/snapshot"

// An Actor runs one node in model: decentralized, and decides apart where to look and where to send.
type Actor interface {
	Act(Turn)
	// Learn gets an outcome for each channel that it looked at or sent on, in that order. It must not keep the list.
	Learn([]Outcome)
}

// A Turn is one slot of a node. Each look takes sensing.quiet_time from what the slot can deliver.
type Turn interface {
	// Look senses some channels at once, and says which seem free. The answer lasts until the next look.
	Look(channels ...int) (free []bool)
	// Send ends the turn. The channels need not have been sensed.
	Send(channels ...int)
}

// LookupActor returns what starts the agent of that name as an actor, or else nil. A built-in one looks in the order
// of its preference until it has found enough free channels, and any other [Agent] makes one look.
func LookupActor(name string) func(Radio) Actor {
	switch d := declared.Get(name); {
	case d == nil || d.agent == nil && d.actor == nil:
		return nil
	case d.actor != nil:
		return d.actor
	default:
		return func(r Radio) Actor {
			agent := d.agent(r)
			if ranks, ok := agent.(ranker); ok {
				return &inOrder{ranker: ranks, radio: r}
			}
			return picker{agent}
		}
	}
}

// A picker sends on the channel that its agent picks, if that seems free.
type picker struct{ Agent }

func (p picker) Act(t Turn) {
	if channel := p.Pick(); channel != Rest && t.Look(channel)[0] {
		t.Send(channel)
	}
}

func (p picker) Learn(outcomes []Outcome) {
	if len(outcomes) == 0 {
		p.Hear(Outcome{Channel: Rest})
	} else {
		p.Hear(outcomes[0])
	}
}

func (p picker) Snapshot(c *snapshot.Codec) { c.Part(p.Agent) }

// A ranker is a built-in agent.
type ranker interface {
	preferences() []int
	Learn([]Outcome)
}

type inOrder struct {
	ranker
	radio Radio
	found []int
}

func (a *inOrder) Act(t Turn) {
	left := a.preferences()
	a.found = a.found[:0]
	for look := 0; look < a.radio.Looks && len(left) > 0 && len(a.found) < a.radio.Width; look++ {
		channels := left[:min(len(left), a.radio.LookWidth)]
		for i, free := range t.Look(channels...) {
			if free && len(a.found) < a.radio.Width {
				a.found = append(a.found, channels[i])
			}
		}
		left = left[len(channels):]
	}
	t.Send(a.found...)
}

func (a *inOrder) Snapshot(c *snapshot.Codec) { c.Part(a.ranker) }

func allChannels(list []int, channels int) []int {
	list = list[:0]
	for c := range channels {
		list = append(list, c)
	}
	return list
}
