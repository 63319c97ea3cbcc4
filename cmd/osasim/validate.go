package main

import (
	"errors"

	"github.com/spf13/cobra"
)

func (a *app) validateCommand() *cobra.Command {
	var f campaignFlags
	return f.register(&cobra.Command{
		Use:   "validate SCENARIO",
		Short: "Run, then give a verdict on the whole campaign",
		Long: "Run, then give a verdict on the whole campaign.\n\nThe exit status is 3 if any metric is too far " +
			"from the model for chance. " +
			"A correct campaign, of any size, fails at most once in 1,000 seeds.",
		Example: "  osasim validate all-macs",
		RunE: func(cmd *cobra.Command, args []string) error {
			summary, err := a.runScenario(cmd.Context(), args[0], &f)
			if err != nil || f.dryRun {
				return err
			}
			for _, finding := range summary.Findings {
				a.stderr.printf("%s", finding)
			}
			verdict := summary.Verdict() + " " + summary.Coverage()
			switch {
			case summary.Disagreeing > 0:
				return exitError{errors.New(verdict), exitDisagrees}
			case summary.Compared == 0 && summary.Points > 0:
				return badInput(errors.New(verdict + " Lengthen the run, or choose points that the model covers."))
			case !a.quiet:
				a.stderr.printf("%s", verdict)
			}
			return nil
		},
	}, true)
}
