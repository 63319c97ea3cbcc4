package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/osasim/osasim/internal/models"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

var (
	codeBlock = regexp.MustCompile("(?s)```(console|sh|yaml)(?: (\\S+))?\n(.*?)```")
	// Processors differ in the last digits of a number at full precision.
	lastDigits = regexp.MustCompile(`(\.\d{10})\d+`)
	prompt     = regexp.MustCompile(`(?m)^\$ `)
)

// Each page runs in a folder of its own. A yaml block with a name is saved as that
// file. In a console block, each command must succeed and print the lines below it,
// in that order; "..." stands for any others.
func TestCommandsInTheDocs(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the docs use a POSIX shell")
	}
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			check(t, os.CopyFS(filepath.Join(dir, "docs", "data"), os.DirFS("../../docs/data")))
			for _, block := range codeBlock.FindAllStringSubmatch(readText(t, page), -1) {
				switch kind, name, text := block[1], block[2], block[3]; {
				case kind == "yaml" && name != "":
					check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
				case kind == "console":
					for _, step := range prompt.Split(text, -1)[1:] {
						runDocStep(t, dir, step)
					}
				}
			}
		})
	}
}

func runDocStep(t *testing.T, dir, step string) {
	command, shown, _ := strings.Cut(step, "\n")
	cmd := exec.Command("sh", "-c", strings.Replace(command, "go run ./cmd/osasim", "osasim", 1))
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
	squeeze := func(text string) string {
		return strings.Join(strings.Fields(lastDigits.ReplaceAllString(text, "$1")), " ")
	}
	rest, found := squeeze(string(out)), false
	for line := range strings.Lines(strings.ReplaceAll(shown, "...", "\n")) {
		_, rest, found = strings.Cut(rest, squeeze(line))
		if !found {
			t.Fatalf("%s does not print %q:\n%s", command, line, out)
		}
	}
}

func TestReferenceIsInStep(t *testing.T) {
	rows := func(page string) map[string][]string {
		byName := map[string][]string{}
		for line := range strings.Lines(readText(t, "../../docs/"+page)) {
			if cells := strings.Split(strings.ReplaceAll(line, "`", ""), "|"); strings.HasPrefix(line, "| `") {
				for i := range cells {
					cells[i] = strings.TrimSpace(cells[i])
				}
				byName[cells[1]] = cells[2:]
			}
		}
		return byName
	}
	documented := rows("keys.md")
	defaults, err := scenarios.NewPoint(scenarios.Defaults())
	check(t, err)
	for _, k := range scenarios.Keys() {
		cells, ok := documented[k.Name]
		delete(documented, k.Name)
		if !ok {
			t.Errorf("keys.md lacks %s", k.Name)
			continue
		}
		s, err := scenarios.LoadBuiltin("small", scenarios.Overrides{Set: []string{k.Name + "=" + cells[0]}})
		check(t, err)
		if p, err := s.Point(0); err != nil || p.Hash("") != defaults.Hash("") || cells[1] != k.Unit {
			t.Errorf("keys.md gives %s the default %s and the unit %q; one is wrong", k.Name, cells[0], cells[1])
		}
	}
	for name := range documented {
		if strings.Contains(name, ".") {
			t.Errorf("keys.md has %s, which is no key", name)
		}
	}
	metrics := rows("output.md")
	for _, name := range results.MetricNames() {
		if cells, ok := metrics[string(name)]; !ok || cells[0] != name.Unit() {
			t.Errorf("output.md lacks %s, or its unit %q", name, name.Unit())
		}
	}
	figures := rows("paper.md")
	for _, f := range paperFigures(t) {
		if figures[f] == nil {
			t.Errorf("paper.md lacks %s", f)
		}
	}
	page := readText(t, "../../docs/commands.md")
	for name, flags := range commands(t) {
		for _, flag := range flags {
			if !strings.Contains(page, "`--"+flag) || !strings.Contains(page, "`"+name) {
				t.Errorf("commands.md lacks %s --%s", name, flag)
			}
		}
	}
}

func TestHelpFitsEightyColumns(t *testing.T) {
	for _, name := range append(slices.Collect(maps.Keys(commands(t))), "help") {
		for line := range strings.Lines(stdoutOf(t, name, "--help") + stdoutOf(t, "--help")) {
			if utf8.RuneCountInString(line) > 81 {
				t.Errorf("%s --help has the long line %s", name, line)
			}
		}
	}
}

func TestTheTableOfModelsIsInStep(t *testing.T) {
	readme := readText(t, "../../README.md")
	for _, m := range models.All {
		want := "|"
		for _, has := range []bool{m.Packets, m.Protocols, m.Controller, m.Agents, !m.SensesAlone} {
			want += map[bool]string{true: " Yes |", false: " No |"}[has]
		}
		row := regexp.MustCompile("(?m)^\\| `" + m.Name + "` \\|[^|]*(.*)$").FindStringSubmatch(readme)
		if row == nil || row[1] != want || !m.Takes("pu.regimes") {
			t.Errorf("the README has %q for %s, want %q", row, m.Name, want)
		}
	}
}
