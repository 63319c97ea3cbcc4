// Package nodes holds how the secondary users (SUs) sense, and exchange their reports. Package [mac] below it holds
// their protocols.
//
// It draws every event, and knows none of the analytical model's formulas.
package nodes

import (
	"cmp"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/internal/voting"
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

	Internal voting.Sensing // for package campaign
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

	Internal voting.SensingCounts // for package campaign
}

// A Sensor runs sensing rounds, up to 64 at a time: one in each bit of a word.
// It is for the engine, and is not safe for concurrent use.
type Sensor struct {
	Sensing
	groups        *[]group // by pointer, since a Sensor is promised to be comparable
	stream        *random.Stream
	bulk          *random.Bulk
	flips, misses random.Trials
	receiver      *receiver
	rare          *rareEvents
	reports       [64]uint64 // scratch
	_             pad.Line
}

// A group is the nodes that sense some channels.
type group struct {
	channels, nodes int
	first           int     // node
	larger          bool    // it has one node more than some others
	each, weight    float64 // of a channel; and a factor on that if it has a PU
	// Those that report a decision: each node, or with summed energies one for all.
	voters, kappa int
	chances       voting.Voters  // of the voters; one if they are equal
	hit           []*random.Coin // the same
	alarm         *random.Coin
}

// NewSensor returns the sensing layer of a network. Equal seeds give equal runs. It is for the engine.
func NewSensor(channels, nodes int, s Sensing, seed string) *Sensor {
	stream := random.New(seed, "sensing")
	sensor := &Sensor{
		Sensing: s, stream: stream, bulk: random.NewBulk(stream), groups: new(newGroups(channels, nodes, s)),
		flips: random.NewTrials(stream, s.ReportError), misses: random.NewTrials(stream, 1-s.Hit),
	}
	if s.Energy != nil {
		sensor.receiver = newReceiver(s, stream)
	}
	if s.Internal.Guesses != [voting.Rares]float64{} {
		sensor.rare = newRareEvents(s, *sensor.groups, seed)
	}
	return sensor
}

func newGroups(channels, nodes int, s Sensing) []group {
	all := *cmp.Or(s.Internal.Voters, &voting.Voters{{Hit: s.Hit, Miss: 1 - s.Hit, Alarm: s.Alarm}})
	groups, first := make([]group, max(1, s.Groups)), 0
	for i := range groups {
		g := &groups[i]
		*g = group{
			channels: voting.GroupSize(channels, len(groups), i), nodes: voting.GroupSize(nodes, len(groups), i), first: first,
			larger: i < nodes%len(groups), weight: 1, each: 1 / float64(voting.GroupSize(channels, len(groups), i)),
			kappa: s.Kappa, chances: all,
		}
		g.voters, first = g.nodes, first+g.nodes
		if s.Internal.SumBits > 0 {
			g.voters, g.kappa, g.chances = 1, 1, all[i%len(all):][:1]
		} else if len(all) > 1 {
			g.chances = nil
			for node := range g.nodes {
				g.chances = append(g.chances, all[(g.first+node)%len(all)])
			}
		}
		for _, v := range g.chances {
			g.hit = append(g.hit, random.NewCoin(v.Hit))
		}
		g.alarm = random.NewCoin(g.chances[0].Alarm)
		if s.Internal.Weights != nil {
			g.weight = (*s.Internal.Weights)[i]
		}
	}
	return groups
}

// Sense runs that many rounds. Bit t of present[c] says that channel c has a PU
// in round t. The same bit of busy[c] is set when the channel is declared busy.
// It is for the engine.
func (s *Sensor) Sense(busy, present []uint64, rounds int, sums *Verdicts) {
	lanes, c := bitset.Low(rounds), 0
	for i := range *s.groups {
		g := &(*s.groups)[i]
		busy, present := busy[c:c+g.channels], present[c:c+g.channels]
		c += g.channels
		pus := bitset.Count(present)
		var detected int
		if s.Groups > 0 {
			detected = s.cooperate(g, busy, present, lanes, pus, sums)
		} else {
			detected = s.detect(g, busy, present, lanes, pus)
		}
		declared, each := bitset.Count(busy), g.each
		weighted := each * g.weight
		sums.Internal.PUs, sums.Internal.Busy = sums.Internal.PUs+int64(pus), sums.Internal.Busy+int64(declared)
		t := voting.Tally{
			Present: float64(pus) * weighted, Detected: float64(detected) * weighted,
			Missed: float64(pus-detected) * weighted,
			Absent: float64(g.channels*rounds-pus) * each, Alarms: float64(declared-detected) * each,
		}
		sums.Present, sums.Detected = sums.Present+t.Present, sums.Detected+t.Detected
		sums.Absent, sums.Alarms = sums.Absent+t.Absent, sums.Alarms+t.Alarms
		sums.Internal.Missed += t.Missed
		if g.larger {
			sums.Internal.Larger.Add(t)
		}
		if s.rare != nil {
			s.rare.sample(i, g, rounds, &sums.Internal)
		}
	}
}

// detect is the fixed detector, and returns how many PUs it sees. Where misses are rare, it draws the gaps
// between them.
func (s *Sensor) detect(g *group, busy, present []uint64, lanes uint64, pus int) (detected int) {
	s.bulk.Toss(g.alarm, busy)
	if s.Hit < 0.98 {
		for at := 0; at < len(busy); at += len(s.reports) {
			hits := s.reports[:min(len(s.reports), len(busy)-at)]
			s.bulk.Toss(g.hit[0], hits)
			for i, hit := range hits {
				busy[at+i] = busy[at+i]&lanes&^present[at+i] | hit&present[at+i]
				detected += bits.OnesCount64(hit & present[at+i])
			}
		}
		return detected
	}
	for i, word := range present {
		busy[i] = busy[i]&lanes | word
	}
	i, before := 0, 0
	detected = pus
	for at := s.misses.Next(0, pus); at < pus; at = s.misses.Next(at+1, pus) {
		for n := bits.OnesCount64(present[i]); before+n <= at; n = bits.OnesCount64(present[i]) {
			i, before = i+1, before+n
		}
		busy[i], detected = busy[i]^1<<bitset.Nth(present[i], at-before), detected-1
	}
	return detected
}

// Snapshot saves or restores the sensor. It is for the engine.
func (s *Sensor) Snapshot(c *snapshot.Codec) {
	s.stream.Snapshot(c)
	s.bulk.Snapshot(c)
	s.flips.Snapshot(c)
	s.misses.Snapshot(c)
	if s.rare != nil {
		s.rare.stream.Snapshot(c)
	}
}
