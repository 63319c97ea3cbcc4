// Package sim is the slot engine: one replica of a secondary network, advanced
// slot by slot.
//
// Most programs want package campaign, which builds engines from a scenario, runs
// them to a precision and gives confidence intervals.
package sim

import (
	"cmp"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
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

	Internal boundary.Engine // for package campaign
}

// Counts are sums over the slots of one call of Run.
type Counts struct {
	nodes.Counts
	nodes.Verdicts
	Slots, Rounds int64
	PUs           int64 // channels with a PU, summed over rounds
	DataPUs       int64 // data channels with a PU, summed over slots

	Internal boundary.EngineCounts // for package campaign
}

// An Engine is one replica. It is not safe for concurrent use.
type Engine struct {
	width       int // channels per PU
	tracer      *tracer
	firstData   int // 1 when channel 0 is the control channel
	band        *traffic.Band
	pus         []traffic.Model // one for each PU, which may be wider than a channel
	sensor      *nodes.Sensor
	machine     boundary.Machine // nil for the sensing layer alone
	network     *nodes.Network   // behind the machine, if the config has a MAC
	readsMisses bool
	jumps       *jumps // nil if the engine goes through every slot
	counts      Counts
	sensesAlone bool // each node does, and there is no shared verdict

	drawn  boundary.Rounds // PUs and sensing do not depend on what the MAC does, so they are drawn ahead.
	ahead  int64           // slots that step has drawn and not yet used
	onsets onsets
	_      pad.Line
}

// New returns an engine with no connections and with its PUs in equilibrium.
// The same config, seed and calls of Run give the same counts.
func New(c Config, seed string) *Engine {
	channels := len(c.PUs)
	e := &Engine{
		width: max(1, c.Internal.Width), sensor: nodes.NewSensor(channels, c.Nodes, c.Sensing, seed),
		drawn: boundary.Rounds{
			Interval: max(1, c.Interval), Words: bitset.Words(channels), Present: pad.Make[uint64](channels),
			Busy: pad.Make[uint64](channels), Missed: pad.Make[uint64](channels),
		},
	}
	for first := 0; first < channels; first += e.width {
		e.pus = append(e.pus, c.PUs[first])
	}
	e.RestartPUs(cmp.Or(c.Internal.PUs, seed))
	e.startNodes(&c, seed)
	return e
}

// Run simulates that many more slots.
func (e *Engine) Run(slots int64) Counts {
	// A round's PUs are counted for its whole interval when it is sensed. The
	// part that lies beyond this call is handed on to the next.
	e.counts = Counts{Slots: slots, DataPUs: e.exposureAhead()}
	e.counts.Internal.StillBusy[0] = e.band.Internal.StillBusy(0)
	if e.jumps != nil && e.tracer == nil {
		e.jump(slots)
		slots = 0
	}
	for slots > 0 {
		covered := min(slots, e.drawn.Standing)
		if covered == 0 {
			rounds := min(64, (slots+e.drawn.Interval-1)/e.drawn.Interval)
			e.sense(int(rounds))
			covered = min(slots, rounds*e.drawn.Interval)
		}
		switch {
		case e.tracer != nil:
			e.stepInView(covered)
		case e.machine != nil:
			e.machine.Run(&e.drawn, covered)
		}
		slots -= covered
	}
	if e.network != nil {
		e.counts.Counts = e.network.Collect()
	} else if e.machine != nil {
		e.counts.Internal.Machine = e.machine.Collect()
	}
	e.counts.DataPUs -= e.exposureAhead()
	e.counts.Internal.StillBusy[1] = e.band.Internal.StillBusy(0)
	return e.counts
}

// RestartPUs draws the PUs afresh, in equilibrium, from the next sensing round on. The nodes keep their state.
func (e *Engine) RestartPUs(seed string) {
	e.band = traffic.NewBand(e.pus, seed)
	clear(e.onsets.wasIdle)
	if e.jumps != nil {
		e.jumps.left = 0
	}
}

