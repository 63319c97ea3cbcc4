package estimate

import (
	"math"

	"github.com/osasim/osasim/traffic"
)

// episodes say how a run deals with PUs that keep their phases. A replica would meet just one way in which
// such channels line up, or just some samples of a capture, however long it ran. So the PUs start afresh now and
// then. The slots that follow are discarded, like a warm-up, since the jump is no part of the traffic.
type episodes struct{ discarded, measured int64 } // slots; both 0 if the PUs mix by themselves

// keepsPhase reports whether the periods are so even that the channel's phase outlasts several cycles. The phase is a
// random walk, whose correlation falls by e in cycle³/(2π²·variance) rounds.
func (c puChannel) keepsPhase() bool {
	const cycles = 4 // The least run is 32 cycles a replica, and shows a correlation that is over by then.
	return c.remembers && c.cycle()*c.cycle() > cycles*2*math.Pi*math.Pi*(variance(c.busy)+variance(c.idle))
}

// replayLocks reports whether a replay can differ by where it starts. A round that lasts several samples
// passes over some, and one that is not a whole part of a sample makes some samples last longer than others.
func (p *profile) replayLocks() bool {
	const fine = 64 // rounds to a sample, at which the one more that some get no longer shows
	replay, ok := p.config.PUs[0].(traffic.Replay)
	return ok && replay.Stretch < fine && (replay.Stretch != math.Round(replay.Stretch) || replay.Stretch < 1)
}

func (p *profile) planEpisodes() episodes {
	if p.pus == nil || p.Transient() || !p.replayLocks() && !p.keepsPhases {
		return episodes{}
	}
	interval, cycle := float64(p.Interval()), 1.0
	for _, c := range p.pus {
		if c.cycle() > 0 && !math.IsInf(c.busy.Second+c.idle.Second, 1) {
			cycle = max(cycle, c.busy.Second/c.busy.First+c.idle.Second/c.idle.First) // as met at random
		}
	}
	// The network comes from other phases of the same traffic, and forgets all but e⁻⁵ of that.
	learning, _ := p.learning()
	settling := 0.0
	if p.HasMAC() {
		settling = math.Ceil(cycle + (5*p.relaxation()+learning)/interval)
	}
	if settling*interval > float64(p.limit())/16 {
		return episodes{} // The run could afford too few.
	}
	// A fifth of the slots is discarded, unless a short run needs more episodes. The odd round keeps them
	// from being a whole number of cycles.
	measured := max(min(4*max(settling, cycle), float64(p.limit())/interval/256), settling, cycle)*1.03 + 1
	whole := func(rounds float64) int64 { return int64(min(rounds, 1e15/interval)) * p.Interval() }
	return episodes{whole(settling), whole(measured)}
}

// relaxation is roughly the slots in which the MAC forgets its state: the life of a connection, and with
// queues the relaxation time of an M/M/1 queue.
func (p *profile) relaxation() float64 {
	slots := p.packet.Second / p.packet.First / 2
	for _, class := range p.classes {
		slots = max(slots, class.relaxation())
	}
	if p.Pauses() {
		slots /= max(0.05, (1-p.PUs.MeanActivity(p.FirstData()))*(1-p.Quality.FalseAlarm))
	}
	if l := p.load; p.Queued() && l.capacity > 0 && l.state != overloaded {
		slack := max(0.05, 1-math.Sqrt(l.offered/l.capacity))
		slots = max(slots, float64(p.Size)/l.capacity*min(1/(slack*slack), math.Pow(float64(p.Queue), 2)))
	}
	return slots
}
