package table

import (
	"strings"
	"testing"
)

func TestStyles(t *testing.T) {
	table := Table{Keys: 2, Groups: []int{2, 4}, Rows: [][]string{
		{"pu.law", "mac.scheme", "delay (us)", "90% interval", "x_1", "unused"},
		{"{a|b}", "B1", "1.5e-07", "[1, 2]", "κ & 日"}, {"[c]", "B1", "-2", "", "*"},
	}}
	for style, want := range map[Style]string{
		{Width: 32}: "mac.scheme = B1\nlaw    delay (us)  90% interval\n{a|b}  1.5e-07     [1, 2]\n[c]    -2\n\n" +
			"law    x_1\n{a|b}  κ & 日\n[c]    *\n",
		{Markdown: true}: "| pu.law | mac.scheme | delay (us) | 90% interval | x_1 |\n|---|---|---|---|---|\n" +
			"| {a\\|b} | B1 | 1.5e-07 | [1, 2] | κ &amp; 日 |\n| [c] | B1 | -2 |  | \\* |\n",
		{LaTeX: true}: `\begin{tabular}{llrrl}
\toprule
pu.law & mac.scheme & delay ($\mu$s) & 90\% interval & x\_1 \\
\midrule
\{a\textbar{}b\} & B1 & $1.5\times10^{-7}$ & $[1, 2]$ & $\kappa$ \& ? \\
{}[c] & B1 & $-2$ &  & {}* \\
\bottomrule
\end{tabular}
`,
	} {
		var got strings.Builder
		table.Write(&got, style)
		if got.String() != want {
			t.Errorf("%+v gives\n%s\nwant\n%s", style, &got, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const want = `\_x\_ [a]\(b) \~\~x\~\~ pu.mean_busy [1, 2]`
	if got := markdownText("_x_ [a](b) ~~x~~ pu.mean_busy [1, 2]"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := latexCell("są é"), `s{\fontencoding{T1}\selectfont ą} é`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
