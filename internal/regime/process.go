package regime

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// A PU is one channel of a chain, made ready to be drawn.
type PU struct {
	*moves
	start, stop []float64
	flips       [][2]random.Geometric // by regime: the steps for which it stays idle, and busy
	busyShare   []float64             // by regime, in the long run
	first       float64               // its chance of being busy in the first regime alone
}

// moves are what the channels of a chain have in common.
type moves struct {
	shared, fromFirst bool
	stretch           float64 // slots to a step
	stays             []random.Geometric
	// These are running sums: of the stationary law, and by regime of where it goes and of where it came from.
	shares            []float64
	forward, backward [][]float64
}

// PUs gives one for each of Channels. A step lasts stretch slots. With fromFirst, a run begins in the first regime.
func (c *Chain) PUs(stretch float64, fromFirst bool) (list []*PU) {
	shares, regimes := c.Shares(), len(c.Next)
	running := func(weights []float64) []float64 { return floats.CumSum(make([]float64, regimes), weights) }
	m := &moves{shared: c.Shared, fromFirst: fromFirst, stretch: stretch, shares: running(shares)}
	for k, row := range c.Next {
		to, from := slices.Clone(row), make([]float64, regimes)
		for j := range from {
			from[j] = shares[j] * c.Next[j][k]
		}
		to[k], from[k] = 0, 0
		m.stays = append(m.stays, random.NewGeometric(floats.Sum(to)))
		m.forward, m.backward = append(m.forward, running(to)), append(m.backward, running(from))
	}
	for channel := range c.Channels() {
		pu, law := &PU{moves: m, first: c.firstActivity(channel)}, stationary(c.joint(channel))
		pu.start, pu.stop = c.Chances(channel)
		for k := range regimes {
			pu.flips = append(pu.flips, [2]random.Geometric{random.NewGeometric(pu.start[k]), random.NewGeometric(pu.stop[k])})
			pu.busyShare = append(pu.busyShare, law[regimes+k]/max(law[k]+law[regimes+k], 1e-300))
		}
		list = append(list, pu)
	}
	return list
}

func pick(s *random.Stream, running []float64) int {
	at := s.Float64() * running[len(running)-1]
	for i, sum := range running {
		if at < sum {
			return i
		}
	}
	return len(running) - 1
}

// A Process is a PU in one replica. Each draws the path of the regime for itself, so those that share a chain only
// need the same seed.
type Process struct {
	*PU
	own, path *random.Stream
	state     struct {
		Regime, Busy int
		// Trial is the next step at which the PU may change, and Change the first step of the next regime.
		Trial, Change, Slot int64
		Origin              float64 // the part of a step that was over at slot 0
	}
}

// Begin starts the PU. The seed band is the same for all channels, and own is not.
func (pu *PU) Begin(own, band uint64) *Process {
	p := &Process{PU: pu, own: random.Seeded(own, 0), path: random.Seeded(own, 1)}
	if pu.shared {
		p.path = random.Seeded(band, 1)
	}
	s, chance := &p.state, pu.first
	if !pu.fromFirst {
		s.Origin, s.Regime = random.Seeded(band, 2).Float64(), pick(p.path, pu.shares)
		chance = pu.busyAfter(random.Seeded(p.path.Uint64(), 3), s.Regime)
	}
	if p.own.Float64() < chance {
		s.Busy = 1
	}
	s.Trial, s.Change = 1, 1+pu.stays[s.Regime].At(p.path.ExpFloat64())
	return p
}

// busyAfter draws the past of the regime, backward, and gives the chance that it has left the PU busy. Channels that
// share a chain have a common past, and so are not independent even in one regime.
func (pu *PU) busyAfter(past *random.Stream, regime int) (chance float64) {
	const mostVisits = 1000
	weight := 1.0 // of what went before
	for visit := 0; visit < mostVisits && math.Abs(weight) > 1e-9 && pu.backward[regime][len(pu.stays)-1] > 0; visit++ {
		steps := 1 + pu.stays[regime].At(past.ExpFloat64())
		if change := pu.start[regime] + pu.stop[regime]; change > 0 {
			kept := math.Pow(1-change, float64(steps))
			chance += weight * (1 - kept) * pu.start[regime] / change
			weight *= kept
		}
		regime = pick(past, pu.backward[regime])
	}
	return chance + weight*pu.busyShare[regime]
}

// Next gives the next stretch of slots. Each slot has the state of the step in which it begins.
func (p *Process) Next() (busy bool, slots int64) {
	for s := &p.state; slots <= 0; {
		busy = s.Busy == 1
		end := s.Trial + p.flips[s.Regime][s.Busy].At(p.own.ExpFloat64())
		if end < s.Change {
			s.Busy, s.Trial = 1-s.Busy, end+1
		} else {
			end, s.Trial = s.Change, s.Change
			if end >= random.Never {
				return busy, random.Never
			}
			s.Regime = pick(p.path, p.forward[s.Regime])
			s.Change += 1 + p.stays[s.Regime].At(p.path.ExpFloat64())
		}
		if p.stretch != 1 {
			end = random.Whole(math.Ceil((float64(end) - s.Origin) * p.stretch))
		}
		if end >= random.Never {
			return busy, random.Never
		}
		slots, s.Slot = end-s.Slot, end
	}
	return busy, slots
}

// Snapshot saves or restores the process.
func (p *Process) Snapshot(c *snapshot.Codec) {
	p.own.Snapshot(c)
	p.path.Snapshot(c)
	c.Sync(&p.state)
}
