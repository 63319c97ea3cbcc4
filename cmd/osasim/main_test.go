package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/osasim/osasim/cli"
)

// TestMain puts this program on the PATH as osasim.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"osasim": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			data, err := filepath.Abs("testdata")
			env.Setenv("DATA", data)
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits STATUS ARGUMENTS... runs osasim.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := strconv.Itoa(exitStatus(ts.Exec("osasim", args[1:]...))); got != args[0] {
					ts.Fatalf("the exit status is %s, want %s", got, args[0])
				}
			},
		}})
}

func exitStatus(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// succeed runs osasim in this process, and returns its standard output and error.
func succeed(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, complaints bytes.Buffer
	if status := osasim(context.Background(), args, nil, &out, &complaints); status != 0 {
		t.Fatalf("osasim %s: status %d: %s", strings.Join(args, " "), status, &complaints)
	}
	return out.String(), complaints.String()
}

func stdoutOf(t *testing.T, args ...string) string {
	t.Helper()
	stdout, _ := succeed(t, args...)
	return stdout
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// waitFor polls. Its deadline only keeps a broken test from hanging.
func waitFor(t *testing.T, what string, ready func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !ready(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

// The statuses that the manual promises.
const (
	exitBadInput    = 2
	exitDisagrees   = 3
	exitInterrupted = 130
)

var osasim = cli.Run

// commands gives the flags of each command, as its help lists them.
func commands(t *testing.T) map[string][]string {
	flags := map[string][]string{}
	for _, name := range regexp.MustCompile(`(?m)^[a-z]+`).FindAllString(stdoutOf(t, "__completeNoDesc", ""), -1) {
		if name == "help" {
			continue
		}
		own, _, _ := strings.Cut(stdoutOf(t, name, "--help"), "Global Flags:")
		flags[name] = nil
		for _, m := range regexp.MustCompile(`(?m)^  (?:-\w,|   ) --([a-z-]+)`).FindAllStringSubmatch(own, -1) {
			if m[1] != "help" {
				flags[name] = append(flags[name], m[1])
			}
		}
	}
	return flags
}
