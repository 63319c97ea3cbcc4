package capture

import (
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/units"
)

// A clock follows the timestamps of the samples. It finds their typical spacing, and
// the pauses and steps at which the record is cut.
type clock struct {
	unit   float64 // µs in a unit of the stamps, or 0 if that is not known
	early  []stamp // until there are enough to tell a pause from a usual gap
	limit  float64 // the longest usual gap; 0 until then
	uneven bool    // no one gap is the usual one

	last          stamp
	span, samples float64 // between stamps that no cut parts
	cuts          []uint64
	pauses, steps int64
	longest       float64
}

type stamp struct {
	sample int64
	time   float64
}

const earlyStamps = 4096

// stamp takes the time of a sample, which may be NaN.
func (c *clock) stamp(sample int64, time float64) {
	switch {
	case math.IsNaN(time):
	case c.limit > 0:
		c.follow(stamp{sample, time})
	default:
		c.early = append(c.early, stamp{sample, time})
		if len(c.early)%earlyStamps == 0 {
			c.settle()
		}
	}
}

func (c *clock) settle() {
	var gaps []float64
	for i := 1; i < len(c.early); i++ {
		// Recorders repeat their stamps, so only the gaps that are seen tell anything.
		if a, b := c.early[i-1], c.early[i]; b.time > a.time && b.sample > a.sample {
			gaps = append(gaps, (b.time-a.time)/float64(b.sample-a.sample))
		}
	}
	if len(gaps) == 0 {
		c.early = c.early[:min(len(c.early), 1)]
		return
	}
	slices.Sort(gaps)
	median := gaps[(len(gaps)-1)/2]
	c.uneven = len(gaps) >= 2*fewRows && gaps[len(gaps)*85/100] > 4*gaps[len(gaps)*15/100]
	// Among even stamps, one lost sample shows.
	c.limit = 4 * median
	if gaps[len(gaps)/10] > 0.9*median && gaps[(len(gaps)-1)*9/10] < 1.1*median {
		c.limit = 1.6 * median
	}
	c.last = c.early[0]
	for _, s := range c.early[1:] {
		c.follow(s)
	}
	c.early = nil
}

func (c *clock) follow(s stamp) {
	gap, samples := s.time-c.last.time, float64(s.sample-c.last.sample)
	c.last = s
	switch {
	case samples <= 0: // Another channel begins.
	case gap > c.limit*samples:
		c.pauses, c.longest = c.pauses+1, max(c.longest, gap)
		mark(&c.cuts, s.sample)
	case gap < -c.limit/2:
		c.steps++
		mark(&c.cuts, s.sample)
	default:
		c.span, c.samples = c.span+gap, c.samples+samples
	}
}

// finish gives the capture its sample time.
func (c *clock) finish(to *Capture) {
	if c.limit == 0 {
		c.settle()
	}
	if float64(c.steps) > c.samples {
		to.note("the timestamps run backwards, so they were not used")
		return
	}
	to.cuts = union(to.cuts, c.cuts)
	if c.pauses+c.steps > 0 {
		longest := ""
		if c.unit > 0 && c.pauses > 0 {
			longest = fmt.Sprintf(" (the longest of %.3g s)", c.longest*c.unit/1e6)
		}
		to.note("the timestamps have %d pauses%s and %d steps back; the periods that they cut are censored, "+
			"and a replay leaves the pauses out", c.pauses, longest, c.steps)
	}
	// Six digits are more than any stamp holds, and hide the rounding of Unix times.
	if micros := c.span / c.samples * c.unit; micros > 0 && !math.IsInf(micros, 0) {
		to.SampleTime = units.Round(micros, 6)
	}
}
