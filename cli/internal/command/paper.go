package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/cli/internal/command/paper"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/results/report"
	"github.com/osasim/osasim/scenarios"
)

func (a *app) paperCommand() *cobra.Command {
	var all, chosen []string
	for _, f := range paper.Figures {
		all = append(all, string(f))
	}
	var options campaign.Options
	var paperPlan, force bool
	cmd := &cobra.Command{
		Use:   "paper --out DIR",
		Short: "Recompute every numerical figure and statement of the paper",
		Long: "Recompute every numerical figure and statement of the paper, " +
			"and write a report.\n\nThe figures are " + strings.Join(all, ", ") + ".",
		Example: "  osasim paper --out paper\n  osasim paper --out paper --figure pu-laws",
		Args:    needs(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if len(chosen) == 0 {
				chosen = all
			}
			for _, name := range chosen {
				if !slices.Contains(all, name) {
					return badInput(fmt.Errorf("--figure: there is no figure %q; choose from %s", name,
						strings.Join(all, ", ")))
				}
			}
			if options.Dir == "" {
				return badInput(errors.New("--out is empty; give a folder"))
			}
			// The statements know the paper's figures by this command.
			options.Command = "osasim paper " + strings.Replace(strings.TrimPrefix(a.command(), "osasim "), "paper ",
				"", 1)
			a.resumable(options.Dir)
			for _, name := range chosen {
				if err := a.runFigure(cmd.Context(), paper.Figure(name), options, paperPlan); err != nil {
					return err
				}
			}
			path, statements, err := writeReport(cmd.Context(), options.Dir, "", report.Options{Force: force})
			if err != nil {
				return err
			}
			var text strings.Builder
			for _, s := range statements {
				if s.Outcome != report.NotComputed {
					fmt.Fprintf(&text, "%s: %s\n  Paper: %s\n  Ours:  %s\n\n", strings.ToUpper(string(s.Outcome)),
						s.Claim, s.Published, s.Ours)
				}
			}
			_, err = fmt.Fprintln(a.stdout, text.String()+path)
			return err
		},
	}
	cmd.Flags().StringVarP(&options.Dir, "out", "o", "",
		"store the results and the report in the folder `DIR`, and resume from it")
	cmd.Flags().StringSliceVar(&chosen, "figure", nil, "run only the figure `NAME` (repeatable)")
	cmd.Flags().BoolVar(&paperPlan, "paper-plan", false,
		"use the paper's fixed batch plans in place of the stopping rule")
	registerForce(cmd, &force)
	registerWorkers(cmd, &options.Workers)
	completeWith(cmd, "figure", all...)
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

func (a *app) runFigure(ctx context.Context, f paper.Figure, options campaign.Options, paperPlan bool) error {
	var overrides scenarios.Overrides
	if paperPlan {
		overrides.Set = f.BatchPlan()
	}
	s, err := scenarios.LoadBuiltin(f.Scenario(), overrides)
	if err != nil {
		return err
	}
	if f.Optimized() {
		options.Designs = 1
	}
	options.Note = func(text string) { a.note(string(f) + ": " + text) }
	options.Internal.Expected = func(kind remark.Kind) bool { return kind == remark.Skipped || kind == remark.Ignored }
	c, err := campaign.New(ctx, s, options)
	if err != nil {
		return badInput(err)
	}
	var summary results.Summary
	bar := a.showProgress(c, string(f))
	err = c.Run(ctx, func(r *results.Record) error {
		summary.Add(r)
		return nil
	})
	bar.stop()
	if err == nil && !a.quiet {
		a.stderr.printf("%s: %d points. %s", f, summary.Points, summary.Verdict())
	}
	return err
}
