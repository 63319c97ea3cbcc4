package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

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
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			for _, name := range scenarios.Builtin() {
				s, err := scenarios.LoadBuiltin(name, scenarios.Overrides{})
				if err != nil {
					return err
				}
				fmt.Fprintf(table, "%s\t%s\n", name, s.Description)
			}
			return table.Flush()
		},
	}
}
