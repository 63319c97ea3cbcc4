package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/sim"
	"github.com/osasim/osasim/traffic"
)

// draws add up what one replica's laws have drawn, for the controls.
type draws struct {
	packets, data, control drawn                            // busy periods of the data channels, and of the control channel
	holdups                [1 + boundary.MaxClasses]holdups // of the whole network, and then of each class
	_                      pad.Line
}

type drawn struct{ count, buildup float64 }

// A watched law adds its draws to a sum. The buildup is taken less its mean.
type watched struct {
	traffic.Law
	sums           *drawn
	limit, buildup float64 // a limit of 0 keeps the buildup at 0
}

func (w *watched) Draw(r traffic.Rand) int64 {
	slots := w.Law.Draw(r)
	w.sums.count++
	if w.limit > 0 {
		w.sums.buildup += moment.Buildup(float64(slots), w.limit) - w.buildup
	}
	return slots
}

// Table implements [moment.Tabulated], where only the count is wanted.
func (w *watched) Table() (table *random.Table, count *float64) {
	if law, ok := w.Law.(moment.Tabulated); ok && w.limit == 0 {
		table, _ = law.Table()
	}
	return table, &w.sums.count
}

func watch(law traffic.Law, sums *drawn, limit float64) *watched {
	w := &watched{Law: law, sums: sums}
	if builtin, ok := law.(moment.Law); ok && limit > 0 && !math.IsInf(builtin.Moments().Second, 1) &&
		variance(builtin.Moments()) > 0 {
		w.limit = math.Ceil(min(limit, 1e15))
		w.buildup = builtin.Buildup(int64(w.limit))
	}
	return w
}

// replicaConfig is the engine's config with laws that report to sums. They draw what the plain ones would.
func (p *profile) replicaConfig(sums *draws) sim.Config {
	// Waiting builds up until the queue is full, or a paused packet gets through on missed detections.
	var filled, through float64
	lengths := ownLengths
	if p.watchesBuildups() {
		filled = p.fillTime()
		through = min(filled, 2*p.Layout.PacketSlots/p.Quality.Miss)
		lengths = func(part *profile) traffic.Law { return watch(part.packetLaw, &sums.packets, filled) }
	}
	c := p.withMAC(p.config, loading{full: (*profile).overloaded}, lengths)
	if !p.watchesPUs() {
		return c
	}
	p.watchHoldups(&c.Internal, sums.holdups[:], filled)
	c.PUs = slices.Clone(c.PUs)
	for channel, model := range c.PUs {
		laws, ok := model.(traffic.OnOff)
		if !ok {
			continue
		}
		asData := func() *watched { return watch(laws.Busy, &sums.data, through/float64(p.Interval())) }
		// Too few handshakes get through to stop the queues from growing.
		asControl := func() *watched { return watch(laws.Busy, &sums.control, filled/float64(p.Interval())) }
		switch {
		case channel < p.FirstData():
			laws.Busy = asControl()
		case channel == 0 && p.waitsForControlChannel() && asControl().limit > 0:
			// Without a limit it would add nothing, and its table would go past the watch within it.
			both := asControl()
			both.Law = asData()
			laws.Busy = both
		default:
			laws.Busy = asData()
		}
		c.PUs[channel] = laws
	}
	return c
}
