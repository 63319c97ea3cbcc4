package scenarios

import (
	"errors"
	"os"
	"strings"
	"testing"
)

func TestExtends(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"base/a.yaml": "extends: large\nsweep: {pu.activity: [0.1, 0.2], mac.scheme: [B0S0, B1S0]}",
		"b.yaml":      "extends: base/a.yaml\nmac.scheme: B1S1\nnetwork: {nodes: 30}",
		"c.yaml":      "extends: d.yaml", "d.yaml": "extends: c.yaml",
	} {
		if err := errors.Join(os.MkdirAll("base", 0o700), os.WriteFile(name, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := Load("c.yaml", Overrides{}); err == nil || !strings.Contains(err.Error(), "d.yaml") {
		t.Errorf("a cycle gives %v", err)
	}
	s, err := Load("b.yaml", Overrides{})
	if err = errors.Join(err, os.RemoveAll("base")); err != nil {
		t.Fatal(err)
	}
	alone, err := parse(s.Source, Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []*Scenario{s, alone} {
		p, err := s.Point(1)
		if err != nil || s.Len() != 2 || p.Channels != 12 || p.Nodes != 30 || p.Scheme != B1S1 || p.Activity[0] != 0.2 {
			t.Errorf("%s gives %d points, with %+v, %v", s.Source, s.Len(), p, err)
		}
	}
}

func TestLogSweepsAndLawParameters(t *testing.T) {
	for text, want := range map[string]string{
		"sweep: {pu.mean_busy: {from: 1, to: 1000, points: 4, scale: log}}":       "1 10 100 1000",
		"sweep: {network.nodes: {from: 2, to: 32, points: 3, scale: log}}":        "2 8 32",
		"sweep: {network.slot: {from: 1ms, to: 3ms, points: 3}}":                  "1000 2000 3000",
		"pu.idle_law: {law: lognormal, cv: 1}\nsweep: {pu.idle_law.cv: [0.5, 2]}": "0.5 2",
	} {
		if got := expand(t, text, Overrides{}); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
	if _, err := parse("sweep: {pu.activity: {from: 0, to: 1, points: 3, scale: log}}", Overrides{}); err == nil {
		t.Error("a log sweep from 0 was accepted")
	}
}

func TestHintsAreSensibleOrAbsent(t *testing.T) {
	for name, want := range map[string]string{"pu.activty": "pu.activity", "nodes": "network.nodes", "colour": ""} {
		_, err := parse(name+": 1", Overrides{})
		_, hint, _ := strings.Cut(err.Error(), "known one is ")
		if !strings.Contains(hint, want) || want == "" && hint != "" {
			t.Errorf("%s gives %v", name, err)
		}
	}
}
