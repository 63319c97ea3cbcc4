package capture

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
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
	rivalRole     role = "another kind of level"
	emptyRole     role = "empty"
)

var wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu}\p{Ll}|MHz|GHz|KHz|ID|RX|TX)`)

// words cuts a name such as "timeStamp_ms" or "Freq (MHz)" into lower-case words.
func words(name string) []string {
	name = strings.ToLower(wordBreak.ReplaceAllString(width.Fold.String(name), "$1 $2"))
	return strings.FieldsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%'
	})
}

func hasWord(name, list string) bool {
	return slices.ContainsFunc(words(name), func(w string) bool { return strings.Contains(" "+list+" ", " "+w+" ") })
}

const (
	timeWords    = "t ts time timestamp datetime date epoch elapsed unix utc unixtime uptime zeit"
	levelWords   = "power level pegel rssi rss dbm db dbfs amplitude magnitude psd signal strength energy value " + verdictWords
	verdictWords = "state busy occupied occupancy detected"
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
	if strings.ContainsAny(name, "0123456789") {
		return levelRole
	}
	switch {
	case isTimeName(name) && !hasWord(name, percentWords):
		return timeRole
	case hasWord(name, "snr sinr noise floor threshold lqi"):
		return rivalRole
	case hasWord(name, "gain attenuation"):
		return settingRole
	case hasWord(name, levelWords):
		return levelRole
	case hasWord(name, "lat lon lng long latitude longitude alt altitude elevation gps northing easting heading "+
		"bearing azimuth speed"):
		return positionRole
	case hasWord(name, "temp temperature humidity battery bandwidth bw rbw rate hdop satellites sats step width span"):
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

// findRoles tells what each column may hold.
func (p *plan) findRoles() {
	p.roles, p.behaviours = make([]role, len(p.columns)), make([]behaviour, len(p.columns))
	p.inferred = make([]bool, len(p.columns))
	for i := range p.columns {
		c := &p.columns[i]
		values := p.values(c)
		p.behaviours[i] = behaviourOf(values)
		p.roles[i] = p.roleByHeading(c, values, p.behaviours[i])
		if p.roles[i] == levelRole && !c.namedAsLevel() && !p.inSeries(c) {
			p.roles[i] = p.roleByValues(c, values, p.behaviours[i])
			p.inferred[i] = p.roles[i] != levelRole
		}
	}
}

// roleByHeading also goes by the form of the cells. A heading is not believed where no such thing has those values.
func (g *grid) roleByHeading(c *column, values []float64, b behaviour) role {
	named := roleByName(c.name)
	if stem := stemOf(c.name); !g.inSeries(c) && roleByName(stem) == frequencyRole && b.least >= 30 {
		named = frequencyRole // The number of a name such as freq1 is no frequency.
	}
	switch {
	case c.kind == stamps || c.kind == timePart:
		return timeRole
	case c.kind == labels:
		return textRole
	case b.known == 0:
		return emptyRole
	case microsIn(c.unit) > 0:
		return timeRole
	case hertzIn(c.unit) > 0:
		return frequencyRole
	case len(g.columns) == 1 && (!b.rises || b.known < fewRows):
		return levelRole
	case named == positionRole || named == settingRole || named == rivalRole:
		return named
	case !b.rises && b.distinct > 1 && (b.median < 0 || named == channelRole && !b.whole && !goesRound(values)),
		b.binary && (named == counterRole || named == channelRole && !g.repeatsTimes() ||
			named == timeRole && !slices.IsSorted(values)):
		return levelRole
	}
	return named
}

// roleByValues finds clocks and counters, and the frequencies that mark a layout.
func (g *grid) roleByValues(c *column, values []float64, b behaviour) role {
	axis := b.rises && b.least >= 0 && (c.index == 0 || b.least >= 1e5)
	switch {
	case b.rises && b.least >= 1e5 && epochUnit(values) > 0:
		return timeRole
	case b.distinct > 1 && b.least >= 1e5 && (b.rises && b.most-b.least >= 100*float64(b.known-1) || b.least >= 1e6 && b.whole ||
		goesRound(values)):
		return frequencyRole
	case axis && b.known >= 3, b.rises && b.counts:
		return timeRole
	case b.counts:
		return counterRole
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
