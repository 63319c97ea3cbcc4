// Package slurm submits the shards of a campaign as a Slurm job array. Slurm does
// all the scheduling: a task is one "osasim run --shard".
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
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
}

var (
	partitionForm = regexp.MustCompile(`^[\w.,-]*$`)
	timeForm      = regexp.MustCompile(`^(|(?i:unlimited|infinite)|(\d+-)?\d+(:\d+){0,2})$`)
	unsafeInName  = regexp.MustCompile(`[^\w.-]+`)
	ownOptions    = regexp.MustCompile(`^(--array|-a|--wrap)(=|\d|$)`)
	arrayLimit    = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)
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
	for _, arg := range j.Extra {
		if ownOptions.MatchString(arg) {
			return fmt.Errorf("the sbatch argument %q would replace the array of shards; use --tasks", arg)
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

// Script returns the batch script.
//
// sbatch reads its own quoting and % patterns in #SBATCH lines, so those hold only
// checked words. Every path and name goes through the shell's quoting instead.
func (j *Job) Script() string {
	var s strings.Builder
	name := unsafeInName.ReplaceAllString(j.Name, "_")
	fmt.Fprintf(&s, "#!/bin/sh\n#SBATCH --job-name=osasim-%s\n#SBATCH --array=%s\n", name[:min(len(name), 60)],
		ranges(j.Shards))
	fmt.Fprintf(&s,
		"#SBATCH --nodes=1\n#SBATCH --ntasks=1\n#SBATCH --cpus-per-task=%d\n#SBATCH --output=/dev/null\n", j.CPUs)
	if j.Partition != "" {
		fmt.Fprintf(&s, "#SBATCH --partition=%s\n", j.Partition)
	}
	if j.Time != "" {
		fmt.Fprintf(&s, "#SBATCH --time=%s\n", j.Time)
	}
	if len(j.Extra) > 0 {
		fmt.Fprintf(&s, "# Further arguments for sbatch: %q\n", j.Extra)
	}
	logs := textio.ShellWords(j.LogDir)
	fmt.Fprintf(&s, "set -eu\nmkdir -p %s\nexec >/dev/null "+
		"2>>%[1]s/\"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\"\n", logs)
	fmt.Fprintf(&s, "cd %s\n", textio.ShellWords(j.WorkDir))
	// With exec, Slurm's SIGTERM reaches osasim, which then saves its state. No text
	// can hold its own hash, so none can end the here-document early.
	end := fmt.Sprintf("END_%x", sha256.Sum256([]byte(j.Input)))[:36]
	fmt.Fprintf(&s, "exec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\" --workers \"${SLURM_CPUS_PER_TASK:-%d}\" "+
		"<<'%s'\n%s\n%[4]s\n",
		textio.ShellWords(j.Command...), j.Tasks, j.CPUs, end, strings.TrimSuffix(j.Input, "\n"))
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
	args := j.Extra
	if wait {
		args = append([]string{"--wait"}, args...)
	}
	var answer, complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(j.Script()), io.MultiWriter(out, &answer), &complaint
	switch err := cmd.Run(); {
	case err == nil:
		_, err = complaint.WriteTo(out) // Its warnings.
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
