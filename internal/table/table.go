// Package table sets rows of text for a terminal, for Markdown or for LaTeX.
package table

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Table has its headings in the first row. A column that has nothing else is left out.
type Table struct {
	Caption []string
	Rows    [][]string
	Keys    int   // the first columns, which name a row
	Groups  []int // the first column of each run of them that belongs together
}

func (t *Table) cell(row, column int) string {
	if column < len(t.Rows[row]) {
		return t.Rows[row][column]
	}
	return ""
}

// used lists the columns from one up to another that are not empty.
func (t *Table) used(from, to int) (columns []int) {
	for c := from; c < to; c++ {
		for r := 1; r < len(t.Rows); r++ {
			if t.cell(r, c) != "" {
				columns = append(columns, c)
				break
			}
		}
	}
	return columns
}

func (t *Table) widthOf(column int) (width int) {
	for r := range t.Rows {
		width = max(width, utf8.RuneCountInString(t.cell(r, column)))
	}
	return width
}

func (t *Table) span(columns []int) (width int) {
	for _, c := range columns {
		width += t.widthOf(c) + 2
	}
	return width - 2
}

// A Style is plain text unless it says otherwise.
type Style struct {
	Markdown, LaTeX bool
	Width           int
}

// Write sets the table in a style.
func (t Table) Write(w io.Writer, s Style) {
	switch {
	case len(t.used(0, len(t.Rows[0]))) == 0:
	case s.LaTeX:
		t.writeLaTeX(w)
	case s.Markdown:
		t.writeMarkdown(w)
	default:
		t.writeText(w, s.Width)
	}
}

// writeText fits the table into a width, unless that is 0. First the keys that never change go above it, and the
// others lose the section from their names. Then it is split by groups, with the keys repeated.
func (t Table) writeText(w io.Writer, width int) {
	keys, all := t.used(0, t.Keys), t.used(t.Keys, len(t.Rows[0]))
	groups := [][]int{all}
	if width > 0 && t.span(slices.Concat(keys, all)) > width {
		keys, groups = t.narrowKeys(keys), nil
		starts := append(slices.Clone(t.Groups), len(t.Rows[0]))
		if len(t.Groups) == 0 {
			starts = []int{t.Keys, len(t.Rows[0])}
		}
		for i, start := range starts[:len(starts)-1] {
			groups = t.pack(groups, keys, t.used(start, starts[i+1]), width)
		}
	}
	for _, line := range t.Caption {
		fmt.Fprintln(w, line)
	}
	for i, group := range groups {
		if i > 0 {
			fmt.Fprintln(w)
		}
		t.writeColumns(w, slices.Concat(keys, group))
	}
}

func (t *Table) narrowKeys(keys []int) (kept []int) {
	t.Rows = append([][]string{slices.Clone(t.Rows[0])}, t.Rows[1:]...)
	for _, c := range keys {
		if len(t.Rows) > 2 && !slices.ContainsFunc(t.Rows[2:], func(row []string) bool {
			return row[c] != t.Rows[1][c]
		}) {
			t.Caption = append(slices.Clip(t.Caption), t.Rows[0][c]+" = "+t.Rows[1][c])
			continue
		}
		_, short, ok := strings.Cut(t.Rows[0][c], ".")
		sameEnd := func(other int) bool { return other != c && strings.HasSuffix(t.Rows[0][other], "."+short) }
		if ok && !slices.ContainsFunc(keys, sameEnd) {
			t.Rows[0][c] = short
		}
		kept = append(kept, c)
	}
	return kept
}

// pack adds columns to the last part if they fit there, and else starts a new one. Only
// a group that is too wide even alone is taken apart.
func (t *Table) pack(parts [][]int, keys, columns []int, width int) [][]int {
	switch last := len(parts) - 1; {
	case len(columns) == 0:
	case last >= 0 && t.span(slices.Concat(keys, parts[last], columns)) <= width:
		parts[last] = append(parts[last], columns...)
	case len(columns) > 2 && t.span(slices.Concat(keys, columns)) > width &&
		t.span(slices.Concat(keys, columns[:2])) <= width:
		parts = t.pack(parts, keys, columns[:2], width)
		return t.pack(parts, keys, columns[2:], width)
	default:
		parts = append(parts, columns)
	}
	return parts
}

func (t *Table) writeColumns(w io.Writer, columns []int) {
	widths := make([]int, len(columns))
	for i, c := range columns {
		widths[i] = t.widthOf(c) + 2
	}
	for r := range t.Rows {
		var line strings.Builder
		for i, c := range columns {
			fmt.Fprintf(&line, "%-*s", widths[i], t.cell(r, c))
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}
