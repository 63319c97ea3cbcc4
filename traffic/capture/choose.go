package capture

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// namedAsLevel reports whether a column's name or unit says that it holds levels.
func (c *column) namedAsLevel() bool {
	return hasWord(c.name, levelWords) || strings.HasPrefix(strings.ToLower(c.unit), "db") ||
		frequencyInName.MatchString(c.name)
}

// stemOf is a name without its numbers, which channels of one table have in common.
func stemOf(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) || r == '.' || r == ',' || r == '-' {
			return -1
		}
		return r
	}, name)
}

// inSeries reports whether a column is one of several whose names differ only in their numbers.
func (g *grid) inSeries(c *column) bool {
	if g.stems == nil {
		g.stems = map[string]int{}
		for _, other := range g.columns {
			if stem := stemOf(other.name); stem != other.name {
				g.stems[stem]++
			}
		}
	}
	stem := stemOf(c.name)
	return stem != c.name && g.stems[stem] > 1
}

func where(columns []*column, keep func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !keep(c) })
}

// alike lists the columns that vary on the commonest scale. They are the other reading where all are kept.
func (p *plan) alike(columns []*column) (most []*column) {
	for _, s := range [...]scale{dBmScale, binaryScale, otherScale} {
		same := where(columns, func(c *column) bool {
			return p.behaviours[c.index].scale() == s && !p.behaviours[c.index].constant()
		})
		if len(same) > len(most) {
			most = same
		}
	}
	return most
}

// chooseChannels goes by the headings of a table alone, and keeps every column that they do not rule out.
func (p *plan) chooseChannels() []*column {
	candidates, rivals := p.withRole(levelRole), p.withRole(rivalRole)
	if len(candidates) == 0 {
		candidates, rivals = rivals, nil
	}
	channels := candidates
	named := where(candidates, func(c *column) bool { return c.namedAsLevel() || p.inSeries(c) })
	if len(named) > 0 {
		channels = named
	}
	inferred := where(p.withRole(counterRole, timeRole), func(c *column) bool { return p.inferred[c.index] })
	if p.time != nil && p.inferred[p.time.index] && p.options.TimeColumn == "" {
		inferred = append(inferred, p.time)
	}
	leftOut := slices.Concat(where(candidates, func(c *column) bool { return !slices.Contains(channels, c) }), rivals, inferred)
	oneSeries := !slices.ContainsFunc(channels, func(c *column) bool {
		return !p.inSeries(c) || stemOf(c.name) != stemOf(channels[0].name)
	})
	alike := p.alike(channels)
	switch {
	case len(channels) == 0:
	case len(leftOut) > 0:
		p.guessColumns(inOrder(slices.Concat(channels, leftOut)), "%s taken for no channel", someOf(leftOut))
	case oneSeries || len(channels) == 1:
	case len(alike) > 0 && len(alike) < len(channels):
		odd := where(channels, func(c *column) bool { return !slices.Contains(alike, c) })
		p.guessColumns(alike, "%s unlike the other channels, and kept", someOf(odd))
	case channels[0].name == "" || p.behaviours[channels[0].index].scale() == otherScale || len(named) > 1:
		p.guessColumns(channels[len(channels)-1:], "no heading says that all %d columns are channels", len(channels))
	}
	return channels
}

// chooseLevel picks the one column of long rows: a verdict, or else a level by its heading, or else the first that varies.
func (p *plan) chooseLevel(key *column) []*column {
	candidates := slices.Concat(p.withRole(levelRole), p.withRole(rivalRole))
	merit := func(c *column) int {
		switch b := p.behaviours[c.index]; {
		case p.roles[c.index] == rivalRole:
			return 0
		case hasWord(c.name, verdictWords) && b.binary:
			return 4
		case c.namedAsLevel():
			return 3
		case !b.constant():
			return 2
		}
		return 1
	}
	slices.SortStableFunc(candidates, func(a, b *column) int { return merit(b) - merit(a) })
	if len(candidates) > 1 {
		p.guessColumns([]*column{key, candidates[1]}, "%v was taken for the level", candidates[0])
	}
	return candidates[:min(1, len(candidates))]
}

// someOf is the subject of a sentence, with its verb.
func someOf(columns []*column) string {
	if len(columns) > 1 {
		return fmt.Sprintf("%v, like %d more, is", columns[0], len(columns)-1)
	}
	return columns[0].String() + " is"
}

func inOrder(columns []*column) []*column {
	return slices.SortedFunc(slices.Values(columns), func(a, b *column) int { return a.index - b.index })
}
