package capture

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A behaviour is what the first values of a column do, whatever its name says.
type behaviour struct {
	known, distinct     int
	least, median, most float64
	binary, whole       bool
	drifts              bool // it rises or falls steadily, as an axis does
	cycles              bool // it goes through three or more values in one order, as a parameter in a table of results does
	counts              bool // it nearly always rises by one same step, and may wrap
}

// fewRows is the least number of values from which a pattern, such as a rise or a constant, counts as evidence.
const fewRows = 8

func behaviourOf(values []float64) behaviour {
	b := behaviour{known: len(values)}
	if b.known == 0 {
		return b
	}
	sorted := slices.Sorted(slices.Values(values))
	b.least, b.median, b.most = sorted[0], sorted[b.known/2], sorted[b.known-1]
	b.whole = !slices.ContainsFunc(sorted, func(v float64) bool { return v != math.Trunc(v) })
	b.binary, b.distinct = b.whole && b.least >= 0 && b.most <= 1, len(slices.Compact(slices.Clone(sorted)))
	var rises, falls, even, inPlace int
	var lastRise float64
	for i, v := range values {
		// Rows that are a little out of order still lie near their place in the sorted column.
		if reach := 1 + b.known/50; v >= sorted[max(0, i-reach)] && v <= sorted[min(b.known-1, i+reach)] {
			inPlace++
		}
		switch step := v - values[max(0, i-1)]; {
		case step > 0 && step == lastRise:
			rises, even = rises+1, even+1
		case step > 0:
			rises, lastRise = rises+1, step
		case step < 0:
			falls++
		}
	}
	steady := rises >= b.known-1-b.known/20 || b.distinct >= fewRows && (falls == 0 || rises == 0) ||
		2*b.distinct > max(b.known, 2*fewRows) && 20*inPlace >= 19*b.known
	b.drifts = steady && b.known > 1 && !b.binary
	round := goesRound(values)
	b.cycles = b.distinct >= 3 && round
	// An outer axis of a table of results repeats each of its values.
	stairs := b.distinct >= fewRows && even >= fewRows && 5*even >= 4*(rises+falls)
	b.counts = b.known >= fewRows && !b.binary &&
		(5*even >= 4*(b.known-2) || stairs || b.least >= 0 && even+1 >= rises && round)
	return b
}

func (b behaviour) constant() bool { return b.distinct == 1 && b.known >= fewRows }

// inDBm holds for values that hardly any other quantity in a radio's log takes.
func (b behaviour) inDBm() bool { return b.median < -30 && b.least > -300 }

// goesRound reports whether different values follow each other in one order, again and again.
func goesRound(values []float64) bool {
	next, kept := map[float64]float64{}, 0
	for i := 1; i < len(values); i++ {
		if old, seen := next[values[i-1]]; seen && old == values[i] && values[i] != values[i-1] {
			kept++
		}
		next[values[i-1]] = values[i]
	}
	return len(next) > 1 && kept >= len(next) && kept >= 4 && 10*kept >= 9*(len(values)-1-len(next))
}

// hasTwoStates reports whether values gather in a low and a high group, on their own scale or in dB. The best split
// explains 64% of the variance of a normal law and 75% of a uniform one, so more than that shows two groups.
func hasTwoStates(values []float64) bool {
	sorted := slices.Sorted(slices.Values(values))
	for range 2 {
		n, sum, below := float64(len(sorted)), floats.Sum(sorted), 0.0
		variance := stat.PopVariance(sorted, nil)
		for i, v := range sorted[:len(sorted)-1] {
			below += v
			k := float64(i + 1)
			if gap := (sum-below)/(n-k) - below/k; k*(n-k)/(n*n)*gap*gap > 0.83*variance && variance > 0 {
				return true
			}
		}
		if sorted[0] <= 0 {
			break
		}
		for i, v := range sorted {
			sorted[i] = math.Log(v)
		}
	}
	return false
}

// A scale is the kind of values that a channel has. All channels of a file share a threshold, and so a scale.
type scale int

const (
	otherScale scale = iota
	binaryScale
	dBmScale
)

func (b behaviour) scale() scale {
	switch {
	case b.binary:
		return binaryScale
	case b.inDBm():
		return dBmScale
	}
	return otherScale
}

// namedAsLevel reports whether a column's name or unit says that it holds levels.
func (c *column) namedAsLevel() bool {
	return hasWord(c.name, levelWords) || strings.HasPrefix(strings.ToLower(c.unit), "db") ||
		frequencyInName.MatchString(c.name)
}

// showsOccupancy reports whether a column gives evidence of its own for being a channel.
func (p *plan) showsOccupancy(c *column) bool {
	b := p.behaviours[c.index]
	return b.distinct > 1 && (b.scale() != otherScale || c.namedAsLevel() || b.known < fewRows || hasTwoStates(p.values(c)))
}

