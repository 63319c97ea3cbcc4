package table

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// lines gives each row's cells, escaped.
func (t *Table) lines(escape func(string) string) (rows [][]string) {
	columns := t.used(0, len(t.Rows[0]))
	for r := range t.Rows {
		var cells []string
		for _, c := range columns {
			cells = append(cells, escape(t.cell(r, c)))
		}
		rows = append(rows, cells)
	}
	return rows
}

var (
	markdownEscapes = strings.NewReplacer("|", `\|`, "*", `\*`, "`", "\\`", "<", "&lt;", `\`, `\\`, "~", `\~`, "$", `\$`,
		"](", `]\(`, "][", `]\[`, "[^", `[\^`, "]:", `]\:`, "&", "&amp;")
	// An underscore within a word, as in a key's name, is no markup.
	looseUnderscores = regexp.MustCompile(`(^|[^\pL\pN])_+|_+([^\pL\pN]|$)`)
	blockStart       = regexp.MustCompile(`^[#>+=-]`)
)

func markdownText(text string) string {
	return looseUnderscores.ReplaceAllStringFunc(markdownEscapes.Replace(text), strings.NewReplacer("_", `\_`).Replace)
}

// writeMarkdown writes a table as GitHub reads it.
func (t Table) writeMarkdown(w io.Writer) {
	for _, line := range t.Caption {
		fmt.Fprintf(w, "%s\n\n", blockStart.ReplaceAllString(markdownText(line), `\$0`))
	}
	for r, cells := range t.lines(markdownText) {
		fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | "))
		if r == 0 {
			fmt.Fprintf(w, "%s|\n", strings.Repeat("|---", len(cells)))
		}
	}
}

var (
	latexEscapes = strings.NewReplacer(`\`, `\textbackslash{}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`,
		"{", `\{`, "}", `\}`, "~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">",
		`\textgreater{}`,
		"|", `\textbar{}`, "(us)", `($\mu$s)`, "Δ", `$\Delta$`, "κ", `$\kappa$`, "µ", `$\mu$`, "μ", `$\mu$`,
		`"`, `\texttt{"}`, "--", "-{}-", "`", `\textasciigrave{}`, "''", "'{}'")
	numeric = regexp.MustCompile(`^\[?-?\d[-+\d.e, \[\]]*$`)
	// The default encoding lacks these letters. T1 has them, and is loaded in any document.
	needsT1  = regexp.MustCompile(`[«»ÐðÞþĐđĄąĘęĮįŲųǪǫŊŋ]+`)
	exponent = regexp.MustCompile(`e\+?(-?)0*(\d+)`)
)

func latexCell(text string) string {
	if numeric.MatchString(text) {
		return "$" + strings.ReplaceAll(exponent.ReplaceAllString(text, `\times10^{$1$2}`), " [", `\ [`) + "$"
	}
	// pdflatex stops at a letter that it has no font for.
	text = strings.Map(func(r rune) rune {
		if r > 0x17f || r >= 0x7f && r < 0xa0 || strings.ContainsRune("ĦħĸĿŀŉŦŧſ", r) {
			return '?'
		}
		return r
	}, latexEscapes.Replace(text))
	text = needsT1.ReplaceAllString(text, `{\fontencoding{T1}\selectfont $0}`)
	// The line break before would take it for its own.
	if strings.HasPrefix(text, "[") || strings.HasPrefix(text, "*") {
		return "{}" + text
	}
	return text
}

// writeLaTeX writes a tabular for the package booktabs. The caption becomes comments.
func (t Table) writeLaTeX(w io.Writer) {
	for _, line := range t.Caption {
		fmt.Fprintln(w, "%", line)
	}
	rows := t.lines(latexCell)
	alignment := slices.Repeat([]byte("l"), len(rows[0]))
	for c := range alignment {
		if len(rows) > 1 && strings.HasPrefix(rows[1][c], "$") && strings.HasSuffix(rows[1][c], "$") {
			alignment[c] = 'r'
		}
	}
	fmt.Fprintf(w, "\\begin{tabular}{%s}\n\\toprule\n", alignment)
	for r, cells := range rows {
		fmt.Fprintf(w, "%s \\\\\n", strings.Join(cells, " & "))
		if r == 0 {
			fmt.Fprintln(w, `\midrule`)
		}
	}
	fmt.Fprint(w, "\\bottomrule\n\\end{tabular}\n")
}
