package boundary

import "github.com/osasim/osasim/internal/bitset"

// Rounds are up to 64 sensing rounds that have been drawn ahead: as a word for each channel, with a bit for each round,
// and as a set of channels for each round.
type Rounds struct {
	Present, Busy, Missed []uint64
	// An engine gets either PUSets or MissedSets: see [Kind].
	BusySets, PUSets, MissedSets bitset.Set
	AnyMissed                    uint64 // the rounds in which a PU went unseen on some channel

	Words    int   // in a set of channels
	Round    int   // the current one
	Interval int64 // slots to a round
	Standing int64 // slots for which its verdict still stands

	// Onsets, if set, are the rounds in which a busy period begins, by channel. OnBusyPeriod is told of each that begins
	// on a held channel, or on the control channel.
	Onsets       []uint64
	AnyOnset     uint64
	AfterIdle    []uint64 // by channel, the rounds that follow one without a PU
	Odds         Odds
	OnBusyPeriod func(channel int, held Holdup)
	// OnOffer, if set, is told of each PU that a new connection could have been put on. See [Engine].
	OnOffer func(channel int, held Holdup, surprise float64)
}

// Odds are the chances of the draws that hold up packets. One that is 0 is not known, or not wanted.
type Odds struct {
	// DataOnset is by channel: that a busy period begins after a round without a PU. It may be nil.
	DataOnset []float64
	// These are for the control channel: the same, and that a PU is missed.
	ControlOnset, ControlMiss float64
}

// A Holdup is what a busy period meets in one class, as it begins.
type Holdup struct {
	Class   int
	Packets int64   // in the queues that it blocks
	Load    float64 // that comes to the queues of a paused connection, in any one unit
	Unsent  int64   // slots of the connection that it pauses; 0 on the control channel
}

// Next moves on by a slot. It returns the channels with a PU and those declared busy, and whether a round has begun.
func (r *Rounds) Next() (pus, busy bitset.Set, newRound bool) {
	newRound = r.Standing == 0
	if newRound {
		r.Round++
		r.Standing = r.Interval
	}
	r.Standing--
	at := r.Round * r.Words
	return r.PUSets[at : at+r.Words], r.BusySets[at : at+r.Words], newRound
}
