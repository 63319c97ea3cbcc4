package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The outcomes were worked out separately, and docs/paper.md gives them.
func TestPaperStatements(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if got := stdoutOf(t, "paper", "--out", dir, "--figure", "groups", "--paper-plan"); strings.Count(got,
		"Ours:") != 1 {
		t.Errorf("one figure tests one statement, but gave\n%s", got)
	}
	got, said := succeed(t, "paper", "--out", dir, "--paper-plan")
	if !strings.Contains(said, "groups: 151 of 151 points are already") {
		t.Errorf("it did not resume: %s", said)
	}
	for _, want := range []string{
		`HOLDS: Small network.*\n.*\n.*Below 47 µs`, `HOLDS: Large network.*\n.*\n.*Below 54[56] µs`,
		`HOLDS IN PART: The best κ.*\n.*\n.*small: 2 at .*Large: 12 at .*, 8 at`, `N = 40: 6 at .*, 4 at .*, 3 at`,
		`HOLDS: Report errors`,
		`Switching wins there at N = 12\.`, `HOLDS: The best microscopic design`,
		`DOES NOT HOLD: The better macroscopic MAC.*\n.*\n.*DCC 1\.65, HCC 1\.84.*DCC 9\.42, HCC 6\.70`,
		`HOLDS IN PART: The best macroscopic design.*\n.*\n.*TDMA \(2, 1\).*TDMA \(3, 2\), DCC TTDMA \(4, 2\)`,
		`change B0S0 by -\d+\.\d% to -\d`,
	} {
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("nothing matches %s in\n%s", want, got)
		}
	}
	for _, f := range paperFigures(t) {
		if images, _ := filepath.Glob(filepath.Join(dir, "report", "paper-"+f+"-*.pdf")); len(images) == 0 {
			t.Errorf("there is no figure %s", f)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "report", "index.html")); err != nil {
		t.Error(err)
	}
}

// paperFigures lists them as a shell's completion does.
func paperFigures(t *testing.T) []string {
	names := regexp.MustCompile(`(?m)^[a-z-]+`).FindAllString(stdoutOf(t, "__completeNoDesc", "paper", "--figure", ""), -1)
	if len(names) < 13 {
		t.Fatalf("the figures are %q", names)
	}
	return names
}
