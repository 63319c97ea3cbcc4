// Package policy holds the rules by which a connection is given its channel, and lets a program add its own.
//
// A policy sees the verdicts of sensing, and never the PUs or their laws.
package policy

import (
	"math"
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/registry"
)

// A Policy chooses the channels of one replica.
type Policy interface {
	// Hear gets the channels declared free, in every sensing round. It must not keep or change the set.
	Hear(free Channels)
	// Narrow removes all but the best of the candidates, which are unheld and declared free. One of those left is drawn
	// uniformly. The order of preference must stay the same until the next Hear.
	Narrow(candidates Channels)
}

// A Network is what a policy is told at the start.
type Network struct {
	Channels int
	History  int     // mac.history: the rounds to remember. The warm-up lasts at least that long.
	Packet   float64 // the mean length of a packet, in rounds
	Pauses   bool    // a preempted connection may wait for its channel
}

// Channels is a set, with bit c%64 of word c/64 for channel c.
type Channels []uint64

// Has reports whether a channel is in the set.
func (s Channels) Has(channel int) bool { return bitset.Set(s).Has(channel) }

// KeepBest removes all but the channels with the highest score.
func (s Channels) KeepBest(score func(channel int) float64) {
	best := math.Inf(-1)
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			switch v := score(w<<6 + bits.TrailingZeros64(word)); {
			case v > best:
				clear(s[:w])
				best, s[w] = v, word
			case v != best:
				s[w] &^= word & -word
			}
		}
	}
}

// Register makes a policy a value of mac.channel_choice. start is called for each replica, from any goroutine.
// It panics if the name is taken, or is not made of small letters, digits and hyphens.
//
// A long point can resume halfway if the policy has a method State() []any, which lists pointers to all that it
// remembers.
func Register(name string, start func(Network) Policy) {
	declare(name, declaration{Policy: registry.Policy{Registered: true, WarmUp: 1, Memory: 0.5}, start: start})
}

// Lookup returns what starts the policy of that name, built in or registered, or else nil.
func Lookup(name string) func(Network) Policy {
	if d := declared.Get(name); d != nil {
		return d.start
	}
	return nil
}
