package nodes

import (
	"math"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/detail"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// Protocol is the way in which nodes report their decisions.
type Protocol int

// The reporting protocols.
const (
	TDMA   Protocol = iota // a bit from every node
	TTDMA                  // the same, cut off once the verdict is certain
	KTTDMA                 // TTDMA with each bit acknowledged
	SSMA                   // all at once, in one bit
)

// Sensing says how the nodes reach a verdict on each channel.
type Sensing struct {
	// Hit and Alarm are the chances of a "busy" with and without a PU. They are a
	// single node's (p11, p10), or the whole network's (p_d, p_f) if Groups is 0.
	Hit, Alarm float64

	Groups      int // n_g
	Kappa       int // κ
	Protocol    Protocol
	ReportError float64

	// Energy, if set, replaces Hit and Alarm.
	Energy *Energy

	Internal detail.Sensing // for package campaign
}

// Energy describes a detector whose fade and received energy are drawn.
type Energy struct {
	Samples   int     // ε, the time-bandwidth product
	SNR       float64 // γ, per sample, not in dB
	Threshold float64 // θ
}

// Verdicts are sums over sensing rounds and channels. Each channel counts one
// over the size of its group, so that a ratio is the plain mean over groups.
type Verdicts struct {
	Present, Detected float64 // channels with a PU, and those declared busy
	Absent, Alarms    float64 // channels without, and those declared busy
	ReportBits        int64

	Internal detail.SensingCounts // for package campaign
}

// A Sensor runs sensing rounds, up to 64 at a time: one in each bit of a word.
// It is for the engine, and is not safe for concurrent use.
type Sensor struct {
	Sensing
	channels, nodes int
	stream          *random.Stream
	hit, alarm      *random.Coin
	flips, misses   random.Trials
	rare            *rareAlarms
	_               pad.Line
}

// NewSensor returns the sensing layer of a network. Equal seeds give equal runs. It is for the engine.
func NewSensor(channels, nodes int, s Sensing, seed string) *Sensor {
	stream := random.New(seed, "sensing")
	sensor := &Sensor{
		Sensing: s, channels: channels, nodes: nodes, stream: stream,
		hit: random.NewCoin(s.Hit), alarm: random.NewCoin(s.Alarm), flips: random.NewTrials(stream, s.ReportError),
		misses: random.NewTrials(stream, 1-s.Hit),
	}
	if s.Internal.RareAlarms > 0 {
		sensor.rare = newRareAlarms(s, seed)
	}
	return sensor
}

// share is the size of group g when total things are split evenly, larger groups first.
func share(total, groups, g int) int { return (total + groups - 1 - g) / groups }

// Sense runs that many rounds. Bit t of present[c] says that channel c has a PU
// in round t. The same bit of busy[c] is set when the channel is declared busy.
// It is for the engine.
func (s *Sensor) Sense(busy, present []uint64, rounds int, sums *Verdicts) {
	lanes, groups := bitset.Low(rounds), max(1, s.Groups)
	for g, c := 0, 0; g < groups; g++ {
		size := share(s.channels, groups, g)
		busy, present := busy[c:c+size], present[c:c+size]
		c += size
		var pus, detected, declared int
		for _, word := range present {
			pus += bits.OnesCount64(word)
		}
		if s.Groups > 0 {
			s.cooperate(share(s.nodes, groups, g), busy, present, lanes, pus, sums)
		} else {
			for i, word := range present {
				busy[i] = s.detect(word) | s.alarm.Toss(s.stream)&lanes&^word
			}
		}
		for i, word := range present {
			detected += bits.OnesCount64(busy[i] & word)
			declared += bits.OnesCount64(busy[i])
		}
		each := float64(size)
		sums.add(detail.Tally{
			Present: float64(pus) / each, Detected: float64(detected) / each,
			Absent: float64(size*rounds-pus) / each, Alarms: float64(declared-detected) / each,
		}, g < s.nodes%groups)
		if s.rare != nil {
			sums.Internal.RareWeight += s.rare.sample(share(s.nodes, groups, g), size*rounds) / each
			sums.Internal.RareTrials += float64(rounds)
		}
	}
}

func (v *Verdicts) add(t detail.Tally, largerGroup bool) {
	v.Present, v.Detected, v.Absent, v.Alarms = v.Present+t.Present, v.Detected+t.Detected, v.Absent+
		t.Absent, v.Alarms+t.Alarms
	if l := &v.Internal.Larger; largerGroup {
		l.Present, l.Detected, l.Absent, l.Alarms = l.Present+t.Present, l.Detected+t.Detected, l.Absent+
			t.Absent, l.Alarms+t.Alarms
	}
}

// detect is the fixed detector, in the lanes with a PU. Where misses are rare, it
// draws the gaps between them.
func (s *Sensor) detect(present uint64) uint64 {
	if s.Hit < 0.98 {
		return present & s.hit.Toss(s.stream)
	}
	if s.misses.Skip(bits.OnesCount64(present)) {
		return present
	}
	for rest := present; rest != 0; rest &= rest - 1 {
		present ^= rest & -rest * uint64(s.misses.Count(1))
	}
	return present
}

// cooperate finds the verdicts of one group. The rounds with a PU are usually few
// on each channel, so those of all its channels share their words.
func (s *Sensor) cooperate(nodes int, busy, present []uint64, lanes uint64, pus int, sums *Verdicts) {
	var pool uint64
	pooled := 0
	for i, word := range present {
		verdicts := s.exchange(nodes, false, lanes&^word, sums)
		for ; word != 0; word &= word - 1 {
			if pooled == 0 {
				pooled = min(pus, 64)
				pool, pus = s.exchange(nodes, true, bitset.Low(pooled), sums), pus-pooled
			}
			verdicts |= word & -word & -(pool & 1)
			pool, pooled = pool>>1, pooled-1
		}
		busy[i] = verdicts
	}
}

// exchange has the nodes of a group report on one channel, in order. A round's
// verdict is fixed at κ ones or n − κ + 1 zeros. TTDMA stops there. The other
// protocols send the rest, but those bits cannot matter, so they are not drawn.
func (s *Sensor) exchange(nodes int, present bool, lanes uint64, sums *Verdicts) (busy uint64) {
	decision := s.alarm
	if present {
		decision = s.hit
	}
	var ones countdown
	ones.reset(s.Kappa)
	needed := 0
	for open, left := lanes, nodes-1; open != 0; left-- {
		var report uint64
		if s.Energy == nil {
			report = decision.Toss(s.stream) & open
		} else {
			report = s.measure(present, open)
		}
		if s.ReportError > 0 {
			report ^= s.flips.Word() & open
		}
		needed += bits.OnesCount64(open)
		busy |= ones.tick(report)
		if open &^= busy; left < s.Kappa {
			open &^= ones.lacks(left + 1) // Those have seen n − κ + 1 zeros.
		}
	}
	switch s.Protocol {
	case TDMA:
		sums.ReportBits += int64(nodes * bits.OnesCount64(lanes))
	case TTDMA:
		sums.ReportBits += int64(needed)
	case KTTDMA:
		sums.ReportBits += int64(2 * needed)
	case SSMA:
		sums.ReportBits += int64(bits.OnesCount64(lanes))
	}
	return busy
}

// measure draws one node's received energy in each lane, and compares it with the
// threshold. The energy is χ² with 2ε degrees of freedom. A PU shifts one of them
// by the square root of 2εγh, where h is the node's Rayleigh fade in power.
func (s *Sensor) measure(present bool, lanes uint64) (decisions uint64) {
	samples := float64(s.Energy.Samples)
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := lanes & -lanes
		var energy float64
		if !present {
			energy = 2 * random.Gamma(s.stream, samples)
		} else {
			signal := s.stream.NormFloat64() + math.Sqrt(2*samples*s.Energy.SNR*s.stream.ExpFloat64())
			energy = 2*random.Gamma(s.stream, samples-0.5) + signal*signal
		}
		if energy > s.Energy.Threshold {
			decisions |= lane
		}
	}
	return decisions
}

// Snapshot saves or restores the sensor. It is for the engine.
func (s *Sensor) Snapshot(c *snapshot.Codec) {
	s.stream.Snapshot(c)
	s.flips.Snapshot(c)
	s.misses.Snapshot(c)
	if s.rare != nil {
		s.rare.stream.Snapshot(c)
	}
}
