// Package capture reads spectrum measurements, and turns them into busy and idle
// samples per channel.
//
// It reads the output of rtl_power, rx_power, soapy_power and hackrf_sweep, and
// plain tables with a row per instant and a column per channel. It reads in one
// pass, and keeps one or two bits of each channel's sample.
package capture

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/bits"
	"os"

	"github.com/osasim/osasim/internal/textio"
)

// Options say how to turn values into channel states. The zero value suits most files.
type Options struct {
	// Threshold is the level above which a value is busy. Nil estimates one from
	// the noise floor.
	Threshold *float64
	// Band keeps only the bins between two frequencies, in MHz. Zero keeps all.
	Band [2]float64
	// Channels joins the bins into that many channels of equal width. A channel is
	// busy when any of its bins is. Zero makes each bin a channel.
	Channels int
	// AtMost makes Channels a limit: a sweep with fewer bins keeps them all, and a
	// table keeps its columns apart.
	AtMost bool
}

// A Capture is a measurement.
type Capture struct {
	Channels   []Channel
	Samples    int64   // per channel
	Threshold  float64 // the one used
	SampleTime float64 // µs between samples by the file's timestamps, or 0 if it has none
	Digest     string  // SHA-256 of the file
	Notes      []string
}

// A Channel holds sample i in bit i%64 of word i/64. Missing words are zero.
type Channel struct {
	Name          string
	Busy, Unknown []uint64
}

// A State is what one sample says of a channel.
type State uint8

// The states, in the order in which the bins of a channel outweigh each other.
const (
	Idle State = iota
	Unknown
	Busy
)

// Runs yields the stretches of equal samples in a channel, with their lengths.
func (c *Capture) Runs(channel int) iter.Seq2[State, int64] {
	ch := &c.Channels[channel]
	word := func(set []uint64, i int64) uint64 {
		if i>>6 < int64(len(set)) {
			return set[i>>6] >> (i & 63)
		}
		return 0
	}
	return func(yield func(State, int64) bool) {
		var state State
		var length int64
		for i := int64(0); i < c.Samples; {
			busy, unknown := word(ch.Busy, i), word(ch.Unknown, i)
			next := State(busy&1)*Busy + State(unknown&1)*Unknown
			if next != state && length > 0 {
				if !yield(state, length) {
					return
				}
				length = 0
			}
			changes := (busy ^ -(busy & 1)) | (unknown ^ -(unknown & 1))
			same := min(int64(bits.TrailingZeros64(changes)), 64-i&63, c.Samples-i)
			state, length, i = next, length+same, i+same
		}
		yield(state, length)
	}
}

// Read reads the capture in a file.
func Read(path string, o Options) (*Capture, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	c, err := read(f, o)
	if located, ok := errors.AsType[*textio.LineError](err); ok {
		return nil, fmt.Errorf("%s:%d: %w", path, located.Line, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func read(r io.Reader, o Options) (*Capture, error) {
	digest := sha256.New()
	text, err := textio.NewReader(io.TeeReader(r, digest))
	if err != nil {
		return nil, err
	}
	rows := newRowReader(text)
	// The start of the file shows its layout and its noise floor.
	var start preview
	for !start.full() && rows.next() {
		start.add(&rows.row)
	}
	if rows.err != nil {
		return nil, rows.err
	}
	b, err := newBuilder(rows, &start, o)
	if err != nil {
		return nil, err
	}
	for row := range start.all() {
		if err := b.add(row); err != nil {
			return nil, err
		}
	}
	start = preview{}
	for rows.timed = false; rows.next(); {
		if err := b.add(&rows.row); err != nil {
			return nil, err
		}
	}
	if rows.err != nil {
		return nil, rows.err
	}
	c := b.finish()
	c.Notes, c.Digest = append(rows.notes, c.Notes...), hex.EncodeToString(digest.Sum(nil))
	return c, nil
}

// A preview holds the first rows.
type preview struct {
	rows   []rowHead
	values []float64
}

const previewValues, previewRows = 3 << 20, 1 << 18

func (p *preview) full() bool { return len(p.values) >= previewValues || len(p.rows) >= previewRows }

func (p *preview) add(r *row) {
	p.rows, p.values = append(p.rows, r.rowHead), append(p.values, r.values...)
}

func (p *preview) all() iter.Seq[*row] {
	return func(yield func(*row) bool) {
		var r row
		rest := p.values
		for _, r.rowHead = range p.rows {
			if r.values, rest = rest[:r.bins], rest[r.bins:]; !yield(&r) {
				return
			}
		}
	}
}
