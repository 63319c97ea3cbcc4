// Package sim is the slot engine: one replica of a secondary network, advanced
// slot by slot.
//
// Most programs want package campaign, which builds engines from a scenario, runs
// them to a precision and gives confidence intervals.
package sim

import (
	"cmp"
	"fmt"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/detail"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/traffic"
)

// Config describes a network. The engine trusts it: package campaign does the checking.
type Config struct {
	PUs     []traffic.Model // one per channel
	Nodes   int             // N
	Sensing nodes.Sensing
	MAC     *nodes.MAC // nil runs the sensing layer alone
	// Interval is K, the slots from one sensing round to the next. Zero means 1,
	// the microscopic model. PU durations count rounds.
	Interval int64

	Internal detail.Engine // for package campaign
}

// Counts are sums over the slots of one call of Run.
type Counts struct {
	nodes.Counts
	nodes.Verdicts
	Slots, Rounds int64
	PUs           int64 // channels with a PU, summed over rounds
	DataPUs       int64 // data channels with a PU, summed over slots

	Internal detail.EngineCounts // for package campaign
}

// An Engine is one replica. It is not safe for concurrent use.
type Engine struct {
	interval    int64
	width       int // channels per PU
	tracer      *tracer
	firstData   int // 1 when channel 0 is the control channel
	band        *traffic.Band
	newBand     func(episode int64) *traffic.Band
	episode     int64 // rounds; 0 if the PUs never start afresh
	sensed      int64 // rounds since the start
	sensor      *nodes.Sensor
	network     *nodes.Network // of the tuned engine
	machine     detail.Machine // of the general one
	counts      Counts
	sensesAlone bool // each node does, and there is no shared verdict

	// PUs and sensing do not depend on what the MAC does, so they are drawn for up
	// to 64 rounds ahead: first as a word per channel, then turned into a set of
	// channels per round.
	presentWords, busyWords, missedWords []uint64
	busySets, missedSets, puSets         bitset.Set
	missedRounds                         uint64 // those in which a PU went unseen on some channel

	words    int   // in a set of channels
	round    int   // the current one, of those drawn
	ahead    int64 // slots that Step has drawn and not yet used
	standing int64 // slots for which its verdict still stands
	_        pad.Line
}

// New returns an engine with no connections and with its PUs in equilibrium.
// The same config, seed and calls of Run give the same counts.
func New(c Config, seed string) *Engine {
	channels := len(c.PUs)
	e := &Engine{
		interval: max(1, c.Interval), words: bitset.Words(channels),
		width: max(1, c.Internal.Width), sensor: nodes.NewSensor(channels, c.Nodes, c.Sensing, seed),
		presentWords: pad.Make[uint64](channels), busyWords: pad.Make[uint64](channels),
		missedWords: pad.Make[uint64](channels),
	}
	var pus []traffic.Model
	for first := 0; first < channels; first += e.width {
		pus = append(pus, c.PUs[first])
	}
	puSeed := cmp.Or(c.Internal.PUs, seed)
	e.band, e.episode = traffic.NewBand(pus, puSeed), c.Internal.Episode
	e.newBand = func(episode int64) *traffic.Band { return traffic.NewBand(pus, fmt.Sprint(puSeed, "/", episode)) }
	if g := c.Internal.General; g != nil {
		e.startGeneral(g, seed)
	} else if c.MAC != nil {
		e.network = nodes.NewNetwork(channels, c.Nodes, *c.MAC, seed)
		e.missedSets, e.busySets = make(bitset.Set, 64*e.words), make(bitset.Set, 64*e.words)
		if c.MAC.Control != nodes.HCC {
			e.firstData = 1
		}
	}
	return e
}

// Run simulates that many more slots.
func (e *Engine) Run(slots int64) Counts {
	// A round's PUs are counted for its whole interval when it is sensed. The
	// part that lies beyond this call is handed on to the next.
	e.counts = Counts{Slots: slots, DataPUs: e.exposureAhead()}
	for slots > 0 {
		covered := min(slots, e.standing)
		if covered == 0 {
			rounds := min(64, (slots+e.interval-1)/e.interval)
			if e.episode > 0 {
				rounds = e.withinEpisode(rounds)
			}
			e.sense(int(rounds))
			covered = min(slots, rounds*e.interval)
		}
		switch {
		case e.tracer != nil:
			e.stepInView(covered)
		case e.network != nil:
			e.step(covered)
		case e.machine != nil:
			e.stepGeneral(covered)
		}
		slots -= covered
	}
	if e.network != nil {
		e.counts.Counts = e.network.Collect()
	} else if e.machine != nil {
		e.counts.Internal.Machine = e.machine.Collect()
	}
	e.counts.DataPUs -= e.exposureAhead()
	return e.counts
}

