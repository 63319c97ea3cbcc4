package capture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// makeChannels gives each bin a channel of its own, or joins them.
func (b *builder) makeChannels() error {
	for _, bin := range b.bins {
		fill(&bin.Unknown, bin.next, b.Samples, true)
	}
	if b.located {
		slices.SortStableFunc(b.bins, func(x, y *bin) int { return cmp.Compare(x.centre, y.centre) })
	}
	bins, o := b.bins, b.options
	// A replay joins the bins of a spectrum to fit its network, but keeps apart a few frequencies with gaps between.
	fits := o.AtMost && b.located && o.Channels > 0 && o.Channels < len(bins) &&
		(b.Reading.Layout == Sweeps || !slices.ContainsFunc(b.groupBins(o.Channels).members,
			func(m []*bin) bool { return m == nil }))
	if fits && b.Reading.Layout != Sweeps {
		b.note("the %d frequencies are joined into %d channels of equal width", len(bins), o.Channels)
	}
	if fits || o.Channels != 0 && !o.AtMost {
		return b.joinBins(o.Channels)
	}
	if o.AtMost && o.Channels > 0 && o.Channels < len(bins) {
		b.note("only the first %d of %d channels are used", o.Channels, len(bins))
		bins = bins[:o.Channels]
	}
	if len(bins) > maxChannels {
		return fmt.Errorf("%d bins are over the limit of %d channels; join them with --channels, or choose a --band",
			len(bins), maxChannels)
	}
	for _, bin := range bins {
		if bin.Name == "" {
			bin.Name = megahertz(bin.centre)
		}
		for w := range bin.Unknown {
			bin.Unknown[w] &^= wordOf(bin.Busy, int64(w))
		}
		b.Channels = append(b.Channels, bin.Channel)
		b.previewChannel(bin)
	}
	return nil
}

func megahertz(centre float64) string { return fmt.Sprintf("%.10g MHz", centre) }

// A grouping is the bins of each of some channels of equal width.
type grouping struct {
	members    [][]*bin
	low, width float64 // MHz
	spacing    float64 // the usual one of the bins
}

func (b *builder) groupBins(channels int) grouping {
	first, last, steps := b.bins[0], b.bins[len(b.bins)-1], []float64{}
	for i, bin := range b.bins[1:] {
		steps = append(steps, bin.centre-b.bins[i].centre)
	}
	g := grouping{members: make([][]*bin, channels), spacing: 1}
	slices.Sort(steps)
	if len(steps) > 0 {
		g.spacing = cmp.Or(steps[len(steps)/2], 1)
	}
	low, high := first.centre-cmp.Or(first.width, g.spacing)/2, last.centre+cmp.Or(last.width, g.spacing)/2
	if b.options.Band[1] > 0 {
		low, high = b.options.Band[0], b.options.Band[1]
	}
	g.low, g.width = low, (high-low)/float64(channels)
	for _, bin := range b.bins {
		c := max(0, min(int((bin.centre-low)/g.width+1e-9), channels-1))
		g.members[c] = append(g.members[c], bin)
	}
	return g
}

// name is a channel's centre if its bins fill it, and else the ranges that they cover.
func (g grouping) name(channel int) string {
	bins, low := g.members[channel], g.low+float64(channel)*g.width
	half := func(b *bin) float64 { return cmp.Or(b.width, g.spacing) / 2 }
	apart := func(from, to float64) bool { return to-from > 3*max(half(bins[0]), g.spacing/2) }
	var ranges []string
	for from, i := 0, 1; i <= len(bins); i++ {
		if i == len(bins) || apart(bins[i-1].centre, bins[i].centre) {
			ranges = append(ranges,
				fmt.Sprintf("%.10g-%.10g", bins[from].centre-half(bins[from]), bins[i-1].centre+half(bins[i-1])))
			from = i
		}
	}
	switch {
	case len(ranges) == 1 && !apart(low, bins[0].centre) && !apart(bins[len(bins)-1].centre, low+g.width):
		return megahertz(low + g.width/2)
	case len(ranges) > 3:
		return fmt.Sprintf("%s, ..., %s MHz", ranges[0], ranges[len(ranges)-1])
	}
	return strings.Join(ranges, ", ") + " MHz"
}

func (b *builder) joinBins(channels int) error {
	if most := min(len(b.bins), maxChannels); channels < 1 || channels > most {
		return fmt.Errorf("%d bins cannot make %d channels; ask for 1 to %d", len(b.bins), channels, most)
	}
	g, dead := b.groupBins(channels), 0
	for c, bins := range g.members {
		if len(bins) == 0 {
			return fmt.Errorf("channel %d, from %.10g MHz, holds no bin; choose a band that the capture covers, "+
				"or fewer channels", c, g.low+float64(c)*g.width)
		}
		joined, passed := join(bins, b.Samples)
		joined.Name = "from " + bins[0].Name
		if b.located {
			joined.Name = g.name(c)
		}
		b.Channels, dead = append(b.Channels, joined), dead+passed
		b.previewChannel(bins...)
	}
	if dead > 0 {
		b.note("%d bins are dead for all or part of the file, and there the other bins of their channels decide", dead)
	}
	return nil
}

// join makes a channel that is busy if any bin is, and else unknown if any is. A dead bin, one that is
// unknown nine times in ten or for a whole word of samples, counts only where no bin is known.
func join(bins []*bin, samples int64) (ch Channel, dead int) {
	var none []uint64
	fill(&none, 0, samples, true)
	for _, bin := range bins {
		always, ever := 10*count(bin.Unknown) >= 9*samples, false
		for w := range none {
			unknown := wordOf(bin.Unknown, int64(w))
			none[w] &= unknown
			const all = ^uint64(0)
			// The words at the ends of a dead stretch are only part unknown.
			if unknown != 0 && (always || unknown == all || wordOf(bin.Unknown, int64(w)+1) == all ||
				w > 0 && bin.Unknown[w-1] == all) {
				ever = true
			} else if unknown != 0 {
				grow(&ch.Unknown, int64(w)+1)
				ch.Unknown[w] |= unknown
			}
		}
		ch.Busy = union(ch.Busy, bin.Busy)
		if ever && len(bins) > 1 {
			dead++
		}
		bin.Busy, bin.Unknown = nil, nil
	}
	if count(none) > 0 {
		ch.Unknown = union(ch.Unknown, none)
	}
	for w := range ch.Unknown {
		ch.Unknown[w] &^= wordOf(ch.Busy, int64(w))
	}
	return ch, dead
}
