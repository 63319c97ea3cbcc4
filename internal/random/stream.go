// Package random is the source of every random number in osasim.
//
// It is the only importer of golang.org/x/exp/rand. Nothing here is safe for
// concurrent use: each replica owns its streams.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/bits"

	"golang.org/x/exp/rand" //nolint:staticcheck // Pinned on purpose: published digits depend on this generator.

	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/snapshot"
)

// A Stream is a 128-bit PCG generator.
type Stream struct {
	pcg rand.PCGSource
	_   pad.Line
}

// New returns the stream that seed and purpose name.
func New(seed, purpose string) *Stream {
	// PCGSource.Seed would copy one word into both halves of the state.
	sum := sha256.Sum256([]byte(seed + "\x00" + purpose))
	s := new(Stream)
	_ = s.pcg.UnmarshalBinary(sum[:16]) // It fails only on fewer than 16 bytes.
	return s
}

// Seeded returns the stream that a drawn word and a number name.
func Seeded(word uint64, number byte) *Stream {
	return New(string(binary.LittleEndian.AppendUint64(nil, word)), string(number))
}

// Uint64 returns 64 fair bits.
func (s *Stream) Uint64() uint64 { return s.pcg.Uint64() }

// Float64 is uniform on the open interval (0, 1).
func (s *Stream) Float64() float64 { return (float64(int64(s.pcg.Uint64()>>12)) + 0.5) / (1 << 52) }

// Below is exactly uniform on 0 to n−1, by Lemire's multiply-and-reject method.
func (s *Stream) Below(n int) int {
	for bound := uint64(n); ; {
		hi, lo := bits.Mul64(s.pcg.Uint64(), bound)
		if lo >= bound || lo >= -bound%bound {
			return int(hi)
		}
	}
}

// Snapshot saves or restores the position in the stream.
func (s *Stream) Snapshot(c *snapshot.Codec) { c.Sync(&s.pcg) }
