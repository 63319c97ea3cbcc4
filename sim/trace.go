package sim

import "github.com/osasim/osasim/internal/detail"

// A tracer keeps a picture of the channels, from the changes that the network logs.
type tracer struct {
	see     func([]detail.Use)
	uses    []detail.Use
	started []detail.Change // at the end of this slot
}

// Trace shows each slot to see, which must not keep it. It must come before the first Run, and does not go with
// MAC.ChannelsAlike, where channels trade names. It is for package campaign.
func (e *Engine) Trace(see func(channels []detail.Use)) {
	e.tracer = &tracer{see: see, uses: make([]detail.Use, len(e.drawn.Present))}
	if e.network != nil {
		e.network.Watch(e.tracer.note)
	} else if e.machine != nil {
		e.machine.Watch(e.tracer.note)
	}
}

func (t *tracer) note(c detail.Change) {
	switch c.Event {
	case detail.Start:
		t.started = append(t.started, c)
		return
	case detail.Switch:
		t.uses[c.Channel], t.uses[c.From] = t.uses[c.From], detail.Use{}
		t.uses[c.Channel].From = c.From
	default:
	}
	t.uses[c.Channel].Events |= c.Event
}

func (e *Engine) stepInView(slots int64) {
	t := e.tracer
	for range slots {
		switch {
		case e.network != nil:
			e.network.Run(&e.drawn, 1)
		case e.machine != nil:
			e.stepGeneral(1)
		default:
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
			t.uses[c].Held, t.uses[c].Events = u.Held && u.Events&(detail.Drop|detail.Complete|detail.Abort) == 0, 0
		}
		for _, c := range t.started {
			t.uses[c.Channel] = detail.Use{Held: true, Sender: c.Sender, Receiver: c.Receiver, Events: detail.Start}
		}
		t.started = t.started[:0]
	}
}
