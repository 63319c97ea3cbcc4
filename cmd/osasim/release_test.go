package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/osasim/osasim/results"
)

// Each of these folders was written by a release, and is never written again. A later
// format or engine gets a folder of its own beside them.
func TestReleasedFoldersOpenWhole(t *testing.T) {
	for _, release := range []string{"testdata/format1", "testdata/engine2", "testdata/engine3", "testdata/engine4"} {
		dir := filepath.Join(t.TempDir(), "campaign")
		check(t, os.CopyFS(dir, os.DirFS(release+"/campaign")))
		want := readText(t, release+"/export.csv")
		if got := stdoutOf(t, "export", dir); got != want {
			t.Errorf("the export of %s is\n%s", release, got)
		}
		got, said := succeed(t, "run", release+"/scenario.yaml", "--out="+dir, "--format=csv")
		if got != want || !strings.Contains(said, "; 0 to run") {
			t.Errorf("running %s again said %s", release, said)
		}
		succeed(t, "report", dir)
	}
}

// These points have the digits of engine 4. If they must change, raise version.Engine and add
// a folder for the new engine. The slack is for processors that fuse multiply and add.
func TestDigitsAreThoseOfTheRelease(t *testing.T) {
	records := func(args ...string) (list []results.Record) {
		for line := range strings.Lines(stdoutOf(t, append(args, "--format=json")...)) {
			var r results.Record
			check(t, json.Unmarshal([]byte(line), &r))
			list = append(list, r)
		}
		return list
	}
	want := records("export", "testdata/engine4/campaign")
	for i, got := range records("run", "testdata/engine4/scenario.yaml") {
		if got.Point != want[i].Point || got.Slots != want[i].Slots {
			t.Fatalf("got %+v, want %+v", got, want[i])
		}
		for _, m := range want[i].Metrics {
			now := got.Metric(m.Name)
			if m.High != nil &&
				(math.Abs(*now.Estimate-*m.Estimate) > 1e-9*math.Abs(*m.Estimate) ||
					math.Abs(*now.High-*m.High) > 1e-9*math.Abs(*m.High)) {
				t.Errorf("point %s: %s is %v up to %v, and was %v up to %v", got.Point, m.Name, *now.Estimate,
					*now.High, *m.Estimate, *m.High)
			}
		}
	}
}

// This folder holds a record of each kind of question.
func TestReleasedQuestionsOpenWhole(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "questions")
	check(t, os.CopyFS(dir, os.DirFS("testdata/engine3/questions")))
	olderEngine := regexp.MustCompile(`,?"this result is from engine version 3[^"]*"`)
	got := olderEngine.ReplaceAllString(stdoutOf(t, "export", dir, "--format=json"), "")
	if got != readText(t, "testdata/engine3/questions.json") {
		t.Errorf("the export is\n%s", got)
	}
	succeed(t, "report", dir)
}
