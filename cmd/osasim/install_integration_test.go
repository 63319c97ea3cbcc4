//go:build integration && unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func shell(t *testing.T, dir, script string, env ...string) string {
	t.Helper()
	cmd := exec.Command("sh", "-euc", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

// This tests the last commit, as a user would get it.
func TestIntegrationInstall(t *testing.T) {
	top, err := filepath.Abs("../..")
	check(t, err)
	dir := t.TempDir()
	shell(t, dir, `git clone -q "file://$TOP" clone && cd clone
		GOBIN="$PWD/../installed" go install ./cmd/osasim
		make dist VERSION=v9.9.9 PLATFORMS="$PLATFORM"
		cd dist && sha256sum -c SHA256SUMS && tar -xzf osasim-*.tar.gz -C ../.. &&
		mv ../../osasim-v9.9.9-* ../../unpacked`,
		"TOP="+top, "PLATFORM="+runtime.GOOS+"/"+runtime.GOARCH)
	if got := shell(t, dir, "unpacked/osasim --version"); !strings.Contains(got, "v9.9.9") {
		t.Errorf("the version is not stamped in: %s", got)
	}
	var outputs []string
	for _, from := range []string{"installed", "unpacked"} {
		outputs = append(outputs, shell(t, t.TempDir(),
			`"$OSASIM" run pu-activity && "$OSASIM" paper --out paper && test -s paper/report/index.html`,
			"OSASIM="+filepath.Join(dir, from, "osasim")))
	}
	if outputs[0] != outputs[1] || strings.Contains(outputs[0], "disagree") ||
		!strings.Contains(outputs[0], "HOLDS: The law of the PU periods") {
		t.Errorf("installed:\n%s\nunpacked:\n%s", outputs[0], outputs[1])
	}

	// The programs of docs/library.md, each in a module of its own, by the steps given there.
	blocks := strings.Split(readText(t, "../../docs/library.md"), "```go\n")[1:]
	for i, want := range []string{"Differences from mac.control=dcc", "sticky"} {
		program, rest, _ := strings.Cut(blocks[i], "```\n")
		commands, _, _ := strings.Cut(strings.TrimPrefix(rest, "\n```sh\n"), "```")
		own := filepath.Join(dir, fmt.Sprint("mine", i))
		check(t, os.Mkdir(own, 0o700))
		check(t, os.WriteFile(filepath.Join(own, "main.go"), []byte(program), 0o600))
		got := shell(t, own, `go mod init example.org/mine
			go mod edit -replace github.com/osasim/osasim=../clone
			go mod tidy
			`+commands)
		if !strings.Contains(got, want) || strings.Count(program, "\n") >= 80 {
			t.Error(got)
		}
	}
}

// The wheel runs docs/python.md outside the tree, with neither Go nor osasim on the PATH.
func TestIntegrationWheel(t *testing.T) {
	dir, python := t.TempDir(), cmp.Or(os.Getenv("PYTHON"), "python3")
	var script strings.Builder
	for _, block := range strings.Split(readText(t, "../../docs/python.md"), "```python\n")[1:] {
		code, _, _ := strings.Cut(block, "```")
		script.WriteString(code)
	}
	script.WriteString(`assert table.set_index(["metric", "policy"]).difference_low["throughput", "random"] > 0`)
	check(t, os.WriteFile(filepath.Join(dir, "page.py"), []byte(script.String()), 0o600))
	check(t, os.CopyFS(filepath.Join(dir, "docs", "data"), os.DirFS("../../docs/data")))
	shell(t, "../..", `make wheel WHEELS="$DIR" PLATFORMS="$PLATFORM"`, "DIR="+dir, "PLATFORM="+runtime.GOOS+"/"+runtime.GOARCH)
	// NumPy, pandas and Matplotlib are the system's.
	shell(t, dir, `"$PYTHON" -m venv --system-site-packages venv && venv/bin/pip install --no-index --find-links . osasim
		venv/bin/osasim --version | grep -F "$(venv/bin/python -c 'import osasim; " +
			"print(osasim.__version__.split("+")[1].split(".")[0])')"
		PATH="$PWD/venv/bin" python page.py && test -s sweep.pdf`, "PYTHON="+python, "OSASIM=")
}
