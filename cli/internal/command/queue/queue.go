// Package queue keeps track of the Slurm jobs of a campaign. A task that is pending or
// requeued holds no lock, so only Slurm knows of it.
package queue

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/osasim/osasim/internal/store"
)

// A Job is an array that was submitted.
type Job struct {
	ID      uint64 `json:"id"`
	Cluster string `json:"cluster,omitempty"` // if it is not the default one
	Tasks   int    `json:"tasks"`             // the shards that the campaign is split into
}

// A Task is a shard that Slurm has yet to finish.
type Task struct {
	Job    uint64 `json:"job"`
	Shard  int    `json:"shard"`
	Tasks  int    `json:"tasks"`
	State  string `json:"state"`
	Reason string `json:"reason,omitempty"`
}

func (j Job) path(dir string) string { return filepath.Join(dir, "jobs", fmt.Sprint(j.ID, ".json")) }

var answer = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?: on cluster |;)(\S+))?$`)

// Submitted reads the answer of sbatch.
func Submitted(text string, tasks int) (Job, bool) {
	m := answer.FindStringSubmatch(text)
	if m == nil {
		return Job{}, false
	}
	id, err := strconv.ParseUint(m[1], 10, 64)
	return Job{id, m[2], tasks}, err == nil
}

// Record notes the job in the campaign's folder, unless it is there.
func (j Job) Record(dir string) error {
	if _, err := os.Stat(j.path(dir)); err == nil {
		return nil
	}
	text, err := json.Marshal(j)
	if err != nil {
		return err
	}
	return store.WriteFile(j.path(dir), append(text, '\n'))
}

// Tasks asks squeue about each job of the folder. With forget, it drops the notes of those that are over.
func Tasks(ctx context.Context, dir string, forget bool) (tasks []Task, err error) {
	entries, err := os.ReadDir(filepath.Join(dir, "jobs"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, e := range entries {
		var j Job
		if text, err := os.ReadFile(filepath.Join(dir, "jobs", e.Name())); err != nil ||
			json.Unmarshal(text, &j) != nil || j.ID == 0 {
			continue
		}
		live, err := j.ask(ctx)
		if err != nil {
			return nil, fmt.Errorf("squeue cannot say whether job %d is still queued: %w. If it is over, remove %s",
				j.ID, err, j.path(dir))
		}
		tasks = append(tasks, live...)
		if forget && len(live) == 0 {
			_ = os.Remove(j.path(dir)) // One that stays only costs a question.
		}
	}
	return tasks, err
}

func (j Job) ask(ctx context.Context) (tasks []Task, err error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, "squeue", "--noheader", "--all", "--array", fmt.Sprint("--jobs=", j.ID),
		"--format=%F|%K|%T|%r")
	if j.Cluster != "" {
		cmd.Args = append(cmd.Args, "--clusters="+j.Cluster)
	}
	// Those variables are filters, and would hide tasks.
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "SQUEUE_") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if strings.Contains(complaint.String(), "Invalid job id") {
		return nil, nil // Slurm has forgotten it.
	} else if err != nil {
		return nil, errors.New(cmp.Or(strings.TrimSpace(complaint.String()), err.Error()))
	}
	for line := range strings.Lines(string(out)) {
		cells := strings.Split(strings.TrimSpace(line), "|")
		if len(cells) < 4 || cells[0] != fmt.Sprint(j.ID) {
			continue
		}
		state := strings.ToLower(cells[2])
		if shard, err := strconv.Atoi(cells[1]); err == nil && !strings.Contains(ended, " "+state+" ") {
			tasks = append(tasks, Task{j.ID, shard, j.Tasks, state, strings.TrimPrefix(cells[3], "None")})
		}
	}
	return tasks, nil
}

const ended = " completed cancelled failed timeout node_fail out_of_memory boot_fail deadline preempted "

// Before 25.05, Slurm put slurmstepd before its messages. Since then it puts the time, or nothing.
var fromSlurm = regexp.MustCompile(`slurmstepd|^(\[[^\]]*\] *)?error: |CANCELLED AT|oom[-_]kill|[Ee]xceeded.* memory limit`)

// LastWords returns why the newest log of a shard ends, as Slurm or else osasim put it.
func LastWords(logDir string, shard int) string {
	entries, _ := os.ReadDir(logDir) // With no log there are no words.
	newest := uint64(0)
	for _, e := range entries {
		if job, ok := strings.CutSuffix(e.Name(), fmt.Sprintf("_%d.log", shard)); ok {
			id, _ := strconv.ParseUint(job, 10, 64)
			newest = max(newest, id)
		}
	}
	text, _ := os.ReadFile(filepath.Join(logDir, fmt.Sprintf("%d_%d.log", newest, shard)))
	last := ""
	for line := range strings.Lines(string(text)) {
		if fromSlurm.MatchString(line) || strings.HasPrefix(line, "osasim: ") && !fromSlurm.MatchString(last) {
			last = strings.TrimSpace(line)
		}
	}
	return last
}
