//go:build integration && linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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
	for name, test := range map[string]func(*testing.T){
		"resubmit": resubmit, "printed script": printedScript, "queued tasks": queuedTasks,
		"Slurm's words": slurmsWords, "questions": questions,
	} {
		t.Run(name, test)
		waitFor(t, "an empty queue", func() bool { return commandOutput("squeue", "-h") == "" })
	}
}

func resubmit(t *testing.T) {
	work := filepath.Join(t.TempDir(), "my 'work' %j $(false)")
	check(t, os.Mkdir(work, 0o700))
	scenario, dir := filepath.Join(work, "a \"b\".yaml"), filepath.Join(work, "out %A")
	check(t, os.WriteFile(scenario, []byte("sweep: {run.slots: [5e8, 1e6, 2e6, 3e6]}\n"), 0o600))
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

	if logs, _ := os.ReadDir(filepath.Join(dir, "logs")); len(logs) != 3 {
		t.Errorf("three tasks left the logs %v", logs)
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

func jobOf(t *testing.T, answer string) string {
	t.Helper()
	m := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)$`).FindStringSubmatch(answer)
	if m == nil {
		t.Fatalf("no job in %q", answer)
	}
	return m[1]
}

func printedScript(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("s.yaml", []byte("#PBS -q nowhere\n#BSUB -q nowhere\nsweep: {run.seed: [1, 2, 3]}\n"), 0o600))
	script := commandOutput("osasim", "slurm", "s.yaml", "--out=night", "--tasks=2", "--dry-run")
	check(t, os.WriteFile("job.sh", []byte(strings.Replace(script, "# Any module load goes here.", "true", 1)), 0o600))
	jobOf(t, commandOutput("sbatch", "job.sh"))
	waitFor(t, "an empty queue", func() bool { return commandOutput("squeue", "-h") == "" })
	if stdoutOf(t, "export", "night") != stdoutOf(t, "run", "s.yaml", "--format=csv") {
		t.Error("the printed script's results differ from a local run's")
	}
	status := stdoutOf(t, "status", "night", "--format=json")
	if !strings.Contains(status, `"osasim slurm s.yaml --out=night --tasks=2"`) {
		t.Errorf("the way to resume is not the submitting command: %s", status)
	}
}

func queuedTasks(t *testing.T) {
	t.Setenv("SBATCH_TIMELIMIT", "77")
	t.Setenv("SBATCH_ARRAY_INX", "0")
	t.Setenv("SQUEUE_STATES", "running")
	dir := filepath.Join(t.TempDir(), "night")
	submit := []string{"slurm", "small", "--sweep=run.seed=1,2,3", "--set=run.slots=2e7", "--out", dir, "--time=5"}
	job := jobOf(t, commandOutput("osasim", append(submit, "--tasks=3", "--", "--hold")...))
	list := func() string { return commandOutput("squeue", "-h", "-r", "--states=pending", "-o", "%K %l") }
	if got := list(); got != "0 5:00\n1 5:00\n2 5:00\n" {
		t.Errorf("the environment changed the tasks or their time: %q", got)
	}
	status := stdoutOf(t, "status", dir)
	if !strings.Contains(status, "3 of 3 tasks pending") || strings.Contains(status, "to resume") {
		t.Errorf("status: %s", status)
	}
	again, other := commandOutput("osasim", append(submit, "--tasks=3")...), commandOutput("osasim",
		append(submit, "--tasks=2")...)
	if !strings.Contains(again, "nothing to submit") || !strings.Contains(other, "give --tasks 3") ||
		strings.Count(list(), "\n") != 3 {
		t.Errorf("submitting again: %s%s%s", again, other, list())
	}
	waiter := exec.Command("osasim", append(submit, "--tasks=3", "--wait")...)
	check(t, waiter.Start())
	check(t, exec.Command("scontrol", "release", job).Run())
	if err := waiter.Wait(); err != nil || !strings.Contains(stdoutOf(t, "status", dir), "3 of 3 points done") {
		t.Errorf("--wait returned early: %v", err)
	}
}

func slurmsWords(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "night")
	var out, complaints bytes.Buffer
	// sbatch warns that one task cannot use two nodes, and goes on.
	waiter := exec.Command("osasim", "slurm", "small", "--set=run.slots=1e12", "--out", dir, "--tasks=1", "--wait",
		"--", "--nodes=2")
	waiter.Stdout, waiter.Stderr = &out, &complaints
	check(t, waiter.Start())
	waitFor(t, "the task to start", func() bool {
		return strings.Contains(commandOutput("osasim", "status", dir), "shard 0/1")
	})
	check(t, exec.Command("scancel", "--name=osasim-small").Run())
	status := exitStatus(waiter.Wait())
	said := complaints.String()
	if status != 1 || !strings.Contains(said, "CANCELLED") || !strings.Contains(said, "sbatch: ") ||
		strings.Count(out.String(), "\n") != 1 {
		t.Errorf("status %d; it printed %q, and said %q", status, &out, said)
	}
}

func questions(t *testing.T) {
	t.Chdir(t.TempDir())
	for i, line := range []string{
		"compare small --by=mac.scheme --baseline=B1S0 --sweep=mac.scheme=B0S0,B1S0",
		"optimize small --vary=mac.access_probability=0.01:0.5 --subject-to=pu_interference<=0.1",
		"sensitivity small --vary=pu.activity=0:0.5 --metric=throughput,connections --sample=64",
		"validate small --set=pu.mean_busy=9 --set=pu.idle_law=uniform --tolerance=3%",
		"run small --vary=pu.activity=0:0.5 --sample=3 --link=network.channels=network.nodes/2",
	} {
		args, dir := strings.Fields(line+" --sweep=network.nodes=8,12 --set=run.precision=0.05"), fmt.Sprint("night", i)
		submit := append([]string{"slurm"}, args...)
		if args[0] == "run" {
			submit = append(submit[:1], args[1:]...)
		}
		said := commandOutput("osasim", append(submit, "--out="+dir, "--tasks=2", "--wait")...)
		if stdoutOf(t, "export", dir) != stdoutOf(t, append(args, "--out=local"+dir, "--format=csv")...) {
			t.Errorf("%s differs from a local run: %s", line, said)
		}
	}
	check(t, os.WriteFile("wrong.csv", []byte("pu.activity,throughput\n0.1,0.1234\n"), 0o600))
	for line, want := range map[string]int{
		"validate small --against=wrong.csv --out=curve":                                      exitDisagrees,
		"optimize small --vary=pu.activity=0.1,0.2 --subject-to=throughput>=9Mbps --out=none": exitBadInput,
	} {
		out, err := exec.Command("osasim", strings.Fields("slurm "+line+" --tasks=1 --wait")...).CombinedOutput()
		if exitStatus(err) != want {
			t.Errorf("%s: status %d, want %d: %s", line, exitStatus(err), want, out)
		}
	}
}
