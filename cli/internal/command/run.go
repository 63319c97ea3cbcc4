package command

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/cli/internal/command/queue"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/results"
)

// campaignFlags are the flags of the commands that go through a scenario's points.
type campaignFlags struct {
	scenario scenarioFlags
	output   output
	options  campaign.Options
	dryRun   bool
	searches bool                  // --vary gives the keys of a search, and not of a sample
	observe  func(*results.Record) // if set, it sees each record before it is printed
}

func (f *campaignFlags) register(cmd *cobra.Command, stores bool) *cobra.Command {
	cmd.Args = needs(cobra.ExactArgs(1))
	f.scenario.register(cmd)
	if !f.searches {
		f.scenario.registerSample(cmd)
	}
	f.output.register(cmd, formatTable)
	registerWorkers(cmd, &f.options.Workers)
	cmd.Flags().Var(shardFlag{&f.options}, "shard", "do only every N-th point, from the one numbered I (from 0)")
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "count the points and estimate the time, and store nothing")
	if stores {
		cmd.Flags().StringVarP(&f.options.Dir, "out", "o", "",
			"store each point in the folder `DIR`, and resume from it")
		cmd.Flags().DurationVar(&f.options.CheckpointEvery, "checkpoint", time.Minute,
			"how often a long point saves its state, with --out")
	}
	return cmd
}

func (a *app) runCommand() *cobra.Command {
	var f campaignFlags
	return f.register(&cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate, and show the model's value beside each estimate",
		Long: "Simulate, and show the model's value beside each estimate.\n\nSCENARIO is a YAML file, " +
			"or one of the names that \"osasim scenarios\" lists.",
		Example: "  osasim run large\n  osasim run small --sweep mac.scheme=B0S0,B1S0 --format csv\n" +
			"  osasim run mine.yaml --out night   # run it again to resume",
		RunE: func(cmd *cobra.Command, args []string) error { return a.runAndWarn(cmd.Context(), args[0], &f) },
	}, true)
}

func (a *app) runAndWarn(ctx context.Context, name string, f *campaignFlags) error {
	summary, err := a.runScenario(ctx, name, f)
	if err == nil && summary.Disagreeing > 0 {
		a.stderr.printf("warning: %s", summary.Verdict())
	}
	return err
}

// runScenario prints the records of a scenario, and then its warnings.
func (a *app) runScenario(ctx context.Context, name string, f *campaignFlags) (*results.Summary, error) {
	s, err := a.load(name, &f.scenario)
	if err != nil {
		return nil, err
	}
	// With few points the live heap is tiny, and short ones would spend a quarter of their time collecting.
	collectAt(300)
	if s.Len() > 500_000 {
		collectAt(50)
	}
	f.options.Command, f.options.Note = a.command(), a.note
	if f.options.Metrics, err = f.output.asked(); err != nil {
		return nil, err
	}
	if job := a.submission; job != nil {
		f.options.Memory = queue.TaskMemory(job.job.Extra, job.job.CPUs)
		if err := a.slurm(ctx, s, f.options, job); err != nil || !job.wait || job.dryRun {
			f.dryRun = true // There are no records to sum up.
			return new(results.Summary), err
		}
		// All points are stored, and are read back for the warnings and the exit status.
		a.stdout, f.options.Note = io.Discard, nil
	}
	c, err := campaign.New(ctx, s, f.options)
	if err != nil {
		return nil, badInput(err)
	}
	summary := &results.Summary{Columns: append([]results.Column{}, c.Columns()...)}
	if f.dryRun {
		return summary, a.forecast(ctx, c, f.output.format, f.options.Sensitivity != nil)
	}
	a.resumable(f.options.Dir)
	if f.options.Dir == "" && !f.options.ModelOnly {
		a.interrupt.Store(new("; nothing was stored, but with --out DIR a run can resume"))
	}
	if err := recordOwnJob(f.options); err != nil {
		return nil, err
	}
	a.campaign.Store(c)
	bar := a.showProgress(c, s.Name)
	w, err := f.output.writer(bar.beside(a.stdout), c.Columns())
	if err == nil {
		err = c.Run(ctx, func(r *results.Record) error {
			summary.Add(r)
			if f.observe != nil {
				f.observe(r)
			}
			return w.Write(r)
		})
	}
	bar.stop()
	if summary.Points > 0 || err == nil {
		err = cmp.Or(err, w.Close())
	}
	a.warn(summary)
	return summary, err
}

func (a *app) resumable(dir string) {
	a.storing.Store(dir != "")
	if dir != "" {
		a.interrupt.Store(new(fmt.Sprintf("; finished points are safe in %s. To resume, "+
			"run the same command again:\n  %s", dir, textio.ForThisShell(a.command()))))
	}
}

func (a *app) warn(s *results.Summary) {
	for _, note := range s.Notes() {
		a.note(note)
	}
	for _, w := range s.Warnings() {
		a.stderr.printf("warning: %s", w)
	}
}
