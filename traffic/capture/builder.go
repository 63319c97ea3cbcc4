package capture

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/osasim/osasim/internal/units"
)

// A bin is one series of levels: a frequency bin, or a column of a table.
type bin struct {
	Channel
	centre, width float64   // MHz; the width is 0 if the file does not give it
	next          int64     // the first sample that has not been put
	first         []float32 // levels, for the preview
}

// A builder is what the reader of each layout puts its levels into.
type builder struct {
	Capture
	options Options
	clock   clock
	bins    []*bin
	err     error

	previewed int // levels

	located     bool    // the bins have frequencies
	least, most float64 // of all of them, also outside the band

	// The first levels wait here until they have shown the noise floor.
	early       []level
	decided     bool
	strict      bool // the threshold rests on all values being 0 or 1
	percent     bool // the file says that its values are percentages
	knownLevels bool // it says that they are levels

	guesses []guess
}

type level struct {
	bin    *bin
	sample int64
	value  float64
}

const earlyLevels = 1 << 20

func (b *builder) fail(err error) { b.err = cmp.Or(b.err, err) }

// newBin adds a bin whose frequency is not known.
func (b *builder) newBin(name string) *bin {
	if len(b.bins) >= maxBins {
		b.fail(fmt.Errorf("the capture is over the limit of %d bins; record a narrower band or wider bins", maxBins))
		return nil
	}
	b.bins = append(b.bins, &bin{Channel: Channel{Name: name}, centre: float64(len(b.bins)) + 0.5, width: 1})
	return b.bins[len(b.bins)-1]
}

// newBinAt adds a bin at a frequency, or returns nil if that lies outside the band.
func (b *builder) newBinAt(centre, width float64) *bin {
	if !b.located {
		b.located, b.least, b.most = true, centre, centre
	}
	b.least, b.most = min(b.least, centre-width/2), max(b.most, centre+width/2)
	if band := b.options.Band; band[1] > 0 && (centre < band[0] || centre >= band[1]) {
		return nil
	}
	made := b.newBin("")
	if made != nil {
		made.centre, made.width = centre, width
	}
	return made
}

// put takes a level, which is NaN if unknown. The samples of a bin come in order, and any that
// are passed over are unknown. Of two levels for one sample, a busy one counts.
func (b *builder) put(to *bin, sample int64, v float64) {
	if to == nil {
		return
	}
	if !b.decided {
		b.early = append(b.early, level{to, sample, v})
		if len(b.early) == earlyLevels {
			b.decide()
		}
		return
	}
	if sample > to.next {
		fill(&to.Unknown, to.next, sample, true)
	}
	to.next = sample + 1
	if sample < previewSamples {
		b.preview(to, sample, v)
	}
	switch {
	case math.IsNaN(v):
		mark(&to.Unknown, sample)
	case b.strict && v != 0 && v != 1:
		b.fail(fmt.Errorf("%g follows values that were all 0 or 1; give a threshold", v))
	case v > b.Threshold != b.options.BusyBelow:
		mark(&to.Busy, sample)
	}
}

func (b *builder) decide() {
	b.decided = true
	b.fail(b.setThreshold())
	for _, l := range b.early {
		b.put(l.bin, l.sample, l.value)
	}
	b.early = nil
}

func (b *builder) finish() (*Capture, error) {
	switch {
	case b.err != nil:
		return nil, b.err
	case b.options.Band[1] > 0 && !b.located:
		return nil, errors.New("the file gives no frequencies to choose a band from; leave the band out, " +
			"or give --columns")
	case len(b.bins) == 0 && b.located:
		return nil, fmt.Errorf("no bin lies in %s to %s MHz; the capture covers %.10g to %.10g MHz, "+
			"so give a band such as %.10[3]gMHz:%.10[4]gMHz",
			units.Format(b.options.Band[0]), units.Format(b.options.Band[1]), b.least, b.most)
	case len(b.bins) == 0:
		return nil, b.errNoLevels()
	}
	if !b.decided {
		b.decide()
	}
	for _, bin := range b.bins {
		b.Samples = max(b.Samples, bin.next)
	}
	if b.Samples < 2 && b.located {
		return nil, errSingleTrace
	} else if b.Samples < 2 {
		return nil, errors.New("the file has one sample, so it has no time axis; if its row is a channel over time, " +
			"give --layout transposed. A single trace over frequency cannot be used")
	}
	b.clock.finish(&b.Capture)
	if b.clock.uneven && b.options.SampleTime == 0 {
		b.warn("the rows come at very uneven times, so this may be a log of packets or events, and not of samples. " +
			"If they are busy periods, give --layout events; if they are samples, give --sample-time")
	}
	b.SampleTime = cmp.Or(b.options.SampleTime, b.SampleTime)
	b.fail(b.makeChannels())
	if b.err != nil {
		return nil, b.err
	}
	if b.Reading.Layout != Events {
		b.Stated.Threshold = new(b.Threshold)
	}
	b.warnOfGuesses()
	var unknown int64
	for i := range b.Channels {
		b.dropShortRuns(i, int64(b.options.MinPeriod))
		unknown += count(b.Channels[i].Unknown)
	}
	if all := b.Samples * int64(len(b.Channels)); unknown > 0 {
		b.note("%d of %d samples (%.3g%%) are unknown", unknown, all, 100*float64(unknown)/float64(all))
	}
	return new(b.Capture), nil
}

func (b *builder) errNoLevels() error {
	said := b.Reading.Columns
	return fmt.Errorf("no column holds levels: %s. Write them as plain numbers, or name them with --columns",
		strings.Join(said[max(0, len(said)-4):], "; "))
}

var errSingleTrace = errors.New("this is a single trace of level against frequency, so it has no time axis; " +
	"record many sweeps, each with its time")

// dropShortRuns takes each run below the least length for a detector error, and gives it the state before it.
func (c *Capture) dropShortRuns(channel int, least int64) {
	if least < 2 {
		return
	}
	ch, at, standing := &c.Channels[channel], int64(0), Unknown
	for state, length := range c.Runs(channel) {
		switch {
		case length == 0 || length >= least:
			standing = state
		case state != Unknown && standing != Unknown && state != standing:
			fill(&ch.Busy, at, at+length, standing == Busy) // Runs has already read past these.
		}
		at += length
	}
}
