package command

import (
	"errors"

	"github.com/spf13/cobra"
)

func (a *app) compareCommand() *cobra.Command {
	var f campaignFlags
	cmd := f.register(&cobra.Command{
		Use:   "compare SCENARIO --by KEY",
		Short: "Give the differences from a baseline, with their intervals",
		Long: "Give the differences from a baseline, with their intervals.\n\nKEY is swept, or set by the cases. " +
			"The intervals hold together for all its values, and each is run until it is within " +
			"run.precision of the baseline.",
		Example: "  osasim compare large --sweep mac.scheme=B0S0,B1S0,B1S1 --by mac.scheme",
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.options.By == "" {
				return badInput(errors.New("--by is empty; give a swept key"))
			}
			return a.runAndWarn(cmd.Context(), args[0], &f)
		},
	}, true)
	cmd.Flags().StringVar(&f.options.By, "by", "", "compare the values of this `KEY`")
	cmd.Flags().StringVar(&f.options.Baseline, "baseline", "",
		"subtract the point with this `VALUE` (default the first)")
	cobra.CheckErr(cmd.MarkFlagRequired("by"))
	return cmd
}
