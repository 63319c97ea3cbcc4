package command

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/scenarios"
)

func (a *app) scenariosCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "scenarios [NAME]",
		Short:     "List the built-in scenarios, or print one to start from",
		Example:   "  osasim scenarios pu-activity > mine.yaml",
		Args:      needs(cobra.MaximumNArgs(1)),
		ValidArgs: scenarios.Builtin(),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				s, err := scenarios.LoadBuiltin(args[0], scenarios.Overrides{})
				if err != nil {
					return badInput(err)
				}
				_, err = io.WriteString(a.stdout, s.Source)
				return err
			}
			indent := 2 + len(slices.MaxFunc(scenarios.Builtin(), func(a, b string) int { return len(a) - len(b) }))
			var list strings.Builder
			for _, name := range scenarios.Builtin() {
				s, err := scenarios.LoadBuiltin(name, scenarios.Overrides{})
				if err != nil {
					return err
				}
				about := textio.Wrap(s.Description, widthOf(a.stdout)-indent)
				fmt.Fprintf(&list, "%-*s%s\n", indent, name,
					strings.ReplaceAll(about, "\n", "\n"+strings.Repeat(" ", indent)))
			}
			_, err := io.WriteString(a.stdout, list.String())
			return err
		},
	}
}
