package sim

import "github.com/osasim/osasim/internal/boundary"

// A tracer keeps a picture of the channels, from the changes that the network logs.
type tracer struct {
	see     func([]boundary.Use)
	uses    []boundary.Use
	started []boundary.Change // at the end of this slot
}

// Trace shows each slot to see, which must not keep it. It must come before the first Run, and does not go with
// MAC.ChannelsAlike, where channels trade names. It is for package campaign.
func (e *Engine) Trace(see func(channels []boundary.Use)) {
	e.tracer = &tracer{see: see, uses: make([]boundary.Use, len(e.drawn.Present))}
	if e.machine != nil {
		e.machine.Watch(e.tracer.note)
	}
}

func (t *tracer) note(c boundary.Change) {
	switch c.Event {
	case boundary.Start:
		t.started = append(t.started, c)
		return
	case boundary.Switch:
		t.uses[c.Channel], t.uses[c.From] = t.uses[c.From], boundary.Use{}
		t.uses[c.Channel].From = c.From
	default:
	}
	t.uses[c.Channel].Events |= c.Event
}

func (e *Engine) stepInView(slots int64) {
	t := e.tracer
	for range slots {
		if e.machine != nil {
			e.machine.Run(&e.drawn, 1)
		} else {
			e.drawn.Round++
		}
		for c := range t.uses {
			t.uses[c].PU, t.uses[c].Busy = e.drawn.Present[c]>>e.drawn.Round&1 != 0, e.drawn.Busy[c]>>e.drawn.Round&1 != 0
		}
		if e.machine != nil {
			e.machine.Mark(t.uses)
		}
		t.see(t.uses)
		for c, u := range t.uses {
			t.uses[c].Held, t.uses[c].Events = u.Held &&
				u.Events&(boundary.Drop|boundary.Complete|boundary.Abort|boundary.Suspend|boundary.Bonded) == 0, 0
		}
		for _, c := range t.started {
			t.uses[c.Channel] = boundary.Use{Held: true, Sender: c.Sender, Receiver: c.Receiver, Events: boundary.Start}
		}
		t.started = t.started[:0]
	}
}
