//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestHostileTextStaysText(t *testing.T) {
	const hostile = "a b 'c' \"d\" %j $(touch x) `touch y` \\ ;\n#SBATCH --partition=z"
	dir := filepath.Join(t.TempDir(), hostile)
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	j := Job{
		Name: hostile, Input: hostile + "\n#PBS -l walltime=1\n\t|$HOME\nEND\n", WorkDir: dir,
		LogDir: filepath.Join(dir, "logs"), Extra: []string{
			hostile,
		},
		Command: []string{"sh", "-c", `{ printf '%s|' "$@"; cat; } >seen`, "sh", hostile}, Tasks: 9,
		Shards: []int{0, 1, 2, 5, 7, 8}, CPUs: 2,
	}
	script := j.Script()
	directives, _, _ := strings.Cut(script, "\nset -eu\n") // sbatch reads no further.
	if !strings.Contains(directives, "#SBATCH --array=0-2,5,7-8\n") ||
		strings.Contains(directives, "\n#SBATCH --partition") {
		t.Errorf("the directives are\n%s", directives)
	}
	if strings.Contains(script, "\n#PBS") {
		t.Error("sbatch would obey the #PBS comment")
	}
	cmd := exec.Command("bash", "-c", script)
	cmd.Dir, cmd.Env = dir, []string{"PATH=" + os.Getenv("PATH"), "SLURM_ARRAY_JOB_ID=1", "SLURM_ARRAY_TASK_ID=5"}
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	seen, _ := os.ReadFile(filepath.Join(dir, "seen"))
	entries, _ := os.ReadDir(dir)
	if want := hostile + "|--shard|5/9|--workers|2|" + j.Input; string(seen) != want || len(entries) != 2 {
		t.Errorf("the task saw %q, want %q; its folder holds %v", seen, want, entries)
	}
}

func TestCheck(t *testing.T) {
	t.Setenv("PATH", "") // No scontrol, so Slurm's default limit applies.
	for want, j := range map[string]Job{
		"MaxArraySize": {Tasks: 1002, CPUs: 1}, "--partition": {Tasks: 1, CPUs: 1, Partition: "a\nb"},
		"--time": {Tasks: 1, CPUs: 1, Time: "2h"}, "use --tasks": {Tasks: 1, CPUs: 1, Extra: []string{"--array=1-2"}},
	} {
		if err := j.Check(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestArgumentsThatWouldReplaceTheArray(t *testing.T) {
	t.Setenv("PATH", "")
	for args, allowed := range map[string]bool{
		"--arr=1-2": false, "--ar 1": false, "-a1": false, "-Ha 1": false, "--wr=ls": false, "-Q": false,
		"--wait":   false,
		"other.sh": false, "--mem=2G other.sh": false,
		"--mem 2G": true, "--account=a": true, "-A alpha": true, "-Aalpha": true, "--wait-all-nodes=1": true,
		"--qos=q": true,
	} {
		if err := (&Job{Tasks: 1, CPUs: 1, Extra: strings.Fields(args)}).Check(t.Context()); (err == nil) != allowed {
			t.Errorf("%s: %v", args, err)
		}
	}
}
