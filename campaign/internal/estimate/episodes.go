package estimate

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/traffic"
)

// episodes say how a run deals with PUs that keep their phases. A replica would meet just one way in which they
// line up with each other, with the MAC and with sensing, however long it ran. So the PUs start afresh now and then.
// The slots that follow are discarded, like a warm-up, since the jump is no part of the traffic.
//
// Nothing here asks what they might line up with. PUs have episodes unless their own draws are known to mix them.
type episodes struct{ discarded, measured int64 } // slots; both 0 if the PUs mix by themselves

// keepsPhase reports whether the channel's phase may outlast several cycles. The phase is a
// random walk, whose correlation falls by e in cycle³/(2π²·variance) rounds.
func (c puChannel) keepsPhase() bool {
	const cycles = 4 // The least run is 32 cycles a replica, and shows a correlation that is over by then.
	return c.remembers && c.cycle()*c.cycle() > cycles*2*math.Pi*math.Pi*c.jitter
}

// jitter is the variance of a period, if it can take any length. A list of lengths may keep to a lattice, and counts for none.
func jitter(spec traffic.Spec, m moment.Moments) float64 {
	if spec.Family == traffic.Fixed || spec.Family == traffic.Empirical || registry.Laws.Get(string(spec.Family)) != nil {
		return 0
	}
	return variance(m)
}

func (p *profile) planEpisodes() episodes {
	if !p.keepsPhases {
		return episodes{}
	}
	interval, limit := float64(p.Interval()), float64(p.limit())
	settling := 0.0
	if p.HasMAC() {
		// The network comes from other phases of the same traffic, and forgets all but e⁻⁵ of that.
		learning, _ := p.learning()
		settling = p.felt()*interval + 5*p.relaxation() + learning + p.longestBacklog()
		for _, part := range p.parts() {
			settling += min(part.gap.First, 5*p.relaxation()) // A restart can bring two arrivals close together.
		}
	}
	// A fifth of the slots is discarded. A short run has shorter episodes, since its intervals need many.
	const fewest = 256
	measured := max(min(4*max(settling, p.felt()*interval, 64), limit/fewest), interval)
	if limit/measured*settling > max(limit, float64(p.defaultCap())/4) {
		measured = max(measured, min(settling, limit/64))
	}
	if limit/measured*settling > max(limit, float64(p.defaultCap())) {
		return episodes{} // The discarded slots would take longer than any default run.
	}
	// The part of a protocol's cycle that an episode had over would be noise.
	unit := p.Interval()
	if whole := leastCommonMultiple(unit, p.cycle()); whole <= 2*measured {
		unit = int64(whole)
	}
	return episodes{roundUpTo(settling, p.Interval()), roundUpTo(measured, unit)}
}

func roundUpTo(slots float64, unit int64) int64 {
	return int64(math.Ceil(min(slots, 1e15)/float64(unit))) * unit
}

// felt is the rounds for which the network feels what the PUs did: a cycle, as met at random. Only a
// policy can tell a long idle period from a very long one.
func (p *profile) felt() float64 {
	rounds := max(1, 5*p.PUs.Drift.Memory)
	for _, c := range p.pus {
		if c.cycle() == 0 || math.IsInf(c.busy.Second+c.idle.Second, 1) {
			continue
		}
		busy, idle := c.busy.Second/c.busy.First, c.idle.Second/c.idle.First
		if p.Queued() { // Delay follows the longer ones.
			busy = math.Sqrt(min(c.busy.Fourth/c.busy.Second, 100*busy*busy))
		}
		if !p.HasPolicy() {
			idle = min(idle, 4*busy)
		}
		rounds = max(rounds, busy+idle)
	}
	return rounds
}

// longestBacklog is the slots for which a busy part of a capture can keep the queues from emptying. It takes
// the packets for a fluid, which leaves at a rate in proportion to the free channels.
func (p *profile) longestBacklog() float64 {
	load := 0.0
	for _, part := range p.parts() {
		if l := part.load; l.state == light && l.capacity > 0 {
			load = max(load, l.offered/l.capacity)
		}
	}
	if load == 0 || !p.PUs.Recorded {
		return 0
	}
	replay := p.config.PUs[0].(traffic.Replay)
	free, mean := make([]float64, len(replay.Busy)), 1-p.PUs.MeanActivity(p.FirstData()) // by word of 64 samples
	for _, model := range p.config.PUs[p.FirstData():] {
		channel := model.(traffic.Replay)
		for w := range free {
			busy := bits.OnesCount64(channel.Busy[(w+int(channel.Offset/64))%len(free)])
			free[w] += (1 - float64(busy)/64) / float64(p.Channels-p.FirstData())
		}
	}
	var backlog float64
	var words, longest int
	for w := range 2 * len(free) { // A backlog may run on into the next loop.
		backlog = max(0, backlog+load*mean-free[w%len(free)])
		words++
		if backlog == 0 {
			words = 0
		}
		longest = max(longest, words)
	}
	return 64 * float64(min(longest, len(free))) * replay.Stretch
}

// startEpisode restarts a replica's PUs, and lets the network settle. That takes a time drawn at random, so that the
// measured slots cannot keep in step with any clock of the protocol.
func (m *member) startEpisode(replica int, number int64) {
	r := &m.replicas[replica]
	seed := fmt.Sprint(cmp.Or(m.seeds.PUs, m.ID.String()+m.salt), "/", replica, "/episode ", number)
	r.engine.RestartPUs(seed)
	if nodes, ok := r.engine.Machine().(boundary.Periodic); ok {
		nodes.RestartArrivals()
	}
	rounds := m.episodes.discarded / m.Interval()
	if rounds > 0 {
		rounds += int64(random.New(seed, "settling").Below(int(rounds/4 + 2)))
		r.engine.Run(rounds * m.Interval())
		r.draws = draws{}
	}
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
