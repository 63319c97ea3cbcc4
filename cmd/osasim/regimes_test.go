package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/traffic"
)

// scenarioOf gives the scenario that fit writes for a table of 0 and 1, and what it said.
func scenarioOf(t *testing.T, samples string, flags ...string) (scenario, said string) {
	capture, out := filepath.Join(t.TempDir(), "capture.csv"), filepath.Join(t.TempDir(), "fit.yaml")
	check(t, os.WriteFile(capture, []byte(samples), 0o600))
	stdout, stderr := succeed(t, append([]string{"fit", capture, "--out", out}, flags...)...)
	return readText(t, out), stdout + stderr
}

// Two channels take turns, so a connection that may switch is never dropped. No laws can say that.
func TestFitFindsWhatLawsCannotSay(t *testing.T) {
	t.Parallel()
	source, samples := rand.New(rand.NewPCG(1, 2)), "time,a,b,c\n"
	for i, turn := 0, 0; i < 3000; i++ {
		if source.Float64() < 0.2 {
			turn = 1 - turn
		}
		samples += fmt.Sprintf("%g,0,%d,%d\n", float64(i)/1000, turn, 1-turn)
	}
	if scenario, said := scenarioOf(t, samples); !strings.Contains(said, "2 regimes (chosen)") ||
		!strings.Contains(scenario, "shared: true") ||
		strings.Contains(said, "faithful") {
		t.Errorf("fit said\n%s\nand wrote\n%s", said, scenario)
	}
	if scenario, said := scenarioOf(t, samples, "--traffic", "laws"); !strings.Contains(scenario, "busy_law") ||
		!strings.Contains(said, "warning: the laws differ from a replay by") {
		t.Errorf("fit said\n%s\nand wrote\n%s", said, scenario)
	}
}

func TestCoverageOfIndependentPeriodsByLaws(t *testing.T) {
	if !stattest.Study() {
		t.Skip("make study runs this")
	}
	for _, spec := range []traffic.Spec{{Family: traffic.Geometric}, {Family: traffic.LogNormal, CV: 2}} {
		busy, _ := spec.Law(10)
		idle, _ := spec.Law(30)
		laws := 0
		for seed := range uint64(20) {
			var samples strings.Builder
			for p := (traffic.OnOff{Busy: busy, Idle: idle}).Start(rand.New(rand.NewPCG(seed, 1))); samples.Len() < 40_000; {
				on, slots := p.Next()
				samples.WriteString(strings.Repeat(map[bool]string{true: "1\n", false: "0\n"}[on], int(slots)))
			}
			if scenario, _ := scenarioOf(t, samples.String()); strings.Contains(scenario, "busy_law") {
				laws++
			}
		}
		t.Logf("%v: laws for %d of 20 seeds", spec, laws)
		if laws < 19 {
			t.Fail()
		}
	}
}
