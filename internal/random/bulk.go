package random

import "github.com/osasim/osasim/internal/snapshot"

// A Bulk tosses a coin for many words at once.
type Bulk struct{ stream *Stream }

// NewBulk returns one that draws from the stream.
func NewBulk(s *Stream) *Bulk { return &Bulk{s} }

// Toss fills the words with independent tosses.
func (b *Bulk) Toss(c *Coin, words []uint64) {
	for i := range words {
		words[i] = c.Toss(b.stream)
	}
}

// Snapshot saves or restores it. The stream is its owner's to save.
func (b *Bulk) Snapshot(*snapshot.Codec) {}
