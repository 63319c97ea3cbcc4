package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/cli/internal/command/queue"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/scenarios"
)

// slurm takes the place of running the campaign.
func (a *app) slurm(ctx context.Context, s *scenarios.Scenario, o campaign.Options, f *slurmFlags) error {
	if f.dir == "" {
		return badInput(errors.New("--out is empty; give a folder"))
	}
	if err := f.job.Check(ctx); err != nil {
		return badInput(err)
	}
	c, err := campaign.New(ctx, s, o)
	if err != nil {
		return badInput(err)
	}
	if err := f.describe(s, a.args); err != nil {
		return err
	}
	active, err := activeShards(ctx, f.dir, !f.dryRun)
	if err != nil {
		return err
	}
	if f.job.Shards, err = a.shardsToSubmit(c, f, active); err != nil {
		return err
	}
	a.interrupt.Store(new("; any tasks that were submitted go on, unless you scancel them"))
	switch {
	case len(f.job.Shards) == 0:
		a.stderr.printf("There is nothing to submit; see osasim status %s", f.dir)
	case f.dryRun:
		return a.printScript(f)
	default:
		err = a.submit(ctx, c, f)
	}
	if f.task[0] == "validate" && err == nil && !f.dryRun && !f.wait {
		a.note("for the verdict once the tasks are done, run validate with the same scenario, flags and --out")
	}
	if err != nil || !f.wait || f.dryRun {
		return err
	}
	return waitForTasks(ctx, c, f)
}

func (a *app) printScript(f *slurmFlags) error {
	for _, name := range []string{"SBATCH_ARRAY_INX", "SBATCH_TIMELIMIT", "SBATCH_PARTITION"} {
		if os.Getenv(name) != "" {
			a.stderr.printf(
				"warning: %s is set, and beats the lines of a script; unset it before you submit this one", name)
		}
	}
	if len(f.job.Extra) > 0 {
		a.note("submit the script with sbatch " + textio.ShellWords(f.job.Extra...))
	}
	_, err := fmt.Fprint(a.stdout, f.job.Script())
	return err
}

func (a *app) submit(ctx context.Context, c *campaign.Campaign, f *slurmFlags) error {
	if strings.Contains(f.program, string(filepath.Separator)+"go-build") {
		return badInput(errors.New("go run deletes this program before the tasks start; use go install, or a release"))
	}
	if err := c.Register(); err != nil {
		return err
	}
	var answer strings.Builder
	f.job.Messages = a.stderr.Writer
	err := f.job.Submit(ctx, false, io.MultiWriter(a.stdout, &answer))
	if job, ok := queue.Submitted(answer.String(), f.job.Tasks); ok {
		return cmp.Or(job.Record(f.dir), err)
	}
	return cmp.Or(err, errors.New("sbatch gave no job number, so osasim cannot follow the job; "+
		"look for it with squeue"))
}

// waitForTasks goes by the folder, and not by exit statuses, to say whether the work is done.
func waitForTasks(ctx context.Context, c *campaign.Campaign, f *slurmFlags) error {
	for pause, failures := 200*time.Millisecond, 0; ; pause = min(pause*5/4, time.Minute) {
		active, err := activeShards(ctx, f.dir, true)
		if err == nil && len(active) == 0 {
			break
		}
		// A busy controller drops a question now and then.
		failures++
		if err == nil {
			failures = 0
		} else if failures == 10 {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
	left, err := c.UnfinishedShards(f.job.Tasks)
	if err != nil || len(left) == 0 {
		return err
	}
	var words strings.Builder
	for _, shard := range left[:min(len(left), 5)] {
		if last := queue.LastWords(f.job.LogDir, shard); last != "" {
			fmt.Fprintf(&words, "\n  task %d: %s", shard, last)
		}
	}
	return fmt.Errorf("%d of %d tasks are unfinished; their logs are in %s. "+
		"Run the same command again to complete them%s",
		len(left), f.job.Tasks, f.job.LogDir, &words)
}

// submittedAs carries the submitting command to a task, as the way to resume.
const submittedAs = "OSASIM_SUBMITTED_AS"

// recordOwnJob lets a script that was submitted by hand be followed too, from its first task on.
func recordOwnJob(o campaign.Options) error {
	id, err := strconv.ParseUint(os.Getenv("SLURM_ARRAY_JOB_ID"), 10, 64)
	if os.Getenv(submittedAs) == "" || o.Dir == "" || err != nil {
		return nil //nolint:nilerr // Then this is no task.
	}
	if err := store.Create(o.Dir); err != nil {
		return err
	}
	return queue.Job{ID: id, Tasks: o.Shards}.Record(o.Dir)
}

// describe fills in what a task runs. The script carries the scenario's text, so
// that editing the file does not change tasks that are still queued.
func (f *slurmFlags) describe(s *scenarios.Scenario, args []string) error {
	program, errProgram := os.Executable()
	dir, errDir := filepath.Abs(f.dir)
	work, errWork := os.Getwd()
	f.job.Name, f.job.Input, f.job.WorkDir, f.job.LogDir = s.Name, s.Source, work, filepath.Join(dir, "logs")
	path := s.Path
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	again := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "--dry-run" })
	f.program = program
	f.job.Command = []string{
		"env", submittedAs + "=osasim " + textio.ShellWords(again...), program, f.task[0], path, "--stdin",
		"--out=" + dir, "--format=json",
	}
	f.job.Command = append(f.job.Command, f.task[1:]...)
	return errors.Join(errProgram, errDir, errWork)
}

// activeShards lists those that Slurm has queued, and those that hold a lock.
func activeShards(ctx context.Context, dir string, tidy bool) ([]queue.Task, error) {
	tasks, errQueue := queue.Tasks(ctx, dir, tidy)
	running, errLocks := store.Running(dir)
	for _, shard := range running {
		var o campaign.Options
		_ = shardFlag{&o}.Set(shard) // A name that is no shard's matches no number of tasks.
		if !slices.ContainsFunc(tasks, func(t queue.Task) bool { return t.Shard == o.Shard && t.Tasks == o.Shards }) {
			tasks = append(tasks, queue.Task{Shard: o.Shard, Tasks: o.Shards, State: "running"})
		}
	}
	return tasks, cmp.Or(errQueue, errLocks)
}

func (a *app) shardsToSubmit(c *campaign.Campaign, f *slurmFlags, active []queue.Task) ([]int, error) {
	shards, err := c.UnfinishedShards(f.job.Tasks)
	for _, t := range active {
		if t.Tasks != f.job.Tasks {
			return nil, badInput(fmt.Errorf("shard %d/%d is still %s in %s; wait for it, cancel it, "+
				"or give --tasks %[2]d",
				t.Shard, t.Tasks, t.State, f.dir))
		}
		shards = slices.DeleteFunc(shards, func(i int) bool { return i == t.Shard })
	}
	if len(active) > 0 {
		a.note(fmt.Sprintf("%d of %d shards are still queued or running, and are not submitted again", len(active),
			f.job.Tasks))
	}
	return shards, err
}
