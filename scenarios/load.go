package scenarios

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

//go:embed builtin/*.yaml
var builtin embed.FS

// Builtin lists the names of the built-in scenarios.
func Builtin() (names []string) {
	files, _ := builtin.ReadDir("builtin") // It is embedded.
	for _, f := range files {
		names = append(names, strings.TrimSuffix(f.Name(), ".yaml"))
	}
	return names
}

// Load reads a YAML file or, if there is no such file, the built-in scenario of that name.
func Load(name string, o Overrides) (*Scenario, error) {
	f, err := open(name, name)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // It is only read.
	return Read(f, name, o)
}

// LoadBuiltin reads a built-in scenario.
func LoadBuiltin(name string, o Overrides) (*Scenario, error) {
	f, err := openBuiltin(name)
	if err != nil {
		return nil, err
	}
	return Read(f, name, o)
}

func open(path, builtinName string) (io.ReadCloser, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
		return openBuiltin(builtinName)
	}
	return os.Open(path)
}

func openBuiltin(name string) (io.ReadCloser, error) {
	f, err := builtin.Open("builtin/" + strings.ToLower(name) + ".yaml")
	if err != nil {
		return nil, fmt.Errorf("%s is neither a file nor a built-in scenario; %s", textio.Quote(name),
			textio.Hint(name, Builtin(), "osasim scenarios lists those"))
	}
	return f, nil
}

const maxFileSize = 1 << 20

// Read reads a scenario as if it were the file at origin, which need not exist.
func Read(r io.Reader, origin string, o Overrides) (*Scenario, error) {
	source, err := readSource(r, origin)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(origin)
	s := &Scenario{Name: strings.TrimSuffix(base, filepath.Ext(base)), Path: origin, Source: source}
	root, err := parseYAML(source)
	if err != nil {
		return nil, s.locate(err)
	}
	parent := root.entry("extends")
	self, _ := filepath.Abs(identity(origin)) // It fails only where there is no working folder.
	if err := s.readExtending(root, []string{self}); err != nil {
		return nil, err
	}
	if parent != nil && parent.kind != mapNode {
		s.Source = root.yaml("")
	}
	if err := s.override(o); err != nil {
		return nil, err
	}
	if err := s.count(); err != nil {
		return nil, err
	}
	return s, nil
}

func readSource(r io.Reader, origin string) (string, error) {
	// The limit holds before and after decoding, since the file may be gzipped.
	raw, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if err == nil && len(raw) <= maxFileSize {
		if r, err = textio.NewReader(bytes.NewReader(raw)); err == nil {
			raw, err = io.ReadAll(io.LimitReader(r, maxFileSize+1))
		}
	}
	switch {
	case err != nil:
		return "", fmt.Errorf("%s: %w", origin, err)
	case len(raw) > maxFileSize:
		return "", fmt.Errorf("%s: the file is over 1 MiB; write long sweeps as ranges, "+
			"or check that this is a scenario", origin)
	case bytes.IndexByte(raw, 0) >= 0:
		return "", fmt.Errorf("%s: the file holds zero bytes, so it is not text; save it as UTF-8", origin)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(textio.UTF8(raw)), nil
}
