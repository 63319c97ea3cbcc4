package capture

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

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
				return nil, atLine(r.line, "the sweep is over the limit of %d bins; record a narrower band or wider bins", maxBins)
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
		return nil, fmt.Errorf("no bin lies in %s to %s MHz; the capture covers %s to %s MHz, so give a band such as %[3]sMHz:%[4]sMHz",
			units.Format(band[0]), units.Format(band[1]), units.Format(lows[0]/1e6), units.Format(b.segments[lows[len(lows)-1]].high/1e6))
	}
	slices.SortStableFunc(bins, func(x, y bin) int { return cmp.Compare(x.centre, y.centre) })
	return bins, nil
}

var timeName = regexp.MustCompile(`(?i)^(?:t|ts|time|timestamp|datetime|date|epoch|elapsed|index|idx|samples?|slot|row|seconds)` +
	`(?:[ _(\[/]+(s|sec|ms|us|µs|μs)?[)\]]?.*)?$`)

// tableBins lists the columns that hold a channel.
func (b *builder) tableBins(start *preview, header []string) (bins []bin, err error) {
	width := start.rows[0].bins
	if header == nil && numericHeader(start) {
		for _, v := range start.values[:width] {
			header = append(header, units.Format(v))
		}
		b.note("line %d was taken for a header, since its numbers rise and lie outside all the values below", start.rows[0].line)
		start.rows, start.values = start.rows[1:], start.values[width:]
	}
	if err := checkTable(start); err != nil {
		return nil, err
	}
	s := &segment{channel: slices.Repeat([]int32{-1}, width)}
	b.segments[0] = s
	for i := range width {
		values, name := start.column(i), ""
		if header != nil {
			name = header[i]
		}
		m := timeName.FindStringSubmatch(name)
		switch empty := !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }); {
		case width == 1:
		case m != nil && (rising(values, 2) || empty || slices.IsSorted(values) && slices.Max(values) > 1):
			start.setTimes(values, m[1])
			continue
		case len(bins) == 0 && i < width-1 && (rising(values, 8) || values[0] >= 0 && rising(values, 3)):
			start.setTimes(values, "")
			b.note("column %d rises steadily, so it was taken for the time", i+1)
			continue
		case empty && name == "" && i == width-1: // A delimiter ends each line.
			continue
		}
		bins = append(bins, bin{segment: s, index: i, centre: float64(len(bins)) + 0.5, width: 1, name: cmp.Or(name, strconv.Itoa(len(bins)))})
	}
	if len(bins) == 0 {
		return nil, errors.New("the table has no column of levels; give a column per channel")
	}
	return bins, nil
}

func (p *preview) column(i int) (values []float64) {
	for ; i < len(p.values); i += p.rows[0].bins {
		values = append(values, p.values[i])
	}
	return values
}

func rising(values []float64, least int) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) {
			return false
		}
	}
	return len(values) >= least
}

// setTimes takes the timestamps from a column, if its unit is stated or it is Unix time.
func (p *preview) setTimes(values []float64, unit string) {
	switch first := values[0]; {
	case unit == "sec", unit == "" && first > 1e9 && first < 1e10:
		unit = "s"
	case unit == "" && first > 1e12 && first < 1e13:
		unit = "ms"
	}
	if micros, err := units.In(units.Time, "1"+unit); err == nil {
		for i, v := range values {
			p.rows[i].seconds = v * micros / 1e6
		}
	}
}

// numericHeader spots a first row of channel numbers or frequencies.
func numericHeader(start *preview) bool {
	width := start.rows[0].bins
	names := start.values[:width]
	if math.IsNaN(names[0]) { // The blank name of an index.
		names = names[1:]
	}
	if len(start.rows) < 3 || !rising(names, 2) {
		return false
	}
	top := math.Inf(-1)
	for i, v := range start.values[width:] {
		if i%width >= width-len(names) && v > top {
			top = v
		}
	}
	last := names[len(names)-1]
	return names[0] >= 0 && (top <= 1 && last > 1 || top < 0 || names[0] > 10*top)
}

// checkTable refuses two kinds of damage that would still parse as a table.
func checkTable(start *preview) error {
	first := start.values[:start.rows[0].bins]
	for i := 0; i < min(3, len(first)-4); i++ {
		if first[i] >= 1e5 && first[i+1] >= first[i] && first[i+2] > 0 && first[i+2] < first[i] && first[i+3] > 0 {
			return atLine(start.rows[0].line, "this looks like a sweep, but hz_low, hz_high and step do not match its %d levels; "+
				"a spreadsheet may have rounded the frequencies or written decimal commas, so use the original file", len(first)-i-4)
		}
	}
	// -85,3 reads as a negative whole number and a positive one.
	if len(first) < 2 {
		return nil
	}
	whole, part := start.column(len(first)-2), start.column(len(first)-1)
	for i := range whole {
		if !(whole[i] < 0 && part[i] >= 0 && whole[i] == math.Trunc(whole[i]) && part[i] == math.Trunc(part[i])) {
			return nil
		}
	}
	return errDecimalCommas(start.rows[0].line)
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
			return fmt.Errorf("%d bins are over the limit of %d channels; join them with --channels, or choose a --band", len(bins), maxChannels)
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
		return fmt.Errorf("%d bins cannot make %d channels; ask for 1 to %d", len(bins), count, min(len(bins), maxChannels))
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
		return fmt.Errorf("channel %d, from %.10g MHz, holds no bin; choose a band that the capture covers, or fewer channels", c, low+float64(c)*width)
	}
	return nil
}
