package main

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var promise = flag.Bool("promise", false, "write the present names to testdata/promised.txt")

// moved matches the changes of types that package nodes now has as aliases. TestReleasedMembersRemain holds those.
var moved = regexp.MustCompile(`changed from .*nodes/internal/tuned\.|^\./(nodes\.NewNetwork|sim\.Config\.MAC): changed`)

var internalPackage = regexp.MustCompile(`osasim/internal/\w+\.`)

// onlyMoved reports whether a type that no program can name has gone to another internal package, under the same name.
func onlyMoved(change string) bool {
	_, types, _ := strings.Cut(internalPackage.ReplaceAllString(change, ""), ": changed from ")
	from, to, ok := strings.Cut(types, " to ")
	return ok && from == to
}

// apiChanges compares the module with the API that a release stored, by
//
//	GOFLAGS=-trimpath go tool apidiff -m -w FILE github.com/osasim/osasim
func apiChanges(t *testing.T, export string) (broken, added []string) {
	t.Helper()
	export, err := filepath.Abs(export)
	check(t, err)
	cmd := exec.Command("go", "tool", "apidiff", "-m", export, "github.com/osasim/osasim")
	cmd.Dir = "../.."
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Fatalf("apidiff: %s", exit.Stderr)
	}
	check(t, err)
	list := &broken
	for line := range strings.Lines(string(out)) {
		if change, ok := strings.CutPrefix(strings.TrimSpace(line), "- "); ok && !moved.MatchString(change) &&
			!onlyMoved(change) {
			*list = append(*list, change)
		} else if strings.HasPrefix(line, "Compatible") {
			list = &added
		}
	}
	return broken, added
}

// promised.txt lists the commands, their flags, and the Go names that the first release lacked.
func TestPromisesHold(t *testing.T) {
	t.Parallel()
	exports, _ := filepath.Glob("testdata/api/*.export")
	if len(exports) == 0 {
		t.Fatal("no release has stored its API")
	}
	var now []string
	for i, export := range exports {
		broken, added := apiChanges(t, export)
		for _, change := range broken {
			t.Errorf("%s was promised, but %s", export, change)
		}
		if i == 0 {
			now = added
		}
	}
	for name, flags := range commands(t) {
		now = append(now, "osasim "+name)
		for _, flag := range flags {
			now = append(now, "osasim "+name+" --"+flag)
		}
	}
	now = slices.Compact(slices.Sorted(slices.Values(now)))
	if *promise {
		check(t, os.WriteFile("testdata/promised.txt", []byte(strings.Join(now, "\n")+"\n"), 0o600))
	}
	promised := strings.Split(strings.TrimSpace(readText(t, "testdata/promised.txt")), "\n")
	for _, name := range promised {
		if !slices.Contains(now, name) {
			t.Errorf("%s is promised, and must keep working", name)
		}
	}
	if added := slices.DeleteFunc(now,
		func(name string) bool { return slices.Contains(promised, name) }); len(added) > 0 {
		t.Errorf("%q would become promises; unexport them, or run this test with -promise", added)
	}
}
