//go:build integration && linux

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func commandOutput(name string, args ...string) string {
	out, _ := exec.Command(name, args...).CombinedOutput() // Callers judge by the text.
	return string(out)
}

// startSlurm runs a one-node cluster on loopback until the test ends.
func startSlurm(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Fatal("this test starts Slurm's daemons, so it must run as root")
	}
	dir := t.TempDir()
	host, err := os.Hostname()
	check(t, err)
	host, _, _ = strings.Cut(host, ".")
	conf := strings.NewReplacer("@DIR@", dir, "@HOST@", host).Replace(readText(t, "testdata/slurm.conf.in")) +
		"MaxArraySize=5\n"
	check(t, os.WriteFile(dir+"/slurm.conf", []byte(conf), 0o600))
	check(t, os.Mkdir(dir+"/state", 0o700))
	check(t, os.Mkdir(dir+"/spool", 0o700))
	t.Setenv("SLURM_CONF", dir+"/slurm.conf")
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	check(t, exec.Command("mungekey", "-c", "-k", dir+"/munge.key").Run())
	daemon := func(name string, args ...string) {
		var log bytes.Buffer
		cmd := exec.Command(name, args...)
		cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = &log, &log, &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
		check(t, cmd.Start())
		t.Cleanup(func() {
			_, _ = cmd.Process.Signal(syscall.SIGTERM), cmd.Wait() // Its status after a signal says nothing.
			if t.Failed() {
				t.Logf("%s:\n%s", name, &log)
			}
		})
	}
	daemon("munged", "-F", "-f", "--key-file="+dir+"/munge.key", "--socket="+dir+"/munge.sock",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	waitFor(t, "munged", func() bool { _, err := os.Stat(dir + "/munge.sock"); return err == nil })
	daemon("slurmctld", "-D")
	daemon("slurmd", "-D")
	waitFor(t, "an idle node", func() bool {
		return strings.TrimSpace(commandOutput("sinfo", "-h", "-o", "%t")) == "idle"
	})
}

func TestIntegrationSlurm(t *testing.T) {
	startSlurm(t)
	work := filepath.Join(t.TempDir(), "my 'work' %j $(false)")
	check(t, os.Mkdir(work, 0o700))
	scenario, dir := filepath.Join(work, "a \"b\".yaml"), filepath.Join(work, "out %A")
	check(t, os.WriteFile(scenario, []byte("run: {slots: 1e8}\nsweep: {run.seed: [1, 2, 3, 4]}\n"), 0o600))
	submit := []string{
		"slurm", scenario, "--out", dir, "--set", "pu.activity=20%", "--partition", "main", "--time", "5",
		"--sbatch", "--comment=a b",
	}
	if out := commandOutput("osasim", append(submit, "--tasks", "6")...); !strings.Contains(out, "limit of 5 tasks") {
		t.Errorf("MaxArraySize was not respected: %s", out)
	}
	submit = append(submit, "--tasks", "3")

	words := strings.Fields(commandOutput("osasim", submit...))
	t.Log(words)
	waitFor(t, "task 0 to start", func() bool {
		return strings.Contains(commandOutput("osasim", "status", dir), "shard 0/3")
	})
	check(t, exec.Command("scancel", words[len(words)-1]+"_0").Run())
	waitFor(t, "an empty queue", func() bool { return commandOutput("squeue", "-h") == "" })
	if status := stdoutOf(t, "status", dir); strings.Contains(status, "4 of 4") {
		t.Fatalf("the task was cancelled too late: %s", status)
	}

	script := commandOutput("osasim", append(submit, "--dry-run")...)
	if !strings.Contains(script, "#SBATCH --array=0\n") {
		t.Errorf("only task 0 is left, but the script is\n%s", script)
	}
	if out, err := exec.Command("osasim", append(submit, "--wait")...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if stdoutOf(t, "export", dir, "--format=json") != stdoutOf(t, "run", scenario, "--set", "pu.activity=20%",
		"--format=json") {
		t.Error("Slurm's results differ from a local run's")
	}
	if plans, _ := os.ReadDir(filepath.Join(dir, "plans")); len(plans) != 1 {
		t.Errorf("the tasks saw another campaign than the submitter: %v", plans)
	}
}
