package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
)

func (a *app) validateCommand() *cobra.Command {
	var f campaignFlags
	var tolerance string
	f.options.Validate = true
	cmd := f.register(&cobra.Command{
		Use:   "validate SCENARIO",
		Short: "Run, then give a verdict on the model, or on your own curve",
		Long: "Run, then give a verdict on the model, " +
			"or on your own curve.\n\nA verdict on the model rests on the plain estimator, which takes longer. " +
			"The exit status is 3 if any metric is too far " +
			"out for chance. A correct campaign, of any size, fails at most once in 1,000 seeds.",
		Example: "  osasim validate all-macs\n  osasim validate pu-laws --tolerance 3%\n  osasim validate small " +
			"--against theory.csv --tolerance 1%",
		RunE: func(cmd *cobra.Command, args []string) error {
			if tolerance != "" {
				var err error
				if f.options.Tolerance, err = units.In(units.None, tolerance); err != nil {
					return badInput(fmt.Errorf("--tolerance: %q %w", tolerance, err))
				}
			}
			if cmd.Flags().Changed("against") && f.options.Against == "" {
				return badInput(errors.New("--against is empty; give a file"))
			}
			var tally comparisons
			f.observe = tally.add
			summary, err := a.runScenario(cmd.Context(), args[0], &f)
			if err != nil || f.dryRun {
				return err
			}
			for _, finding := range summary.Findings {
				a.stderr.printf("%s", finding)
			}
			verdict := summary.Verdict() + " " + summary.Coverage()
			unasked := tally.missing(f.output.metrics)
			switch {
			case summary.Disagreeing > 0:
				return exitError{errors.New(verdict), exitDisagrees}
			case summary.Compared == 0 && summary.Points > 0:
				return badInput(errors.New(verdict + " Lengthen the run, or choose points that the model covers."))
			case unasked != "" && summary.Points > 0:
				return badInput(fmt.Errorf("%s could not be compared with an exact model at any point, so there is "+
					"no verdict on it; lengthen the run, or choose points that the model covers", unasked))
			case tally.unjudged > 0:
				return badInput(fmt.Errorf("%d of the curve's values could not be judged, so there is no verdict on "+
					"it; see the warnings, or leave those out. %s", tally.unjudged, summary.Coverage()))
			case !a.quiet:
				a.stderr.printf("%s", verdict)
			}
			return nil
		},
	}, true)
	cmd.Flags().StringVar(&f.options.Against, "against", "",
		"check the table in `FILE`, whose columns are keys and metrics, in place of the model")
	cmd.Flags().StringArrayVar(&f.options.Columns, "column", nil,
		"say which key or metric a column of the table is, as `HEADING=NAME`; none passes over it (repeatable)")
	cmd.Flags().StringVar(&tolerance, "tolerance", "",
		"let the curve be off by this `SHARE`, such as 1%; without --against, judge the model's approximate throughput to it")
	return cmd
}

// comparisons count, by metric, the points at which it was held against an exact value.
type comparisons struct {
	made     map[results.MetricName]int
	unjudged int // of the values of the user's curve
}

func (c *comparisons) add(r *results.Record) {
	if c.made == nil {
		c.made = map[results.MetricName]int{}
	}
	for _, m := range r.Metrics {
		if m.PValue != nil {
			c.made[store.WithoutValue(m.Name)]++
		} else if r.Question == results.Against && m.Model != nil {
			c.unjudged++
		}
	}
}

func (c *comparisons) missing(asked []string) string {
	never := slices.DeleteFunc(slices.Clone(asked), func(name string) bool {
		return c.made[results.MetricName(name)] > 0
	})
	return strings.Join(never, " and ")
}
