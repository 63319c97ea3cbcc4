package calls

import "github.com/osasim/osasim/internal/boundary"

// A view is the channels in the last slot, for a trace. It gives a call's class as its sender. All its methods do
// nothing if it is nil.
type view struct{ uses []boundary.Use }

func (m *machine) Watch(func(boundary.Change)) {
	m.view = &view{make([]boundary.Use, m.setup.Channels)}
}

func (m *machine) Mark(uses []boundary.Use) {
	for channel, u := range m.view.uses {
		u.PU, u.Busy = uses[channel].PU, uses[channel].Busy
		uses[channel] = u
	}
}

func (v *view) clear() {
	if v != nil {
		clear(v.uses)
	}
}

func (v *view) note(c *call, event boundary.Event) {
	for i := 0; v != nil && i < len(c.Channels); i++ {
		u := &v.uses[c.Channels[i]]
		u.Held, u.Sender, u.Receiver = true, c.Class, -1
		u.Silent = event != boundary.Complete // For those that stay, show decides.
		u.Events |= event
	}
}

// noteSwitch marks a call's channels from some place on. They take the place of a channel, or of none if that is −1.
func (v *view) noteSwitch(c *call, first int, from int32) {
	for i := first; v != nil && i < len(c.Channels); i++ {
		u := &v.uses[c.Channels[i]]
		u.Events, u.From = u.Events|boundary.Switch, int(c.Channels[i])
		if from >= 0 {
			u.From = int(from)
		}
	}
}

func (v *view) show(m *machine) {
	if v == nil {
		return
	}
	for _, channel := range m.Held.AppendTo(nil) {
		c, u := &m.Calls[m.Holders[channel]], &v.uses[channel]
		u.Held, u.Sender, u.Receiver, u.Silent = true, c.Class, -1, c.Doing != sending
	}
}
