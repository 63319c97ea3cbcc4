package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

// Overrides change a scenario as the command line does. A key that they name
// leaves the file's cases and sweep.
type Overrides struct {
	Set   []string // KEY=VALUE
	Sweep []string // KEY=A,B,C or KEY=FROM:TO:STEP
	Link  []string // KEY=FORMULA

	// These make or change the sample section.
	Sample     int
	SampleOver []string // as Vary

	// These make or change the optimize section.
	Vary               []string // KEY=LOW:HIGH or KEY=A,B,C
	Maximize, Minimize string
	SubjectTo          []string
}

func readAssignment(text, where string, parse func(string) (*node, error)) (*Key, *node, error) {
	name, rest, ok := strings.Cut(text, "=")
	if !ok {
		return nil, nil, fmt.Errorf("%s: %s has no value; write KEY=VALUE", where, textio.Quote(text))
	}
	k, err := lookUp(strings.TrimSpace(name), where)
	if err != nil {
		return nil, nil, err
	}
	n, err := parse(rest)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %s: %s: %w", where, k.Name, textio.Quote(rest), err)
	}
	return k, n, nil
}

func (s *Scenario) override(o Overrides) error {
	var flags layer
	for i, text := range slices.Concat(o.Set, o.Sweep) {
		swept, where, parse := i >= len(o.Set), "--set", parseValue
		if swept {
			where, parse = "--sweep", parseSweepFlag
		}
		k, n, err := readAssignment(text, where, parse)
		if err != nil {
			return err
		}
		// Of two values for one key the later wins, as is usual for flags.
		if _, again := flags.find(k); again && swept {
			return fmt.Errorf("%s: %s is given twice; keep one of them", where, k.Name)
		}
		flags.values = append(flags.values, value{key: k})
		s.forget(k)
		s.Search.Vary = slices.DeleteFunc(s.Search.Vary, func(v Variable) bool { return v.Key.Name == k.Name })
		if err := s.base.add(k, where, n, swept); err != nil {
			return err
		}
	}
	for _, text := range o.Link {
		k, n, err := readAssignment(text, "--link", func(text string) (*node, error) { return &node{text: text}, nil })
		if err != nil {
			return err
		} else if _, again := flags.find(k); again {
			return fmt.Errorf("--link: %s is given twice; keep one of them", k.Name)
		}
		flags.values = append(flags.values, value{key: k})
		s.forget(k)
		if err := s.base.addLink(k.Name, strings.TrimSpace(n.text), "--link"); err != nil {
			return err
		}
	}
	if err := cmp.Or(s.overrideSearch(o), s.addSample(o)); err != nil {
		return err
	}
	for _, v := range slices.Concat(s.Search.Vary, s.sample.vary) {
		if slices.ContainsFunc(flags.values, func(f value) bool { return f.key.Name == v.Key.Name }) {
			return fmt.Errorf("--vary: %s is also set or swept by a flag; keep one of them", v.Key.Name)
		}
	}
	return nil
}

// WithRows returns the scenario with one point for each row of a table, whose columns are keys. Bare numbers are
// in the units of the output, and an empty cell leaves the scenario's value. Where says where a row is, for messages.
func (s *Scenario) WithRows(columns []string, rows [][]string, where func(row int) string) (*Scenario, error) {
	t := *s
	t.base, t.cases = layer{slices.Clone(s.base.values), slices.Clone(s.base.axes)}, make([]layer, len(rows))
	left := slices.DeleteFunc(s.Columns(), func(k Key) bool { return slices.Contains(s.Internal.Linked, k.Name) })
	for c, name := range columns {
		k, err := lookUp(name, where(0))
		if err != nil {
			return nil, err
		}
		left = slices.DeleteFunc(left, func(other Key) bool { return other.Name == name })
		t.base.axes = slices.DeleteFunc(t.base.axes, func(a axis) bool { return a.key == k })
		for r, row := range rows {
			if row[c] == "" {
				continue
			}
			n, err := parseValue(k.withUnit(row[c]))
			if err != nil {
				return nil, fmt.Errorf("%s: %s: %w", where(r), name, err)
			}
			if err := t.cases[r].add(k, where(r), n, false); err != nil {
				return nil, err
			}
		}
	}
	if len(left) > 0 {
		return nil, fmt.Errorf("%s tries several values of %s, and the table does not say which it is for; "+
			"add that column, or give --set %[2]s=VALUE", s.Path, left[0].Name)
	}
	return &t, t.count()
}

// withUnit puts the key's unit behind a bare number.
func (k *Key) withUnit(text string) string {
	if q, err := units.Parse(text); err == nil && q.Unit == units.None && !strings.HasSuffix(text, "%") {
		return text + k.Unit
	}
	return text
}
