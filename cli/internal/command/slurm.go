package command

import (
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/osasim/osasim/campaign/slurm"
)

type slurmFlags struct {
	job          slurm.Job
	dir, program string
	wait, dryRun bool
	task         []string // the command that a task runs, and the flags that were given for it
}

func (a *app) slurmCommand() *cobra.Command {
	cmd := a.onSlurm(a.runCommand())
	cmd.Use = "slurm [COMMAND] SCENARIO --out DIR --tasks N [-- SBATCH-ARGS]"
	cmd.Short = "Run a campaign as a Slurm job array"
	cmd.Long = "Run a campaign as a Slurm job array, with one shard for each task.\n\nDIR and this program must be " +
		"at the same paths on every node. Submit again to complete tasks that failed or timed out."
	cmd.Example = "  osasim slurm mine.yaml --out night --tasks 50 --time 2:00:00 -- --mem=2G\n" +
		"  osasim slurm compare mine.yaml --by mac.scheme --out night --tasks 50"
	for _, local := range []*cobra.Command{a.compareCommand(), a.optimizeCommand(), a.sensitivityCommand(), a.validateCommand()} {
		// A scenario file of the same name comes first, since scripts may submit one.
		if file, err := os.Stat(local.Name()); err != nil || file.IsDir() {
			cmd.AddCommand(a.onSlurm(local))
		}
	}
	return cmd
}

// onSlurm gives a command that takes the flags of a local one, and submits its campaign.
func (a *app) onSlurm(local *cobra.Command) *cobra.Command {
	var f slurmFlags
	cmd := &cobra.Command{
		Use: local.Name() + " SCENARIO --out DIR --tasks N", Aliases: local.Aliases, Short: "Submit osasim " + local.Name(),
		ValidArgsFunction: local.ValidArgsFunction,
		Args: needs(func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args = args[:dash]
			}
			return cobra.ExactArgs(1)(cmd, args)
		}),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.job.Extra, f.task, a.submission = append(f.job.Extra, args[1:]...), []string{local.Name()}, &f
			cmd.Flags().Visit(func(flag *pflag.Flag) {
				if local.Flags().Lookup(flag.Name) != flag || flag.Name == "stdin" {
					return
				}
				values := []string{flag.Value.String()}
				if list, ok := flag.Value.(pflag.SliceValue); ok {
					values = list.GetSlice()
				}
				for _, v := range values {
					f.task = append(f.task, "--"+flag.Name+"="+v)
				}
			})
			if err := local.Flags().Set("out", f.dir); err != nil {
				return err
			}
			return local.RunE(cmd, args[:1])
		},
	}
	flags := cmd.Flags()
	local.Flags().VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"out", "format", "workers", "shard", "dry-run", "checkpoint"}, flag.Name) {
			flags.AddFlag(flag)
		}
	})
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
