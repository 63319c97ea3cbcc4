package queue

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLastWordsAreSlurmsInEveryVersion(t *testing.T) {
	for _, words := range []string{
		"slurmstepd: error: *** JOB 7 ON n1 CANCELLED AT 2025-01-01T10:00:00 DUE TO TIME LIMIT ***",
		"[2025-06-01T10:00:00.123] error: *** JOB 7 ON n1 CANCELLED AT 2025-06-01T10:00:00 DUE TO TIME LIMIT ***",
		"error: Detected 1 oom_kill event in StepId=7.batch. Some of the step tasks have been OOM Killed.",
	} {
		dir := t.TempDir()
		text := "note: x\n" + words + "\nosasim: interrupted\n"
		if err := os.WriteFile(filepath.Join(dir, "7_0.log"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := LastWords(dir, 0); got != words {
			t.Errorf("got %q, want %q", got, words)
		}
	}
}

func TestTaskMemory(t *testing.T) {
	t.Setenv("SBATCH_MEM_PER_CPU", "")
	t.Setenv("SBATCH_MEM_PER_NODE", "")
	for arguments, want := range map[string]float64{
		"--mem=2G": 2 << 30, "--mem 300": 300 << 20, "--mem-per-cpu=1gb": 4 << 30, "--mem=1G --mem=1T": 1 << 40,
		"--mem=0": math.Inf(1), "--mem-bind=local --mem-per-gpu=1G": math.Inf(1),
	} {
		if got := TaskMemory(strings.Fields(arguments), 4); got != want {
			t.Errorf("%s gives %g", arguments, got)
		}
	}
}
