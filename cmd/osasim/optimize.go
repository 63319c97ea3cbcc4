package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
)

func (a *app) optimizeCommand() *cobra.Command {
	var f campaignFlags
	var verify bool
	cmd := f.register(&cobra.Command{
		Use:     "optimize SCENARIO",
		Aliases: []string{"optimise"},
		Short:   "Find the best kappa, groups and observation time for each point",
		Long: "Find the best kappa, groups and observation time for each point.\n\nIt implies the energy detector, " +
			"and maximises the model's " +
			"throughput subject to sensing.detection and sensing.max_delay.",
		Example: "  osasim optimize joint\n  osasim optimize large --top 5 --verify",
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.options.Designs < 1 {
				return badInput(fmt.Errorf("--top is %d; give 1 or more", f.options.Designs))
			}
			if f.options.ModelOnly = !verify; !verify && f.options.Dir != "" {
				return badInput(errors.New("--out stores simulations; add --verify, or redirect the output to a file"))
			}
			summary, err := a.runScenario(cmd.Context(), args[0], &f)
			if err == nil && verify && !f.dryRun {
				a.stderr.printf("%s %s", summary.Verdict(), summary.Coverage())
			}
			return err
		},
	}, true)
	cmd.Flags().IntVar(&f.options.Designs, "top", 1,
		"show the best `N` designs of each point, each with its own kappa and groups")
	cmd.Flags().BoolVar(&verify, "verify", false, "simulate each design as well")
	return cmd
}