// selectChannels keeps those candidates that behave like channels, and gives the others another role.
//
// The columns that show occupancy settle the scale. A column that shows none is a channel only if it is akin to
// them, as a quiet or a jammed one is: by its name, or else by lying within their range.
func (p *plan) selectChannels(candidates []*column) []*column {
	var byScale [dBmScale + 1][]*column
	var votes [dBmScale + 1]int
	for _, c := range candidates {
		if s := p.behaviours[c.index].scale(); p.showsOccupancy(c) {
			if byScale[s], votes[s] = append(byScale[s], c), votes[s]+4+int(s); c.namedAsLevel() {
				votes[s] += 8
			}
		}
	}
	if len(byScale[dBmScale]) > 0 { // Flags and other sensors can be many, but are not in dBm.
		votes[otherScale], votes[binaryScale] = 0, votes[binaryScale]/3
	}
	chosen := scale(slices.Index(votes[:], slices.Max(votes[:])))
	if len(byScale[chosen]) == 0 {
		return p.withoutEvidence(candidates)
	}
	low, high, stems := math.Inf(1), math.Inf(-1), map[string]bool{}
	for _, c := range byScale[chosen] {
		low, high = min(low, p.behaviours[c.index].least), max(high, p.behaviours[c.index].most)
		stems[stemOf(c.name)] = true
	}
	var stuck, rivals []*column
	channels := slices.DeleteFunc(candidates, func(c *column) bool {
		b, sibling := p.behaviours[c.index], stemOf(c.name) != c.name && stems[stemOf(c.name)]
		shows := slices.Contains(byScale[b.scale()], c)
		inRange := b.median >= low && b.median <= high
		switch within := inRange || b.scale() == chosen && chosen == dBmScale; {
		case b.known == 0 || shows && b.scale() == chosen || sibling && (inRange || b.distinct > 1 && b.scale() == chosen):
			return false
		case within && (chosen != binaryScale || b.binary) && (b.scale() != binaryScale || chosen != dBmScale) ||
			chosen == dBmScale && b.distinct > 1 && b.median < 0:
			if b.constant() {
				stuck = append(stuck, c)
			}
			return false
		case sibling || shows && (c.namedAsLevel() || chosen != dBmScale):
			rivals = append(rivals, c)
		}
		if p.roles[c.index] = unlikeRole; b.distinct == 1 {
			p.roles[c.index] = settingRole
		}
		return true
	})
	p.doubt(stuck, "never changes, and was taken for a channel that is always idle or always busy. If it is a setting")
	p.doubt(rivals, "is on another scale than the channels, and was left out. If it holds the levels")
	if chosen == otherScale {
		p.doubt(slices.DeleteFunc(slices.Clone(channels), func(c *column) bool { return !p.behaviours[c.index].cycles }),
			"repeats a few values in one order, and was taken for a channel. If it is a parameter in a table of results")
	}
	if chosen == otherScale && len(stems) > 1 && !p.akin(channels) {
		p.doubt(channels, "was taken for a channel, though the columns have different ranges. If they are different quantities")
	}
	return channels
}

// akin reports whether the ranges of some columns have a value in common, as those of channels do at the noise floor.
func (p *plan) akin(columns []*column) bool {
	low, high := math.Inf(-1), math.Inf(1)
	for _, c := range columns {
		if b := p.behaviours[c.index]; b.known > 0 {
			low, high = max(low, b.least), min(high, b.most)
		}
	}
	return low <= high
}

// withoutEvidence keeps the columns that vary, or else the constants that could be a band that never changes.
func (p *plan) withoutEvidence(candidates []*column) []*column {
	varies := slices.ContainsFunc(candidates, func(c *column) bool { return p.behaviours[c.index].distinct > 1 })
	channels := slices.DeleteFunc(candidates, func(c *column) bool {
		b := p.behaviours[c.index]
		if b.constant() && (varies || b.scale() == otherScale && !c.namedAsLevel()) {
			p.roles[c.index] = settingRole
		}
		return p.roles[c.index] == settingRole
	})
	switch {
	case len(channels) == 0 || len(p.head) < fewRows:
	case !varies:
		p.doubt(channels, "never changes, so it may be a setting. If it is a channel")
	case p.options.Threshold == nil:
		p.warn("%s shows no quiet and busy state, so the values may be percentages, counts or another sensor's, and not "+
			"levels. If they are levels, give --threshold", someOf(channels))
	}
	return channels
}

// stemOf is a name without its numbers, which channels of one table have in common.
func stemOf(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) || r == '.' || r == '-' {
			return -1
		}
		return r
	}, name)
}

func (p *plan) doubt(columns []*column, finding string) {
	if len(columns) > 0 {
		p.warn("%s %s, name the channels with --columns", someOf(columns), finding)
	}
}

func someOf(columns []*column) string {
	if len(columns) > 1 {
		return fmt.Sprintf("%v, like %d more,", columns[0], len(columns)-1)
	}
	return columns[0].String()
}
