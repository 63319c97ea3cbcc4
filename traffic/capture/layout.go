package capture

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

// A segment is one of the rows that make up a sweep. A table has one.
type segment struct {
	high    float64
	channel []int32 // of each bin, or −1 to leave it out
	sample  int64   // the last that included this segment, counted from 1
}

// A bin is a column of a segment, at its place in the spectrum.
type bin struct {
	segment       *segment
	index         int
	centre, width float64 // MHz
	name          string
}

// sweepBins lists the bins of the rows in the preview, by frequency.
func (b *builder) sweepBins(start *preview, band [2]float64) (bins []bin, err error) {
	total := 0
	for _, r := range start.rows {
		if b.segments[r.low] == nil {
			b.segments[r.low] = &segment{high: r.high, channel: slices.Repeat([]int32{-1}, r.bins)}
			if total += r.bins; total > maxBins {
				return nil, textio.AtLine(r.line,
					"the sweep is over the limit of %d bins; record a narrower band or wider bins", maxBins)
			}
		}
	}
	lows := slices.Sorted(maps.Keys(b.segments))
	for _, low := range lows {
		s := b.segments[low]
		width := (s.high - low) / float64(len(s.channel))
		for i := range s.channel {
			centre := (low + (float64(i)+0.5)*width) / 1e6
			if band[1] == 0 || centre >= band[0] && centre < band[1] {
				bins = append(bins, bin{segment: s, index: i, centre: centre, width: width / 1e6})
			}
		}
	}
	if len(bins) == 0 {
		return nil, fmt.Errorf("no bin lies in %s to %s MHz; the capture covers %s to %s MHz, "+
			"so give a band such as %[3]sMHz:%[4]sMHz",
			units.Format(band[0]), units.Format(band[1]), units.Format(lows[0]/1e6),
			units.Format(b.segments[lows[len(lows)-1]].high/1e6))
	}
	slices.SortStableFunc(bins, func(x, y bin) int { return cmp.Compare(x.centre, y.centre) })
	return bins, nil
}

// assign gives each bin its channel, and names the channels.
func (b *builder) assign(bins []bin, o Options, sweep bool) error {
	count := o.Channels
	if count == 0 || o.AtMost && (!sweep || count >= len(bins)) {
		if o.AtMost && count < len(bins) {
			b.note("only the first %d of %d columns are used", count, len(bins))
			bins = bins[:count]
		}
		if len(bins) > maxChannels {
			return fmt.Errorf("%d bins are over the limit of %d channels; join them with --channels, "+
				"or choose a --band", len(bins), maxChannels)
		}
		b.Channels = make([]Channel, len(bins))
		for i, bin := range bins {
			bin.segment.channel[bin.index] = int32(i)
			if b.Channels[i].Name = bin.name; sweep {
				b.Channels[i].Name = fmt.Sprintf("%.10g MHz", bin.centre)
			}
		}
		return nil
	}
	if count < 1 || count > min(len(bins), maxChannels) {
		return fmt.Errorf("%d bins cannot make %d channels; ask for 1 to %d", len(bins), count,
			min(len(bins), maxChannels))
	}
	last := bins[len(bins)-1]
	low, high := bins[0].centre-bins[0].width/2, last.centre+last.width/2
	if o.Band[1] > 0 {
		low, high = o.Band[0], o.Band[1]
	}
	width := (high - low) / float64(count)
	b.Channels = make([]Channel, count)
	for _, bin := range bins {
		c := max(0, min(int((bin.centre-low)/width), count-1))
		bin.segment.channel[bin.index] = int32(c)
		if b.Channels[c].Name == "" {
			if b.Channels[c].Name = "from " + bin.name; sweep {
				b.Channels[c].Name = fmt.Sprintf("%.10g MHz", low+(float64(c)+0.5)*width)
			}
		}
	}
	if c := slices.IndexFunc(b.Channels, func(c Channel) bool { return c.Name == "" }); c >= 0 {
		return fmt.Errorf("channel %d, from %.10g MHz, holds no bin; choose a band that the capture covers, "+
			"or fewer channels", c, low+float64(c)*width)
	}
	return nil
}
