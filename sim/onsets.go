package sim

import (
	"math/bits"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/pad"
)

// onsets find where busy periods begin, and how long they will last, for the estimator's controls.
type onsets struct {
	channels []int
	// wasIdle is 1 if the round before these had no PU. A band's first period is only the rest of one, and has no onset.
	wasIdle []uint64
	rounds  int // that are drawn
}

func (e *Engine) watchOnsets(c *boundary.Engine) {
	if c.OnBusyPeriod == nil {
		return
	}
	meet, offer := c.OnBusyPeriod, c.OnOffer
	e.onsets = onsets{channels: c.Watched, wasIdle: pad.Make[uint64](len(c.Watched))}
	e.drawn.Onsets = pad.Make[uint64](len(e.drawn.Present))
	e.drawn.AfterIdle, e.drawn.Odds = pad.Make[uint64](len(e.drawn.Present)), c.Odds
	e.drawn.OnBusyPeriod = func(channel int, held boundary.Holdup) { meet(channel, e.busyFor(channel), held) }
	if offer != nil {
		e.drawn.OnOffer = func(channel int, held boundary.Holdup, surprise float64) { offer(e.busyFor(channel), held, surprise) }
	}
}

// busyFor is the rounds for which a channel's PU stays, this one included.
func (e *Engine) busyFor(channel int) int64 {
	rounds := int64(bits.TrailingZeros64(^(e.drawn.Present[channel] >> e.drawn.Round)))
	if int64(e.drawn.Round)+rounds >= int64(e.onsets.rounds) {
		rounds += e.band.Internal.StillBusy(channel / e.width)
	}
	return rounds
}

func (e *Engine) listOnsets(rounds int) {
	o := &e.onsets
	o.rounds, e.drawn.AnyOnset = rounds, 0
	for i, c := range o.channels {
		present := e.drawn.Present[c]
		e.drawn.AfterIdle[c], o.wasIdle[i] = ^present<<1|o.wasIdle[i], ^present>>(rounds-1)&1
		e.drawn.Onsets[c] = present & e.drawn.AfterIdle[c]
		e.drawn.AnyOnset |= e.drawn.Onsets[c]
	}
}
