package capture

import (
	"cmp"
	"fmt"
	"slices"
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
	// A replay joins the bins of a sweep to fit its network, but keeps the columns of a table apart.
	if o.Channels != 0 && (!o.AtMost || b.Reading.Layout == Sweeps && o.Channels < len(bins)) {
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
	}
	return nil
}

func megahertz(centre float64) string { return fmt.Sprintf("%.10g MHz", centre) }

// joinBins makes channels of equal width.
func (b *builder) joinBins(channels int) error {
	if most := min(len(b.bins), maxChannels); channels < 1 || channels > most {
		return fmt.Errorf("%d bins cannot make %d channels; ask for 1 to %d", len(b.bins), channels, most)
	}
	first, last := b.bins[0], b.bins[len(b.bins)-1]
	spacing := cmp.Or((last.centre-first.centre)/float64(max(1, len(b.bins)-1)), 1)
	low, high := first.centre-cmp.Or(first.width, spacing)/2, last.centre+cmp.Or(last.width, spacing)/2
	if b.options.Band[1] > 0 {
		low, high = b.options.Band[0], b.options.Band[1]
	}
	width, members := (high-low)/float64(channels), make([][]*bin, channels)
	for _, bin := range b.bins {
		c := max(0, min(int((bin.centre-low)/width+1e-9), channels-1))
		members[c] = append(members[c], bin)
	}
	dead := 0
	for c, bins := range members {
		if len(bins) == 0 {
			return fmt.Errorf("channel %d, from %.10g MHz, holds no bin; choose a band that the capture covers, "+
				"or fewer channels", c, low+float64(c)*width)
		}
		joined, passed := join(bins, b.Samples)
		if joined.Name = "from " + bins[0].Name; b.located {
			joined.Name = megahertz(low + (float64(c)+0.5)*width)
		}
		b.Channels, dead = append(b.Channels, joined), dead+passed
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
		if ch.Busy = union(ch.Busy, bin.Busy); ever && len(bins) > 1 {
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