// sense draws the PUs and verdicts of the coming rounds.
func (e *Engine) sense(rounds int) {
	e.band.Advance(e.drawn.Present, rounds)
	for c := len(e.drawn.Present) - 1; c > 0 && e.width > 1; c-- {
		e.drawn.Present[c] = e.drawn.Present[c/e.width]
	}
	sums := &e.counts.Verdicts.Internal
	pus, busy := sums.PUs, sums.Busy
	if e.sensesAlone {
		sums.PUs += int64(bitset.Count(e.drawn.Present))
	} else {
		e.sensor.Sense(e.drawn.Busy, e.drawn.Present, rounds, &e.counts.Verdicts)
	}
	pus, busy = sums.PUs-pus, sums.Busy-busy
	e.counts.Rounds, e.counts.PUs = e.counts.Rounds+int64(rounds), e.counts.PUs+pus
	e.counts.Internal.ControlPUs += int64(bits.OnesCount64(e.drawn.Present[0]))
	if e.firstData == 1 {
		pus, busy = pus-int64(bits.OnesCount64(e.drawn.Present[0])), busy-int64(bits.OnesCount64(e.drawn.Busy[0]))
	}
	e.counts.DataPUs += pus * e.drawn.Interval
	e.counts.Internal.DataPUs += pus
	e.counts.Internal.DataBusy += busy
	e.drawn.Round = -1
	if e.readsMisses {
		bitset.Transpose(e.drawn.BusySets, e.drawn.Busy)
		e.listMisses()
	} else if e.machine != nil {
		bitset.Transpose(e.drawn.BusySets, e.drawn.Busy)
		bitset.Transpose(e.drawn.PUSets, e.drawn.Present)
	}
	e.listOnsets(rounds)
}

func (e *Engine) listMisses() {
	rounds, busy, missed := uint64(0), e.drawn.Busy[:len(e.drawn.Present)], e.drawn.Missed[:len(e.drawn.Present)]
	for c, present := range e.drawn.Present {
		missed[c] = present &^ busy[c]
		rounds |= missed[c]
	}
	e.drawn.AnyMissed = rounds
	if rounds == 0 {
		return
	} else if e.drawn.Words == 1 && bitset.Vectorised() {
		bitset.Transpose(e.drawn.MissedSets, missed)
		return
	}
	// Missed PUs are rare, so placing them one by one beats any other transpose.
	clear(e.drawn.MissedSets)
	for c, word := range missed {
		for ; word != 0; word &= word - 1 {
			e.drawn.MissedSets[bits.TrailingZeros64(word)*e.drawn.Words:].Add(c)
		}
	}
}

// exposureAhead counts the data channel slots with a PU that the current round
// has yet to cover.
func (e *Engine) exposureAhead() (slots int64) {
	for c := e.firstData; e.drawn.Standing > 0 && c < len(e.drawn.Present); c++ {
		if e.drawn.Present[c]>>e.drawn.Round&1 != 0 {
			slots += e.drawn.Standing
		}
	}
	return slots
}

// SentByNode returns the slots that each node has sent since the start.
func (e *Engine) SentByNode() []int64 {
	if e.machine == nil {
		return nil
	}
	return e.machine.SentByNode()
}

// Snapshot saves the engine, or restores one made from the same config. It is for package campaign.
func (e *Engine) Snapshot(c *snapshot.Codec) {
	e.band.Snapshot(c)
	e.sensor.Snapshot(c)
	if e.machine != nil {
		e.machine.Snapshot(c)
		d := &e.drawn
		c.Sync(&d.Present, &d.BusySets, &d.PUSets, &d.MissedSets, &d.AnyMissed, &d.Round, &d.Standing, &e.onsets.wasIdle)
	}
	if j := e.jumps; j != nil {
		c.Sync(&j.pus, &j.channels, &j.present, &j.left)
	}
}
