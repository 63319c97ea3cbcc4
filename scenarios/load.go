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

// Overrides change a scenario as the command line does. A key that they name
// leaves the file's cases and sweep.
type Overrides struct {
	Set   []string // KEY=VALUE
	Sweep []string // KEY=A,B,C or KEY=FROM:TO:STEP
}

// Load reads a YAML file or, if there is no such file, the built-in scenario of that name.
func Load(name string, o Overrides) (*Scenario, error) {
	info, err := os.Stat(name)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
		return LoadBuiltin(name, o)
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(f, name, o)
}

// LoadBuiltin reads a built-in scenario.
func LoadBuiltin(name string, o Overrides) (*Scenario, error) {
	text, err := builtin.ReadFile("builtin/" + strings.ToLower(name) + ".yaml")
	if err != nil {
		return nil, fmt.Errorf("%s is neither a file nor a built-in scenario; the nearest built-in one is %s",
			textio.Quote(name), textio.Nearest(name, Builtin()))
	}
	return Read(bytes.NewReader(text), name, o)
}

const maxFileSize = 1 << 20

// Read reads a scenario as if it were the file at origin, which need not exist.
func Read(r io.Reader, origin string, o Overrides) (*Scenario, error) {
	// The limit holds before and after decoding, since the file may be gzipped.
	raw, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if err == nil && len(raw) <= maxFileSize {
		if r, err = textio.NewReader(bytes.NewReader(raw)); err == nil {
			raw, err = io.ReadAll(io.LimitReader(r, maxFileSize+1))
		}
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", origin, err)
	case len(raw) > maxFileSize:
		return nil, fmt.Errorf("%s: the file is over 1 MiB; write long sweeps as ranges, "+
			"or check that this is a scenario", origin)
	case bytes.IndexByte(raw, 0) >= 0:
		return nil, fmt.Errorf("%s: the file holds zero bytes, so it is not text; save it as UTF-8", origin)
	}
	base := filepath.Base(origin)
	s := &Scenario{Name: strings.TrimSuffix(base, filepath.Ext(base)), Path: origin}
	s.Source = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(textio.UTF8(raw))
	root, err := parseYAML(s.Source)
	if err == nil {
		err = s.readTop(root)
	}
	if located, ok := errors.AsType[*textio.LineError](err); ok {
		err = fmt.Errorf("%s: %w", s.at(int(located.Line)), err)
	}
	if err == nil {
		err = s.override(o)
	}
	if err == nil {
		err = s.count()
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Scenario) override(o Overrides) error {
	var flags layer
	for i, text := range append(o.Set[:len(o.Set):len(o.Set)], o.Sweep...) {
		swept := i >= len(o.Set)
		where := "--set"
		if swept {
			where = "--sweep"
		}
		name, rest, ok := strings.Cut(text, "=")
		if !ok {
			return fmt.Errorf("%s: %s has no value; write KEY=VALUE", where, textio.Quote(text))
		}
		k, err := lookUp(strings.TrimSpace(name), where)
		if err != nil {
			return err
		}
		parse := parseValue
		if swept {
			parse = parseSweepFlag
		}
		n, err := parse(rest)
		if err != nil {
			return fmt.Errorf("%s: %s: %s: %w", where, k.Name, textio.Quote(rest), err)
		}
		// Of two values for one key the later wins, as is usual for flags.
		if _, again := flags.find(k); again && swept {
			return fmt.Errorf("%s: %s is given twice; keep one of them", where, k.Name)
		}
		flags.values = append(flags.values, value{key: k})
		s.forget(k)
		if err := s.base.add(k, where, n, swept); err != nil {
			return err
		}
	}
	return nil
}
