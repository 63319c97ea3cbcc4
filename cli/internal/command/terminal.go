package command

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/osasim/osasim/internal/textio"
)

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// widthOf is that of the terminal, or else COLUMNS, or else 100.
func widthOf(w io.Writer) int {
	if shared, ok := w.(sharedTerminal); ok {
		w = shared.out
	}
	if f, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			return width
		}
	}
	if width, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && width > 0 {
		return width
	}
	return 100
}

// fitHelp wraps the help of all commands, to 80 columns at most.
func fitHelp(root *cobra.Command, w io.Writer) {
	width := max(50, min(80, widthOf(w)))
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), "Flags.FlagUsages",
		fmt.Sprint("Flags.FlagUsagesWrapped ", width)))
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			cmd.Short = "Print a shell's script for completing commands"
		}
		cmd.Long = textio.Wrap(cmd.Long, width)
	}
}
