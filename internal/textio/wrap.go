package textio

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Wrap breaks each line of the text at spaces, so that it fits the width where its words allow.
func Wrap(text string, width int) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		var out strings.Builder
		used := 0
		for k, word := range strings.Split(line, " ") {
			size := utf8.RuneCountInString(word)
			if k > 0 && used+1+size > width {
				out.WriteByte('\n')
				used = 0
			} else if k > 0 {
				out.WriteByte(' ')
				used++
			}
			out.WriteString(word)
			used += size
		}
		lines[i] = out.String()
	}
	return strings.Join(lines, "\n")
}

// OneLine puts a space for each character that would break a line, or that no text format can hold.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}
