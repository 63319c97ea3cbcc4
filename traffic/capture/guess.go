package capture

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Header says whether a first row of numbers names the columns.
type Header string

// The zero value asks for a guess.
const (
	HasHeader Header = "yes"
	NoHeader  Header = "no"
)

// A guess is a part of the reading that neither a tool's format, nor the headings, nor the options have settled.
type guess struct {
	part  guessed
	what  string
	other func(*Options) // makes the likeliest other reading
}

// The parts of a reading, with the gravest mistake first.
type guessed int

const (
	layoutGuessed guessed = iota
	columnsGuessed
	headerGuessed
)

func (b *builder) guess(part guessed, other func(*Options), format string, args ...any) {
	o := &b.options
	if given := [...]bool{o.Layout != "", o.Columns != "", o.Header != ""}; !given[part] {
		b.guesses = append(b.guesses, guess{part, fmt.Sprintf(format, args...), other})
	}
}

func (b *builder) guessLayout(other Layout, columns []*column, format string, args ...any) {
	b.guess(layoutGuessed, func(o *Options) { o.Layout, o.Columns = other, listOf(columns...) }, format, args...)
}

func (b *builder) guessColumns(other []*column, format string, args ...any) {
	b.guess(columnsGuessed, func(o *Options) { o.Columns = listOf(other...) }, format, args...)
}

// warnOfGuesses gives one warning, with two sets of flags. Each leaves nothing to guess.
func (b *builder) warnOfGuesses() {
	if len(b.guesses) == 0 {
		return
	}
	slices.SortStableFunc(b.guesses, func(x, y guess) int { return int(x.part - y.part) })
	this := b.Stated
	if !slices.ContainsFunc(b.guesses, func(g guess) bool { return g.part == headerGuessed }) {
		this.Header = ""
	}
	other := this
	b.guesses[0].other(&other)
	var reasons []string
	for _, g := range slices.CompactFunc(b.guesses, func(x, y guess) bool { return x.part == y.part }) {
		reasons = append(reasons, g.what)
	}
	b.warn("the reading is a guess: %s. If it is right, give %s; if not, try %s", strings.Join(reasons, "; "),
		this.flags(), other.flags())
}

func (o Options) flags() string {
	text := fmt.Sprintf("--layout %s --columns %s", o.Layout, o.Columns)
	if o.Header != "" {
		text += " --header " + string(o.Header)
	}
	return text
}

// listOf gives columns as Options.Columns takes them.
func listOf(columns ...*column) string {
	var parts []string
	for len(columns) > 0 {
		run := 1
		for run < len(columns) && columns[run].index == columns[0].index+run {
			run++
		}
		part := strconv.Itoa(columns[0].index + 1)
		if run > 1 {
			part += "-" + strconv.Itoa(columns[0].index+run)
		}
		parts, columns = append(parts, part), columns[run:]
	}
	return strings.Join(parts, ",")
}
