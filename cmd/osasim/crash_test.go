//go:build unix

package main

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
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

func savedStates(dir string) []string {
	paths, _ := filepath.Glob(filepath.Join(dir, "state", "*.state"))
	return paths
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
	finishAndCompare(t, dir)
	if storedLines(t, dir) != 300 {
		t.Errorf("%d records for 300 points", storedLines(t, dir))
	}
}

// A limit on file size fails a write halfway, as a full disk does. With one worker it is always the same write.
func TestAFailedWriteIsAnError(t *testing.T) {
	dir := t.TempDir()
	var stderr bytes.Buffer
	cmd := exec.Command("sh", slices.Concat([]string{"-c", `ulimit -f 100; exec osasim "$@"`, "sh"}, crashCampaign,
		[]string{"--out=" + dir, "--workers=1"})...)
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

// signalMidway sends a signal to a run of one point that has saved its state. If the point
// was finished before the signal came, it tries again.
func signalMidway(t *testing.T, args []string, signal syscall.Signal) (dir string, status int, said string) {
	t.Helper()
	for range 10 {
		dir = t.TempDir()
		var stderr bytes.Buffer
		cmd := exec.Command("osasim", append(args, "--out="+dir, "--workers=1", "--checkpoint=50ms")...)
		cmd.Stderr = &stderr
		check(t, cmd.Start())
		waitFor(t, "a saved state", func() bool { return len(savedStates(dir))+storedLines(t, dir) > 0 })
		check(t, cmd.Process.Signal(signal))
		status = exitStatus(cmd.Wait())
		if storedLines(t, dir) == 0 {
			return dir, status, stderr.String()
		}
	}
	t.Fatal("the point always finished before the signal")
	return "", 0, ""
}

func TestALongPointResumesToTheSameDigits(t *testing.T) {
	long := []string{"run", "small", "--set=run.slots=4e7", "--set=su.arrival_rate=2", "--format=json"}
	want := stdoutOf(t, long...)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		dir, status, said := signalMidway(t, long, signal)
		if signal != syscall.SIGKILL && (status != exitInterrupted || !strings.Contains(said, "same command again")) {
			t.Errorf("%v: status %d: %s", signal, status, said)
		}
		got, said := succeed(t, append(long, "--out="+dir)...)
		if got != want || !strings.Contains(said, "resumes after") || len(savedStates(dir)) != 0 {
			t.Errorf("%v: %s\ngot  %swant %s", signal, said, got, want)
		}
	}
}

// make soak sets the number of kills. Each campaign has short points, and long ones that save their state.
func TestSoak(t *testing.T) {
	kills, _ := strconv.Atoi(cmp.Or(os.Getenv("OSASIM_KILLS"), "15"))
	campaign := []string{
		"run", "small", "--sweep=run.seed=1:6:1", "--sweep=su.arrival_rate=saturated,2",
		"--sweep=run.slots=2000,3000000",
		"--set=pu.mean_busy=20", "--format=csv", "--checkpoint=1ms",
	}
	want, dir, r := stdoutOf(t, campaign...), t.TempDir(), rand.New(rand.NewPCG(3, 4))
	finished := 0
	finish := func() {
		succeed(t, append(campaign, "--out="+dir)...)
		if stdoutOf(t, "export", dir) != want {
			t.Fatalf("the export of %s differs from an unbroken run", dir)
		}
		dir, finished = t.TempDir(), finished+1
	}
	for done := 0; done < kills; {
		cmd := exec.Command("osasim", append(campaign, "--out="+dir, fmt.Sprint("--workers=", 1+r.IntN(3)))...)
		check(t, cmd.Start())
		time.Sleep(time.Duration(r.IntN(160_000)) * time.Microsecond)
		// It may have finished.
		_ = cmd.Process.Signal([]syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM}[r.IntN(3)])
		switch status := exitStatus(cmd.Wait()); status {
		case 0:
			finish()
		case -1, exitInterrupted:
			done++
		default:
			t.Fatalf("status %d", status)
		}
	}
	finish()
	t.Logf("%d kills over %d campaigns", kills, finished)
}

