package command

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/results"
)

func (a *app) optimizeCommand() *cobra.Command {
	f := campaignFlags{searches: true}
	var verify bool
	cmd := f.register(&cobra.Command{
		Use:     "optimize SCENARIO",
		Aliases: []string{"optimise"},
		Short:   "Search for the best design of each point",
		Long: "Search for the best design of each point.\n\nIt goes by the model where that is exact, and else by " +
			"simulation. Without --vary it implies the energy detector, and finds the kappa, groups and " +
			"observation time with the most throughput, subject to sensing.detection and sensing.max_delay.",
		Example: "  osasim optimize large --top 5 --verify\n  osasim optimize small --vary " +
			"mac.access_probability=0.01:0.5\n" +
			"  osasim optimize mine.yaml --vary su.arrival_rate=0.1:3 \\\n" +
			"    --maximize su.arrival_rate --subject-to 'delay_p99<=1s'",
		RunE: func(cmd *cobra.Command, args []string) error {
			f.options.ModelOnly = !verify && f.options.Dir == ""
			return a.optimize(cmd.Context(), args[0], &f)
		},
	}, true)
	flags, wanted := cmd.Flags(), &f.scenario.Overrides
	flags.StringArrayVar(&wanted.Vary, "vary", nil, "search a key, as `KEY=LOW:HIGH` or KEY=A,B,C (repeatable)")
	flags.StringVar(&wanted.Maximize, "maximize", "",
		"the metric or varied key to maximise, by `NAME` (default throughput)")
	flags.StringVar(&wanted.Minimize, "minimize", "", "the metric or varied key to minimise, by `NAME`")
	flags.StringArrayVar(&wanted.SubjectTo, "subject-to", nil,
		"a `LIMIT` on a metric, such as 'delay_p99<=1s' or 'delay_cdf@250>=0.99'; a list of limits gives a frontier "+
			"(repeatable)")
	flags.IntVar(&f.options.Designs, "top", 1,
		"show the best `N` sensing designs of each point, each with its own kappa and groups")
	flags.BoolVar(&verify, "verify", false, "simulate the design even if the model found it; --out implies this")
	cmd.MarkFlagsMutuallyExclusive("maximize", "minimize")
	completeWith(cmd, "vary", keyCompletions()...)
	completeWith(cmd, "maximize", metricWords()...)
	completeWith(cmd, "minimize", metricWords()...)
	return cmd
}

func (a *app) optimize(ctx context.Context, name string, f *campaignFlags) error {
	if f.options.Designs < 1 {
		return badInput(fmt.Errorf("--top is %d; give 1 or more", f.options.Designs))
	}
	var guarantees []string
	found := 0
	f.observe = func(r *results.Record) {
		if r.About != "" && !slices.Contains(guarantees, r.About) {
			guarantees = append(guarantees, r.About)
		}
		found += min(1, len(r.Metrics))
	}
	summary, err := a.runScenario(ctx, name, f)
	if err != nil || f.dryRun {
		return err
	}
	for _, text := range guarantees {
		a.note(text)
	}
	if found == 0 && summary.Points > 0 {
		return badInput(errors.New("no design was found"))
	} else if summary.Disagreeing > 0 || !f.options.ModelOnly && (summary.Compared > 0 || guarantees == nil) {
		a.stderr.printf("%s %s", summary.Verdict(), summary.Coverage())
	}
	return nil
}
