package textio

import (
	"regexp"
	"runtime"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w./:=,+@-]+$`)

// ShellWords joins words so that a POSIX shell reads each back as it is.
func ShellWords(words ...string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		quoted[i] = w
		if !plainWord.MatchString(w) {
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

// ForThisShell takes a line of [ShellWords], and gives it as the user can type it on this system.
func ForThisShell(line string) string {
	if runtime.GOOS != "windows" {
		return line
	}
	return cmdWords(SplitShellWords(line))
}

var (
	plainCmdWord = regexp.MustCompile(`^[\w./\\:=,+@-]+$`)
	// Within quotes, cmd.exe still expands a percent sign and ends at a quote. Those stand outside, behind a caret.
	cmdPiece = regexp.MustCompile(`["%]|[^"%]+`)
)

// cmdWords joins words so that a program started by cmd.exe reads each back as it is.
func cmdWords(words []string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		switch {
		case w == "":
			quoted[i] = `""`
		case plainCmdWord.MatchString(w):
			quoted[i] = w
		default:
			quoted[i] = cmdPiece.ReplaceAllStringFunc(w, quoteForCmd)
		}
	}
	return strings.Join(quoted, " ")
}

func quoteForCmd(piece string) string {
	switch piece {
	case `"`:
		return `\^"`
	case "%":
		return "^%"
	}
	// Backslashes count double before a quote.
	return `"` + piece + piece[len(strings.TrimRight(piece, `\`)):] + `"`
}
