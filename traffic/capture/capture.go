// Package capture reads spectrum measurements, and turns them into busy and idle
// samples per channel.
//
// It reads the sweeps of rtl_power and its kin, and text tables and NumPy arrays in
// each [Layout]. It first recognises the layout and the role of each column, which
// [Capture.Describe] tells and [Options] can override. What a tool's format, the headings
// or the options do not settle is a guess, and gets a warning. Then it reads in one pass,
// and keeps one or two bits of each sample.
package capture

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/bits"
	"os"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/preview"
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
	// AtMost makes Channels a limit: a spectrum with fewer bins keeps them all, and a
	// file that gives no frequencies keeps its channels apart.
	AtMost bool

	Layout Layout
	// BusyBelow makes the values above the threshold idle, and the others busy.
	BusyBelow bool
	// Columns lists those that hold levels, with commas between: names, numbers from 1,
	// or ranges such as 4-7. TimeColumn is one such name or number.
	Columns, TimeColumn string
	Header              Header
	// MinPeriod takes any run of fewer samples for a detector error.
	MinPeriod int
	// SampleTime, in µs, replaces what the file says. Events are sampled at it.
	SampleTime float64
}

// A Capture is a measurement.
type Capture struct {
	Channels   []Channel
	Samples    int64   // per channel
	Threshold  float64 // the one used
	SampleTime float64 // µs between samples by the file's timestamps, or 0 if it has none
	Digest     string  // SHA-256 of the file
	Reading    Reading
	// Stated are options that give this reading, with nothing left to guess.
	Stated   Options
	Notes    []string
	Warnings []string // why the result may be wrong, each with its remedy
	// Marginal is the share of the first levels that lie within noise of the threshold.
	Marginal float64
	// Internal is for the program, which draws it.
	Internal preview.Preview

	below bool
	cuts  []uint64 // the samples that do not follow on from the one before
}

func (c *Capture) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

func (c *Capture) warn(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}

func (c *Capture) noteCutLine(line int64) {
	c.note("line %d, the last, is cut short and was left out", line)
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

// Runs yields the stretches of equal samples in a channel, with their lengths. Where the
// record is cut, as by a pause, it yields an Unknown stretch of length 0.
func (c *Capture) Runs(channel int) iter.Seq2[State, int64] {
	ch := &c.Channels[channel]
	return func(yield func(State, int64) bool) {
		var state State
		var start int64
		var lastBusy, lastUnknown uint64
		for w := int64(0); w<<6 < c.Samples; w++ {
			busy, unknown, cuts := wordOf(ch.Busy, w), wordOf(ch.Unknown, w), wordOf(c.cuts, w)
			changes := (busy ^ (busy<<1 | lastBusy)) | (unknown ^ (unknown<<1 | lastUnknown)) | cuts
			for changes &= bitset.Low(int(min(64, c.Samples-w<<6))); changes != 0; changes &= changes - 1 {
				bit := bits.TrailingZeros64(changes)
				at := w<<6 + int64(bit)
				if at > start && !yield(state, at-start) || cuts>>bit&1 != 0 && !yield(Unknown, 0) {
					return
				}
				state, start = State(busy>>bit&1)*Busy+State(unknown>>bit&1)*Unknown, at
			}
			lastBusy, lastUnknown = busy>>63, unknown>>63
		}
		yield(state, c.Samples-start)
	}
}

// Read reads the capture in a file.
func Read(path string, o Options) (*Capture, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if err := refuseByName(path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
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
	file := io.TeeReader(r, digest)
	text, err := textio.NewReader(file)
	if err != nil {
		return nil, err
	}
	b, in := &builder{options: o, Capture: Capture{Stated: o, below: o.BusyBelow}}, bufio.NewReaderSize(text, 1<<16)
	if head, _ := in.Peek(512); bytes.HasPrefix(head, []byte(npyMagic)) { // A failure shows again on the first read.
		var g *grid
		if g, err = newNPYGrid(in, b); err == nil {
			err = readGrid(g, b)
		}
	} else if err = refuseByContent(head); err == nil {
		err = readText(newLineReader(in), b)
	}
	if err != nil {
		return nil, err
	}
	c, err := b.finish()
	if err == nil {
		_, err = io.Copy(io.Discard, file) // The digest is that of the whole file.
		c.Digest = hex.EncodeToString(digest.Sum(nil))
	}
	return c, err
}

func readText(lines *lineReader, b *builder) (err error) {
	if lines.err != nil {
		return lines.err
	}
	delimiter := commonDelimiter(lines.head)
	if sweeps := recogniseSweeps(lines, delimiter); sweeps != nil {
		sweeps.builder, b.knownLevels = b, true
		err = sweeps.read()
	} else {
		var g *grid
		if g, err = newTextGrid(lines, delimiter, b); err == nil {
			err = readGrid(g, b)
		}
	}
	if lines.endsEarly() {
		b.note("the compressed file ends early; it was read as far as it goes")
	}
	return cmp.Or(err, lines.err)
}
