package command

import "github.com/spf13/cobra"

func (a *app) solveCommand() *cobra.Command {
	var f campaignFlags
	f.options.ModelOnly = true
	return f.register(&cobra.Command{
		Use:     "solve SCENARIO",
		Short:   "Solve the analytical model alone",
		Example: "  osasim solve large --sweep pu.activity=0:0.9:0.1",
		RunE: func(cmd *cobra.Command, args []string) error {
			_, err := a.runScenario(cmd.Context(), args[0], &f)
			return err
		},
	}, false)
}
