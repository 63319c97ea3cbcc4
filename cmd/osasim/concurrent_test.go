package main

import (
	"bytes"
	"context"
	"path/filepath"
	"strings"
	"testing"
)

func TestConcurrentInterruptSaysHowToResume(t *testing.T) {
	dir := t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	var stderr bytes.Buffer
	status := make(chan int)
	go func() {
		status <- osasim(ctx, []string{"run", "small", "--sweep=run.slots=100,200,1e13", "--workers=3",
			"--checkpoint=1ms", "--out", dir}, nil, new(bytes.Buffer), &stderr)
	}()
	waitFor(t, "a saved state", func() bool {
		states, _ := filepath.Glob(filepath.Join(dir, "state", "*.state"))
		return len(states) > 0 && strings.Contains(stdoutOf(t, "status", dir), "2 of 3 points done")
	})
	var refusal bytes.Buffer
	if got := osasim(t.Context(), []string{"run", "large", "--out", dir}, nil, new(bytes.Buffer),
		&refusal); got != exitBadInput {
		t.Errorf("a second run on the folder ended with %d: %s", got, &refusal)
	}
	interrupt()
	if got := <-status; got != exitInterrupted ||
		!strings.Contains(stderr.String(), "osasim run small --sweep=run.slots=100,200,1e13") {
		t.Errorf("status %d: %s", got, &stderr)
	}
}

func TestConcurrentFitsDoNotDependOnWorkers(t *testing.T) {
	const capture = "../../docs/data/synthetic-capture.csv"
	if stdoutOf(t, "fit", capture, "--format=json", "--workers=1") != stdoutOf(t, "fit", capture, "--format=json",
		"--workers=4") {
		t.Error("four workers differ from one")
	}
}
