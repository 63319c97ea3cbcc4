package capture

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

var timeName = regexp.MustCompile(
	`(?i)^(?:t|ts|time|timestamp|datetime|date|epoch|elapsed|index|idx|samples?|slot|row|seconds)` +
		`(?:[ _(\[/]+(s|sec|ms|us|µs|μs)?[)\]]?.*)?$`)

// tableBins lists the columns that hold a channel.
func (b *builder) tableBins(start *preview, header []string) (bins []bin, err error) {
	width := start.rows[0].bins
	if header == nil && numericHeader(start) {
		for _, v := range start.values[:width] {
			header = append(header, units.Format(v))
		}
		b.note("line %d was taken for a header, since its numbers rise and lie outside all the values below",
			start.rows[0].line)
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
		known := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
		switch empty := len(known) == 0; {
		case width == 1:
		case m != nil && (empty || rising(known, 2) || strings.Contains(strings.ToLower(name), "time") ||
			slices.IsSorted(known) && slices.Max(known) > 1):
			start.setTimes(values, m[1])
			continue
		case len(bins) == 0 && i < width-1 && (rising(values, 8) || values[0] >= 0 && rising(values, 3)):
			start.setTimes(values, "")
			b.note("column %d rises steadily, so it was taken for the time", i+1)
			continue
		case empty && name == "" && i == width-1: // A delimiter ends each line.
			continue
		}
		bins = append(bins, bin{
			segment: s, index: i, centre: float64(len(bins)) + 0.5, width: 1,
			name: cmp.Or(name, strconv.Itoa(len(bins))),
		})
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
			return textio.AtLine(start.rows[0].line,
				"this looks like a sweep, but hz_low, hz_high and step do not match its %d levels; "+
					"a spreadsheet may have rounded the frequencies or written decimal commas, "+
					"so use the original file", len(first)-i-4)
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
