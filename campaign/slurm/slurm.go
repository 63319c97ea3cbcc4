// Package slurm submits the shards of a campaign as a Slurm job array. Slurm does
// all the scheduling: a task is one "osasim run --shard".
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// A Job is an array with one task for each shard to run.
type Job struct {
	Name    string
	Command []string // runs a shard, once --shard and --workers are added
	Input   string   // for the command's standard input
	WorkDir string   // absolute
	LogDir  string   // absolute

	Tasks  int   // the shards that the campaign is split into
	Shards []int // those to run, in rising order

	Partition, Time string
	CPUs            int
	Extra           []string // further arguments for sbatch

	// Messages, if set, gets what sbatch says on its standard error, as it says it.
	Messages io.Writer
}

var (
	partitionForm = regexp.MustCompile(`^[\w.,-]*$`)
	timeForm      = regexp.MustCompile(`^(|(?i:unlimited|infinite)|(\d+-)?\d+(:\d+){0,2})$`)
	unsafeInName  = regexp.MustCompile(`[^\w.-]+`)
	// sbatch takes any abbreviation that is not ambiguous, and short flags in a row.
	ownOptions = regexp.MustCompile(`^(--(ar(r(ay?)?)?|wr(ap?)?)(=|$)|-[HkOQsvW]*a)`)
	muffling   = regexp.MustCompile(`^(--(qu(i(et?)?)?|wait|test-o(n(ly?)?)?)$|-[HkOsv]*[QW])`)
	arrayLimit = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)
)

// Check says what is wrong with the job, if anything. It asks Slurm for its limit
// on array size, and takes Slurm's default where it cannot.
func (j *Job) Check(ctx context.Context) error {
	switch {
	case j.Tasks < 1:
		return fmt.Errorf("--tasks is %d; give the number of array tasks, 1 or more", j.Tasks)
	case j.CPUs < 1:
		return fmt.Errorf("--cpus-per-task is %d; give 1 or more", j.CPUs)
	case !partitionForm.MatchString(j.Partition):
		return fmt.Errorf("--partition %q is not a partition's name; see sinfo", j.Partition)
	case !timeForm.MatchString(j.Time):
		return fmt.Errorf("--time %q is not a Slurm time; give minutes, HH:MM:SS or DAYS-HH:MM:SS", j.Time)
	}
	for i, arg := range j.Extra {
		switch {
		case ownOptions.MatchString(arg):
			return fmt.Errorf("the sbatch argument %q would replace the array of shards; use --tasks", arg)
		case muffling.MatchString(arg):
			return fmt.Errorf("the sbatch argument %q would hide the job's number; use osasim's own --wait, "+
				"--quiet or --dry-run", arg)
		case !strings.HasPrefix(arg, "-") &&
			(i == 0 || !strings.HasPrefix(j.Extra[i-1], "-") || strings.Contains(j.Extra[i-1], "=")):
			return fmt.Errorf("sbatch would take %q for the script to run; write options as --NAME=VALUE", arg)
		}
	}
	limit := 1001
	if config, err := exec.CommandContext(ctx, "scontrol", "show", "config").Output(); err == nil {
		for i, m := range arrayLimit.FindAllSubmatch(config, -1) {
			if n, _ := strconv.Atoi(string(m[1])); i == 0 || n < limit {
				limit = n
			}
		}
	}
	if j.Tasks > limit {
		return fmt.Errorf("--tasks %d is over the limit of %d tasks in an array (MaxArraySize); use fewer, "+
			"each with more --cpus-per-task", j.Tasks, limit)
	}
	return nil
}

// options are those of sbatch that the job sets. sbatch reads its own quoting and % patterns
// in #SBATCH lines, so they hold only checked words.
func (j *Job) options() []string {
	name := unsafeInName.ReplaceAllString(j.Name, "_")
	options := []string{
		"--job-name=osasim-" + name[:min(len(name), 60)], "--array=" + ranges(j.Shards),
		"--nodes=1", "--ntasks=1", fmt.Sprint("--cpus-per-task=", j.CPUs),
	}
	if j.Partition != "" {
		options = append(options, "--partition="+j.Partition)
	}
	if j.Time != "" {
		options = append(options, "--time="+j.Time)
	}
	return options
}

