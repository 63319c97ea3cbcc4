package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/results"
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
			var tally comparisons
			f.observe = tally.add
			summary, err := a.runScenario(cmd.Context(), args[0], &f)
			if err != nil || f.dryRun {
				return err
			}
			for _, finding := range summary.Findings {
				a.stderr.printf("%s", finding)
			}
			verdict := summary.Verdict() + " " + summary.Coverage() + tally.gaps()
			unasked := tally.missing(f.output.metrics)
			switch {
			case summary.Disagreeing > 0:
				return exitError{errors.New(verdict), exitDisagrees}
			case summary.Compared == 0 && summary.Points > 0:
				return badInput(errors.New(verdict + " Lengthen the run, or choose points that the model covers."))
			case unasked != "" && summary.Points > 0:
				return badInput(fmt.Errorf("%s could not be compared with an exact model at any point, "+
					"so there is no verdict "+
					"on it; lengthen the run, or choose points that the model covers", unasked))
			case !a.quiet:
				a.stderr.printf("%s", verdict)
			}
			return nil
		},
	}, true)
}

// comparisons count, by metric, the points at which it was held against an exact value.
type comparisons struct {
	made       map[results.MetricName]int
	main       results.MetricName
	mainPoints int
}

func (c *comparisons) add(r *results.Record) {
	if c.made == nil {
		c.made, c.main = map[results.MetricName]int{}, results.MainMetrics([]*results.Record{r})[0]
	}
	for _, m := range r.Metrics {
		if m.PValue != nil {
			c.made[m.Name]++
		}
		if m.Name == c.main {
			c.mainPoints++
		}
	}
}

// gaps keeps an "agree" that rests on the inputs alone from passing for one on the main metric.
func (c *comparisons) gaps() string {
	if left := c.mainPoints - c.made[c.main]; left > 0 {
		return fmt.Sprintf(" At %d of %d points, %s was not compared.", left, c.mainPoints, c.main)
	}
	return ""
}

func (c *comparisons) missing(asked []string) string {
	never := slices.DeleteFunc(slices.Clone(asked), func(name string) bool {
		return c.made[results.MetricName(name)] > 0
	})
	return strings.Join(never, " and ")
}
