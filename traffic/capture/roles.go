package capture

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/osasim/osasim/internal/units"
)

// A role is what a column is taken for. Its text goes into the reading.
type role string

const (
	levelRole     role = "levels"
	timeRole      role = "a time"
	counterRole   role = "a counter"
	frequencyRole role = "a frequency"
	channelRole   role = "a channel number"
	positionRole  role = "a position"
	settingRole   role = "a setting or another sensor"
	textRole      role = "text"
	unlikeRole    role = "unlike the levels"
	emptyRole     role = "empty"
)

var wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu}\p{Ll}|MHz|GHz|KHz|ID)`)

// words cuts a name such as "timeStamp_ms" or "Freq (MHz)" into lower-case words.
func words(name string) []string {
	name = strings.ToLower(wordBreak.ReplaceAllString(name, "$1 $2"))
	return strings.FieldsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%'
	})
}

func hasWord(name, list string) bool {
	return slices.ContainsFunc(words(name), func(w string) bool { return strings.Contains(" "+list+" ", " "+w+" ") })
}

const (
	timeWords  = "t ts time timestamp datetime date epoch elapsed unix utc unixtime uptime zeit"
	levelWords = "power level rssi rss dbm db dbfs amplitude magnitude psd signal strength energy state busy " +
		"occupied value"
	percentWords = "% pct percent percentage duty utilisation utilization util"
	startWords   = "start starts started begin onset arrival from"
	lengthWords  = "duration dur length len width airtime"
	endWords     = "end ends ended stop finish until to"
)

func isTimeName(name string) bool {
	w := words(name)
	return hasWord(name, timeWords) || len(w) == 1 && len(w[0]) > 1 && w[0] != "min" && microsIn(w[0]) > 0
}

// roleByName returns levelRole for a name that says nothing else.
func roleByName(name string) role {
	// "ch 3" and "freq_2412" name one channel, and do not list them.
	numbered := strings.ContainsAny(name, "0123456789")
	switch {
	case isTimeName(name) && !numbered && !hasWord(name, percentWords):
		return timeRole
	case numbered || hasWord(name, levelWords):
		return levelRole
	case hasWord(name, "lat lon lng long latitude longitude alt altitude elevation gps northing easting heading "+
		"bearing azimuth speed"):
		return positionRole
	case hasWord(name, "gain temp temperature humidity battery bandwidth bw rbw rate hdop satellites sats step"):
		return settingRole
	case hasWord(name, "freq frequency frequencies hz khz mhz ghz fc"):
		return frequencyRole
	case hasWord(name, "start begin onset end stop"):
		return timeRole
	case hasWord(name, "channel chan ch bin band"):
		return channelRole
	case hasWord(name, "index idx id seq sequence count counter sample samples slot row frame sweep scan "+
		"packet unnamed"):
		return counterRole
	}
	return levelRole
}

// unitBy returns the unit that the column's cells or name give, by a table such as microsIn.
func (c *column) unitBy(size func(string) float64) float64 {
	unit := size(c.unit)
	for _, w := range slices.Backward(words(c.name)) {
		unit = cmp.Or(unit, size(w))
	}
	return unit
}

// roles tells what each column holds, by its name and by its first values.
func (g *grid) roles() []role {
	roles, shapes := make([]role, len(g.columns)), make([]valueShape, len(g.columns))
	var binary, negative, levels int
	for i := range g.columns {
		c := &g.columns[i]
		values := g.values(c)
		shapes[i] = shapeOf(values)
		if roles[i] = g.ownRole(c, values, shapes[i]); roles[i] == levelRole && len(values) > 0 {
			if levels++; shapes[i].binary {
				binary++
			} else if shapes[i].median < -30 {
				negative++
			}
		}
	}
	// Among levels in dBm, or among 0 and 1, a column of another kind is something else.
	for i, s := range shapes {
		named := hasWord(g.columns[i].name, levelWords)
		if roles[i] == levelRole && s.known > 0 &&
			(2*negative >= levels && negative > 0 && s.least >= 0 && (!named || s.binary) ||
				2*binary > levels && !s.binary && !named) {
			roles[i] = unlikeRole
		}
	}
	return roles
}

func (g *grid) ownRole(c *column, values []float64, s valueShape) role {
	named, last := roleByName(c.name), len(g.columns)-1
	switch {
	case c.kind == stamps || c.kind == timePart:
		return timeRole
	case c.kind == labels:
		return textRole
	case s.known == 0 && (c.name == "" && c.index == last && last > 0 || named != levelRole):
		return emptyRole
	case microsIn(c.unit) > 0:
		return timeRole
	case hertzIn(c.unit) > 0:
		return frequencyRole
	case last == 0 && (!s.rises || s.known < 8):
		return levelRole
	case named == channelRole && s.binary && !g.repeatsTimes(), named == timeRole && s.binary &&
		!slices.IsSorted(values):
		return levelRole
	case named == counterRole && !s.counts && !s.rises && (s.binary || s.least < 0):
		return levelRole
	case named != levelRole:
		return named
	case s.rises && s.least >= 1e5 && values[1]-values[0] >= 100 && epochUnit(values) == 0:
		return frequencyRole
	case s.rises && (s.known >= 8 || s.known >= 3 && s.least >= 0 && c.index == 0):
		return timeRole
	case s.counts:
		return counterRole
	case s.least >= 1e5 && slices.IsSorted(values) && epochUnit(values) > 0:
		return timeRole
	case s.least >= 1e6 && s.distinct < s.known/2:
		return frequencyRole
	}
	return levelRole
}

// repeatsTimes reports whether some other column gives successive rows one time, as long rows do.
func (g *grid) repeatsTimes() bool {
	return slices.ContainsFunc(g.columns, func(c column) bool {
		if c.kind != stamps && !isTimeName(c.name) && !hasWord(c.name, startWords) {
			return false
		}
		values := g.values(&c)
		return hasWord(c.name, startWords) ||
			3*len(slices.Compact(slices.Sorted(slices.Values(values)))) <= 2*len(values)
	})
}

// A valueShape is what the first values of a column look like.
type valueShape struct {
	known, distinct int
	least, median   float64
	binary          bool
	rises           bool // nearly always
	counts          bool // it nearly always rises by one, and may wrap
}

func shapeOf(values []float64) valueShape {
	s := valueShape{known: len(values)}
	if s.known == 0 {
		return s
	}
	var rises, ones int
	for i := 1; i < len(values); i++ {
		if step := values[i] - values[i-1]; step == 1 {
			rises, ones = rises+1, ones+1
		} else if step > 0 {
			rises++
		}
	}
	sorted := slices.Sorted(slices.Values(values))
	s.least, s.median = sorted[0], sorted[len(sorted)/2]
	sorted = slices.Compact(sorted)
	s.distinct, s.binary = len(sorted), !slices.ContainsFunc(sorted, func(v float64) bool { return v != 0 && v != 1 })
	s.rises = s.known > 1 && rises >= s.known-1-s.known/20 && !s.binary
	s.counts = s.known >= 8 && 5*ones >= 4*(s.known-1)
	return s
}

// epochUnit returns the µs in a unit of Unix time in the years 2001 to 2033, or 0 for other numbers.
// A frequency of 1 to 2 GHz in Hz is told apart by its steps, which would be long for seconds.
func epochUnit(values []float64) float64 {
	for _, unit := range [...]float64{1e6, 1e3, 1, 1e-3} {
		if seconds := values[0] * unit / 1e6; seconds > 1e9 && seconds < 2e9 {
			if len(values) < 2 || math.Abs(values[1]-values[0])*unit/1e6 <= 3600 {
				return unit
			}
		}
	}
	return 0
}

// timeUnit returns the µs in a unit of a time column, or 0 if that cannot be told, and says which it is.
func (g *grid) timeUnit(c *column) (micros float64, how string) {
	values := g.values(c)
	stated := c.unitBy(microsIn)
	switch {
	case c.kind == stamps:
		return 1e6, ""
	case stated > 0 || len(values) == 0:
		return stated, ""
	case epochUnit(values) > 0:
		return epochUnit(values), " (Unix time)"
	}
	// A spreadsheet counts days from 1900, and MATLAB from the year 0. Its steps are not round as days.
	first, step := values[0], (values[len(values)-1]-values[0])/float64(max(1,
		len(slices.Compact(slices.Clone(values)))-1))
	if (first > 36500 && first < 60000 || first > 730000 && first < 750000) && step > 0 && step < 0.5 &&
		math.Abs(step/units.Round(step, 2)-1) > 1e-4 {
		return day * 1e6, " (day serials)"
	}
	return 0, " (in no known unit)"
}