// withinEpisode returns how many of the coming rounds belong to one episode, which it starts if that is due.
func (e *Engine) withinEpisode(rounds int64) int64 {
	if e.sensed%e.episode == 0 && e.sensed > 0 {
		e.band = e.newBand(e.sensed / e.episode)
	}
	rounds = min(rounds, e.episode-e.sensed%e.episode)
	e.sensed += rounds
	return rounds
}

// step runs the seven steps of a slot, for slots whose rounds have been sensed.
func (e *Engine) step(slots int64) {
	net := e.network
	for ; slots > 0; slots-- {
		net.Arrive() // 1. Arrivals.

		if e.standing == 0 {
			e.round, e.standing = e.round+1, e.interval
			net.Hear(e.busySets, e.round) // 2 and 3. The PUs advance, and sensing gives its verdict.
			net.Preempt()                 // 4. Preemption.
		}
		e.standing--

		if e.missedRounds>>(e.round&63)&1 != 0 { // 5. Data and contention.
			net.Interfere(e.missedSets[e.round*e.words:][:e.words])
		}
		due, winner := net.Transmit(), -1
		if net.Contend() {
			winner = net.Handshake()
		}
		if due {
			net.Complete() // 6. Completion.
		}
		if winner >= 0 {
			net.SetUp(winner) // 7. Set-up.
		}
	}
}

// sense draws the PUs and verdicts of the coming rounds.
func (e *Engine) sense(rounds int) {
	e.band.Advance(e.presentWords, rounds)
	for c := len(e.presentWords) - 1; c > 0 && e.width > 1; c-- {
		e.presentWords[c] = e.presentWords[c/e.width]
	}
	sums := &e.counts.Verdicts.Internal
	pus, busy := sums.PUs, sums.Busy
	if e.sensesAlone {
		sums.PUs += int64(bitset.Count(e.presentWords))
	} else {
		e.sensor.Sense(e.busyWords, e.presentWords, rounds, &e.counts.Verdicts)
	}
	pus, busy = sums.PUs-pus, sums.Busy-busy
	e.counts.Rounds, e.counts.PUs = e.counts.Rounds+int64(rounds), e.counts.PUs+pus
	if e.firstData == 1 {
		pus, busy = pus-int64(bits.OnesCount64(e.presentWords[0])), busy-int64(bits.OnesCount64(e.busyWords[0]))
	}
	e.counts.DataPUs += pus * e.interval
	e.counts.Internal.DataPUs += pus
	e.counts.Internal.DataBusy += busy
	if e.round = -1; e.network != nil {
		bitset.Transpose(e.busySets, e.busyWords)
		e.listMisses()
	} else if e.machine != nil {
		bitset.Transpose(e.busySets, e.busyWords)
		bitset.Transpose(e.puSets, e.presentWords)
	}
}

func (e *Engine) listMisses() {
	rounds, busy, missed := uint64(0), e.busyWords[:len(e.presentWords)], e.missedWords[:len(e.presentWords)]
	for c, present := range e.presentWords {
		missed[c] = present &^ busy[c]
		rounds |= missed[c]
	}
	if e.missedRounds = rounds; rounds == 0 {
		return
	} else if e.words == 1 && bitset.Vectorised() {
		bitset.Transpose(e.missedSets, missed)
		return
	}
	// Missed PUs are rare, so placing them one by one beats any other transpose.
	clear(e.missedSets)
	for c, word := range missed {
		for ; word != 0; word &= word - 1 {
			e.missedSets[bits.TrailingZeros64(word)*e.words:].Add(c)
		}
	}
}

// exposureAhead counts the data channel slots with a PU that the current round
// has yet to cover.
func (e *Engine) exposureAhead() (slots int64) {
	for c := e.firstData; e.standing > 0 && c < len(e.presentWords); c++ {
		if e.presentWords[c]>>e.round&1 != 0 {
			slots += e.standing
		}
	}
	return slots
}

// SentByNode returns the slots that each node has sent since the start.
func (e *Engine) SentByNode() []int64 {
	if e.machine != nil {
		return e.machine.SentByNode()
	} else if e.network == nil {
		return nil
	}
	return e.network.SentByNode()
}

// Snapshot saves the engine, or restores one made from the same config. It is for package campaign.
func (e *Engine) Snapshot(c *snapshot.Codec) {
	e.band.Snapshot(c)
	e.sensor.Snapshot(c)
	c.Sync(&e.sensed)
	if e.network != nil {
		e.network.Snapshot(c)
		c.Sync(&e.presentWords, &e.missedSets, &e.missedRounds, &e.round, &e.standing)
	} else if e.machine != nil {
		e.machine.Snapshot(c)
		c.Sync(&e.presentWords, &e.puSets, &e.busySets, &e.round, &e.standing)
	}
}
