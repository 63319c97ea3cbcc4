package policy

import (
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/snapshot"
)

// ages count the rounds in a row in which each channel was declared free.
type ages struct{ bitset.Counters }

func (a *ages) Hear(free Channels)         { a.Tick(bitset.Set(free)) }
func (a *ages) Snapshot(c *snapshot.Codec) { c.Sync(&a.Digits) }

// longestIdle suits heavy tails, where a channel that has been free for long stays free for longer.
type longestIdle struct{ ages }

func newLongestIdle(n Network) Policy { return &longestIdle{ages{bitset.NewCounters(n.Channels)}} }

func (p *longestIdle) Narrow(candidates Channels) { p.KeepMost(bitset.Set(candidates)) }

// shortestIdle suits regular PUs, where a channel that has just come free has its whole period ahead.
type shortestIdle struct{ ages }

func newShortestIdle(n Network) Policy { return &shortestIdle{ages{bitset.NewCounters(n.Channels)}} }

func (p *shortestIdle) Narrow(candidates Channels) { p.KeepLeast(bitset.Set(candidates)) }
