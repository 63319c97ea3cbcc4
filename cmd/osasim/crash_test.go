//go:build unix

package main

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

var crashCampaign = []string{"run", "small", "--sweep=run.seed=1:300:1", "--set=run.slots=30000", "--format=csv"}

func storedLines(t *testing.T, dir string) (lines int) {
	paths, _ := filepath.Glob(filepath.Join(dir, "records", "*.jsonl"))
	for _, path := range paths {
		lines += strings.Count(readText(t, path), "\n")
	}
	return lines
}

func finishAndCompare(t *testing.T, dir string) (stderr string) {
	t.Helper()
	_, stderr = succeed(t, append(crashCampaign, "--out="+dir)...)
	if stdoutOf(t, "export", dir) != stdoutOf(t, crashCampaign...) {
		t.Error("the resumed export differs from an uninterrupted run")
	}
	return stderr
}

func TestKillLosesNoFinishedPoint(t *testing.T) {
	dir, r := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for round := range 8 {
		cmd := exec.Command("osasim", append(crashCampaign, "--out="+dir)...)
		goal := min(300, storedLines(t, dir)+min(round, 1)*r.IntN(30))
		check(t, cmd.Start())
		waitFor(t, "records", func() bool { return storedLines(t, dir) >= goal })
		time.Sleep(time.Duration(r.IntN(15_000)) * time.Microsecond)
		_, _ = cmd.Process.Kill(), cmd.Wait() // It may have finished.
	}
	// Any point that was lost, or computed twice, would show in the count.
	if finishAndCompare(t, dir); storedLines(t, dir) != 300 {
		t.Errorf("%d records for 300 points", storedLines(t, dir))
	}
}

// A limit on file size fails a write halfway, as a full disk does.
func TestAFailedWriteIsAnError(t *testing.T) {
	dir := t.TempDir()
	var stderr bytes.Buffer
	cmd := exec.Command("sh", slices.Concat([]string{"-c", `ulimit -f 100; exec osasim "$@"`, "sh"}, crashCampaign,
		[]string{"--out=" + dir})...)
	cmd.Stderr = &stderr
	status := exitStatus(cmd.Run())
	if status != 1 || !strings.Contains(stderr.String(), "storing results") || storedLines(t, dir) == 0 {
		t.Fatalf("status %d after %d records: %s", status, storedLines(t, dir), &stderr)
	}
	said := finishAndCompare(t, dir)
	if !strings.Contains(said, "the last record is cut short") || storedLines(t, dir) != 300 {
		t.Errorf("%d records; %s", storedLines(t, dir), said)
	}
}

func TestADamagedRecordIsComputedAgain(t *testing.T) {
	dir := t.TempDir()
	succeed(t, append(crashCampaign, "--out="+dir)...)
	paths, _ := filepath.Glob(filepath.Join(dir, "records", "*.jsonl"))
	lines := strings.Split(readText(t, paths[0]), "\n")
	lines[6] = strings.Replace(lines[6], `"estimate":1.`, `"estimate":2.`, 1)
	check(t, os.WriteFile(paths[0], []byte(strings.Join(lines, "\n")), 0o600))
	said := finishAndCompare(t, dir)
	if !strings.Contains(said, paths[0]+":7: the record is damaged") || !strings.Contains(said, "; 1 to run") {
		t.Error(said)
	}
}

func TestALongPointResumesToTheSameDigits(t *testing.T) {
	long := []string{"run", "small", "--set=run.slots=4e7", "--set=su.arrival_rate=2", "--format=json"}
	want := stdoutOf(t, long...)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		dir := t.TempDir()
		var stderr bytes.Buffer
		cmd := exec.Command("osasim", append(long, "--out="+dir, "--workers=1", "--checkpoint=100ms")...)
		cmd.Stderr = &stderr
		check(t, cmd.Start())
		states := func() int {
			paths, _ := filepath.Glob(filepath.Join(dir, "state", "*.state"))
			return len(paths)
		}
		waitFor(t, "a saved state", func() bool { return states() > 0 })
		check(t, cmd.Process.Signal(signal))
		status := exitStatus(cmd.Wait())
		if signal != syscall.SIGKILL &&
			(status != 130 || !strings.Contains(stderr.String(), "run the same command again")) {
			t.Errorf("%v: status %d: %s", signal, status, &stderr)
		}
		got, said := succeed(t, append(long, "--out="+dir)...)
		if got != want || !strings.Contains(said, "resumes after") || states() != 0 {
			t.Errorf("%v: %s\ngot  %swant %s", signal, said, got, want)
		}
	}
}
