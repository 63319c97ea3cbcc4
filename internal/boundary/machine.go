// Package boundary is where the estimator and the engines meet. An engine takes a [Setup], runs blocks of slots on
// [Rounds] that were drawn for it, and returns [Counts]. Its [Kind] says which fields and counters it supports.
package boundary

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/snapshot"
	"github.com/osasim/osasim/internal/voting"
)

// A Machine is the nodes of one replica.
type Machine interface {
	// Run goes through slots whose rounds have been drawn, and moves the rounds on.
	Run(r *Rounds, slots int64)
	// Collect returns the counts since the last call: of the network, and then of each class if it has any.
	Collect() []Counts
	SentByNode() []int64
	// Snapshot comes just after Collect.
	Snapshot(*snapshot.Codec)
	// Watch has it tell of every change to a connection. Mark adds to a trace what else the last slot had.
	Watch(func(Change))
	Mark([]Use)
}

// A Conduct has a bit for each thing that a protocol has been seen to do. Only its own declaration can read it.
type Conduct uint64

// A Watched machine keeps the conduct of its protocol.
type Watched interface{ Conduct() Conduct }

// A Jumper can run any number of slots in which the PUs and the verdicts stand still, at a cost per event.
type Jumper interface {
	Hold(pus, busy bitset.Set, slots int64)
}

// A Periodic machine has arrivals that may keep their phases, and can draw those afresh.
type Periodic interface{ RestartArrivals() }

// Counts are a machine's sums over slots.
type Counts struct {
	Of     metrics.Tally
	Delays []int64 // of the timed packets, in the bins of package histogram

	Levels []int64      // slots, by the value of the level that is tallied
	Looks  voting.Tally // the verdicts of nodes that sense alone

	// Extra is what the delivered slots are worth beyond one each, which is their worth after one look at the largest capacity.
	Extra float64

	Own []OwnSums // by own metric of the setup; nil if none was measured

	Inputs  [Inputs]float64
	Backlog float64 // at the end
}

// Add adds the counts of a class, but for its Levels.
func (c *Counts) Add(d *Counts) {
	for i, n := range d.Of {
		c.Of[i] += n
	}
	for i, sum := range d.Inputs {
		c.Inputs[i] += sum
	}
	c.Backlog += d.Backlog
	if c.Own == nil && d.Own != nil {
		c.Own = make([]OwnSums, len(d.Own))
	}
	for i := range d.Own {
		c.Own[i].add(&d.Own[i])
	}
	c.Looks.Add(d.Looks)
	for bin, n := range d.Delays {
		if n > 0 {
			c.Delays = histogram.Add(c.Delays, bin, n)
		}
	}
}

// MaxChannels is the size of the tuned engine's arrays.
const MaxChannels = 4096
