package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/campaign/slurm"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/scenarios"
)

type slurmFlags struct {
	scenario     scenarioFlags
	job          slurm.Job
	dir          string
	wait, dryRun bool
}

func (a *app) slurmCommand() *cobra.Command {
	var f slurmFlags
	cmd := &cobra.Command{
		Use:   "slurm SCENARIO --out DIR --tasks N [-- SBATCH-ARGUMENTS]",
		Short: "Run a campaign as a Slurm job array",
		Long: "Run a campaign as a Slurm job array, with one shard for each task.\n\nDIR and this program must be " +
			"at the same paths on every node. " +
			"Submit again to complete tasks that failed or timed out.",
		Example: "  osasim slurm mine.yaml --out night --tasks 50 --time 2:00:00 --cpus-per-task 8 -- --mem=2G",
		Args: needs(func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args = args[:dash]
			}
			return cobra.ExactArgs(1)(cmd, args)
		}),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.job.Extra = append(f.job.Extra, args[1:]...)
			return a.slurm(cmd.Context(), args[0], &f)
		},
	}
	f.scenario.register(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&f.dir, "out", "o", "", "store the results in the folder `DIR`, on a shared file system")
	flags.IntVar(&f.job.Tasks, "tasks", 0, "split the campaign into `N` array tasks")
	flags.StringVar(&f.job.Partition, "partition", "", "the partition to run in")
	flags.StringVar(&f.job.Time, "time", "", "the time limit of each task, as sbatch takes it")
	flags.IntVar(&f.job.CPUs, "cpus-per-task", 1, "cores, and so workers, for each task")
	flags.StringArrayVar(&f.job.Extra, "sbatch", nil,
		"a further `ARGUMENT` for sbatch (repeatable); so is anything after --")
	flags.BoolVar(&f.wait, "wait", false, "return when all tasks have ended")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the batch script, and submit and store nothing")
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("out"), cmd.MarkFlagRequired("tasks")))
	return cmd
}

func (a *app) slurm(ctx context.Context, name string, f *slurmFlags) error {
	if f.dir == "" {
		return badInput(errors.New("--out is empty; give a folder"))
	}
	if err := f.job.Check(ctx); err != nil {
		return badInput(err)
	}
	s, err := f.scenario.load(name, a.stdin)
	if err != nil {
		return err
	}
	c, err := campaign.New(ctx, s, campaign.Options{Dir: f.dir, Command: a.command(), Note: a.note})
	if err != nil {
		return badInput(err)
	}
	if err := f.describe(s); err != nil {
		return err
	}
	if f.job.Shards, err = a.shardsToSubmit(c, f); err != nil {
		return err
	}
	switch {
	case len(f.job.Shards) == 0:
		a.stderr.printf("There is nothing to submit; see osasim status %s", f.dir)
		return nil
	case f.dryRun:
		_, err := fmt.Fprint(a.stdout, f.job.Script())
		return err
	case strings.Contains(f.job.Command[0], string(filepath.Separator)+"go-build"):
		return badInput(errors.New("go run deletes this program before the tasks start; use go install, or a release"))
	}
	if err := c.Register(); err != nil {
		return err
	}
	a.interrupt.Store(new("; any tasks that were submitted go on, unless you scancel them"))
	err = f.job.Submit(ctx, f.wait, a.stdout)
	if !f.wait || err != nil && !errors.Is(err, slurm.ErrTasksFailed) {
		return err
	}
	// The folder, and not sbatch's status, says whether the work is done.
	left, err := c.UnfinishedShards(f.job.Tasks)
	if err == nil && len(left) > 0 {
		err = fmt.Errorf("%d of %d tasks are unfinished; their logs are in %s. "+
			"Run the same command again to complete them", len(left), f.job.Tasks, f.job.LogDir)
	}
	return err
}

// describe fills in what a task runs. The script carries the scenario's text, so
// that editing the file does not change tasks that are still queued.
func (f *slurmFlags) describe(s *scenarios.Scenario) error {
	program, errProgram := os.Executable()
	dir, errDir := filepath.Abs(f.dir)
	work, errWork := os.Getwd()
	f.job.Name, f.job.Input, f.job.WorkDir, f.job.LogDir = s.Name, s.Source, work, filepath.Join(dir, "logs")
	path := s.Path
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	f.job.Command = []string{program, "run", path, "--stdin", "--out=" + dir, "--format=json"}
	for _, set := range f.scenario.Set {
		f.job.Command = append(f.job.Command, "--set="+set)
	}
	for _, sweep := range f.scenario.Sweep {
		f.job.Command = append(f.job.Command, "--sweep="+sweep)
	}
	return errors.Join(errProgram, errDir, errWork)
}

func (a *app) shardsToSubmit(c *campaign.Campaign, f *slurmFlags) ([]int, error) {
	shards, err := c.UnfinishedShards(f.job.Tasks)
	if err != nil {
		return nil, err
	}
	running, err := store.Running(f.dir)
	for _, shard := range running {
		var o campaign.Options
		if (shardFlag{&o}).Set(shard) != nil || o.Shards != f.job.Tasks {
			return nil, badInput(fmt.Errorf("another osasim is running in %s (shard %s); wait for it, "+
				"or use the same number of tasks", f.dir, shard))
		}
		a.note("shard " + shard + " is still running, and is not submitted again")
		shards = slices.DeleteFunc(shards, func(i int) bool { return i == o.Shard })
	}
	return shards, err
}
