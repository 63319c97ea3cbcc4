package textio

import (
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w./:=,+@-]+$`)

// ShellWords joins words so that a POSIX shell reads each back as it is.
func ShellWords(words ...string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		if quoted[i] = w; !plainWord.MatchString(w) {
			quoted[i] = "'" + strings.ReplaceAll(w, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

var shellWord = regexp.MustCompile(`(?:'[^']*'|\\'|[^ '])+`)

// SplitShellWords undoes [ShellWords].
func SplitShellWords(line string) []string {
	words := shellWord.FindAllString(line, -1)
	for i, w := range words {
		if len(w) > 1 && w[0] == '\'' {
			words[i] = strings.ReplaceAll(w[1:len(w)-1], `'\''`, "'")
		}
	}
	return words
}