// Script returns the batch script. Every path and name in it goes through the shell's quoting.
func (j *Job) Script() string {
	var s strings.Builder
	s.WriteString("#!/bin/bash\n#SBATCH " + strings.Join(j.options(), "\n#SBATCH ") + "\n")
	if len(j.Extra) > 0 {
		fmt.Fprintf(&s, "# Further arguments for sbatch: %q\n", j.Extra)
	}
	fmt.Fprintf(&s, "\n# Any module load goes here.\n\nset -eu\nmkdir -p %s\n"+
		"exec >/dev/null 2>>%[1]s/\"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\"\n", textio.ShellWords(j.LogDir))
	fmt.Fprintf(&s, "cd %s\n", textio.ShellWords(j.WorkDir))
	// sbatch obeys a line that starts with #PBS or #BSUB wherever it stands, so each line
	// of the input starts with a bar. No such line can end the here-document either.
	input := "|" + strings.ReplaceAll(strings.TrimSuffix(j.Input, "\n"), "\n", "\n|")
	fmt.Fprintf(&s, "input() {\nsed 's/^|//' <<'END'\n%s\nEND\n}\ntext=$(input)\n", input)
	// With exec, Slurm's SIGTERM reaches osasim, which then saves its state.
	fmt.Fprintf(&s, "exec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\" --workers \"${SLURM_CPUS_PER_TASK:-%d}\" "+
		"<<END\n$text\nEND\n",
		textio.ShellWords(j.Command...), j.Tasks, j.CPUs)
	return s.String()
}

// ranges writes 0, 1, 2, 5 as "0-2,5".
func ranges(values []int) string {
	var parts []string
	for i := 0; i < len(values); i++ {
		first := i
		for i+1 < len(values) && values[i+1] == values[i]+1 {
			i++
		}
		part := strconv.Itoa(values[first])
		if i > first {
			part += "-" + strconv.Itoa(values[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}

// ErrTasksFailed is the error for a job that was waited for and did not succeed.
var ErrTasksFailed = errors.New("some tasks failed, timed out or were cancelled")

// Submit hands the script to sbatch, whose answer goes to out. With wait, it
// returns when all tasks have ended.
func (j *Job) Submit(ctx context.Context, wait bool, out io.Writer) error {
	// SBATCH_ variables beat the lines of a script, but not the command line. Slurm's own words,
	// such as that the time is up, go into the task's log.
	if err := os.MkdirAll(j.LogDir, 0o777); err != nil {
		return err
	}
	args := slices.Concat(j.options(), []string{"--ignore-pbs", "--open-mode=append"}, j.logOptions(), j.Extra)
	if wait {
		args = append(args, "--wait")
	}
	var answer, complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SBATCH_WAIT=") })
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(j.Script()), io.MultiWriter(out, &answer), &complaint
	if j.Messages != nil {
		cmd.Stderr = j.Messages
	}
	switch err := cmd.Run(); {
	case err == nil:
		_, err = complaint.WriteTo(out) // Its warnings, if they went nowhere else.
		return err
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case errors.Is(err, exec.ErrNotFound):
		return errors.New("sbatch is not on the PATH; run this on a login node of the cluster, " +
			"or use --dry-run to get the script")
	case wait && answer.Len() > 0:
		return ErrTasksFailed
	default:
		return fmt.Errorf("sbatch refused the job: %s", cmp.Or(strings.TrimSpace(complaint.String()), err.Error()))
	}
}

// logOptions name the log. sbatch reads patterns in the whole path, and none in one with a backslash.
func (j *Job) logOptions() []string {
	log := strings.ReplaceAll(j.LogDir, "%", "%%") + "/%A_%a.log"
	if strings.Contains(log, `\`) {
		log = os.DevNull
	}
	return []string{"--output=" + log, "--error=" + log}
}