// The state is taken away once the run has read it, and no checkpoint falls due. So only the signal can bring it back.
func TestTheLargestNetworkKeepsItsState(t *testing.T) {
	largest := []string{
		"run", "small", "--set=network.channels=4096", "--set=network.nodes=65536", "--set=run.slots=1e12",
		"--set=run.replicas=8",
	}
	dir, _, _ := signalMidway(t, largest, syscall.SIGKILL)
	for range 2 { // The second run reads what the first has saved.
		cmd := exec.Command("osasim", append(largest, "--out="+dir, "--checkpoint=24h")...)
		stderr, err := cmd.StderrPipe()
		check(t, cmp.Or(err, cmd.Start()))
		lines := bufio.NewReader(stderr)
		first, _ := lines.ReadString('\n') // The text is judged below.
		removed := os.RemoveAll(filepath.Join(dir, "state"))
		check(t, cmd.Process.Signal(syscall.SIGTERM))
		rest, _ := io.ReadAll(lines)
		status := exitStatus(cmd.Wait())
		check(t, removed)
		if status != exitInterrupted || !strings.Contains(first, "resumes after") ||
			len(savedStates(dir)) != 1 {
			t.Fatalf("status %d, with the states %q: %s%s", status, savedStates(dir), first, rest)
		}
	}
}

func TestWhatDoesNotFitInMemoryIsRefusedByKey(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems do not enforce the limit")
	}
	largest := "--set=network.channels=4096 --set=network.nodes=65536 "
	for args, want := range map[string]string{
		largest + "--set=run.replicas=1024":                       `run.replicas: "1024" does not fit`,
		largest + "--set=su.arrival_rate=1 --set=run.slots=1e10":  "lower su.queue",
		"--sweep=run.seed=1:10000000:1 --out=" + t.TempDir():      "sweep: 10000000 points need",
		largest + "--set=su.arrival_rate=1 --set=run.slots=20000": "",
	} {
		out, err := exec.Command("sh", "-c", "ulimit -v 3000000; exec osasim run small "+args).CombinedOutput()
		status := exitStatus(err)
		if status != min(len(want), 1)*exitBadInput || !strings.Contains(string(out), want) ||
			bytes.Contains(out, []byte("goroutine")) {
			t.Errorf("%s: status %d: %.500s", args, status, out)
		}
	}
}

// Go's math functions use fused multiply-add where the processor has it, which moves last digits.
func TestShardsOfDifferentProcessorsMerge(t *testing.T) {
	campaign := []string{
		"run", "small", "--sweep=pu.activity=0.1:0.4:0.1", "--set=pu.idle_law=lognormal",
		"--set=sensing.detector=energy",
	}
	a, b := t.TempDir(), t.TempDir()
	succeed(t, append(campaign, "--shard=0/2", "--out="+a)...)
	other := exec.Command("osasim", append(campaign, "--out="+b)...)
	other.Env = append(os.Environ(), "GODEBUG=cpu.fma=off")
	check(t, other.Run())
	merged := stdoutOf(t, "export", a, b)
	if merged != stdoutOf(t, "export", b, a) ||
		strings.Count(merged, "\n") != strings.Count(stdoutOf(t, "export", b), "\n") {
		t.Errorf("the merge repeats points, or depends on the order of the folders:\n%s", merged)
	}
}

// The parent takes the pipes with it, and the helper then has progress to write.
func TestARunSavesWhenItsParentIsKilled(t *testing.T) {
	dir, parent := t.TempDir(), exec.Command("sleep", "120")
	check(t, parent.Start())
	cmd := exec.Command("osasim", "run", "small", "--set=run.slots=1e12", "--out="+dir, "--workers=1")
	cmd.Env = append(os.Environ(), fmt.Sprint("OSASIM_PARENT=", parent.Process.Pid))
	stderr, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	_, err = stderr.Read(make([]byte, 1))
	check(t, errors.Join(err, stderr.Close()))
	time.Sleep(time.Second)
	check(t, parent.Process.Kill())
	_ = parent.Wait() // It was killed.
	if status := exitStatus(cmd.Wait()); status != exitInterrupted || len(savedStates(dir)) != 1 {
		t.Errorf("status %d, with %d saved states", status, len(savedStates(dir)))
	}
}
