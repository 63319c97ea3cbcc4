package scenarios

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

// readExtending reads a scenario on top of the one that it extends, if any. The chain holds the files
// that lead here. The parent's text takes the place of its name in root, which then stands alone.
func (s *Scenario) readExtending(root *node, chain []string) error {
	if err := s.readTop(root); err != nil {
		return s.locate(err)
	}
	i := slices.IndexFunc(root.entries, func(e entry) bool { return e.name == "extends" })
	if i < 0 {
		return nil
	}
	e, parent := &root.entries[i], &Scenario{Path: s.Path}
	if e.value.kind != mapNode {
		name, err := text(*e)
		if err != nil {
			return s.locate(err)
		}
		if parent.Path, e.value, err = s.openParent(name, chain); err != nil {
			return fmt.Errorf("%s: extends: %w", s.at(e.line), err)
		}
		chain = append(chain, identity(parent.Path))
	}
	if err := parent.readExtending(e.value, chain); err != nil {
		return err
	}
	s.inherit(parent)
	return nil
}

func (s *Scenario) locate(err error) error {
	if located, ok := errors.AsType[*textio.LineError](err); ok {
		return fmt.Errorf("%s: %w", s.at(int(located.Line)), err)
	}
	return err
}

// identity is the same for all paths to one file.
func identity(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path, _ = filepath.Abs(target) // It fails only where there is no working folder.
	}
	return path
}

func (s *Scenario) openParent(name string, chain []string) (path string, root *node, err error) {
	path = name
	if !filepath.IsAbs(name) {
		path = filepath.Join(filepath.Dir(s.Path), name)
	}
	file, err := open(path, name)
	if err != nil {
		return "", nil, err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	if _, onDisk := file.(*os.File); !onDisk {
		path = name
	} else if slices.Contains(chain, identity(path)) {
		return "", nil, fmt.Errorf("%s extends itself, by way of %s; break the cycle", path, s.Path)
	}
	source, err := readSource(file, path)
	if err == nil {
		root, err = parseYAML(source)
	}
	if err != nil {
		return "", nil, (&Scenario{Path: path}).locate(err)
	}
	// Paths of captures start from the folder of the first file, so they move with the text.
	top := filepath.Dir(chain[0])
	from, _ := filepath.Abs(filepath.Dir(identity(path)))
	root.moveTraces(from, top, map[*node]bool{})
	return path, root, nil
}

func (n *node) moveTraces(from, to string, moved map[*node]bool) {
	for _, item := range n.items {
		item.moveTraces(from, to, moved)
	}
	for _, e := range n.entries {
		if e.name != "trace" && e.name != "pu.trace" {
			e.value.moveTraces(from, to, moved)
			continue
		}
		for _, v := range append([]*node{e.value}, e.value.items...) {
			if v.kind != scalarNode || moved[v] || v.text == "" || isWord(v, "none") || filepath.IsAbs(v.text) {
				continue
			}
			v.text, moved[v] = filepath.Join(from, v.text), true
			if short, err := filepath.Rel(to, v.text); err == nil {
				v.text = filepath.ToSlash(short)
			}
		}
	}
}

// inherit takes from the parent what s does not give. A key that s sets, sweeps or varies leaves the
// parent's cases and sweep. Cases, and the optimize section, are replaced whole.
func (s *Scenario) inherit(parent *Scenario) {
	if len(s.cases) > 0 {
		parent.cases = nil
	}
	for _, l := range append([]layer{s.base}, s.cases...) {
		for _, a := range l.axes {
			parent.forget(a.key)
		}
	}
	for _, v := range s.base.values {
		if v.key != placeholder {
			parent.forget(v.key)
		}
	}
	for _, v := range s.sample.vary {
		parent.forget(v.Key.address())
	}
	if s.sample.vary == nil {
		s.sample = parent.sample
	}
	for _, c := range s.cases {
		parent.base.axes = slices.DeleteFunc(parent.base.axes, func(a axis) bool {
			_, set := c.find(a.key)
			return set
		})
	}
	s.base = layer{append(parent.base.values, s.base.values...), append(parent.base.axes, s.base.axes...)}
	if len(s.cases) == 0 {
		s.cases = parent.cases
	}
	if reflect.ValueOf(s.Plot).IsZero() {
		s.Plot = parent.Plot
	}
	if reflect.ValueOf(s.Search).IsZero() {
		s.Search = parent.Search
	}
}

// yaml writes a mapping with an entry to a line, and what lies deeper in brackets.
func (n *node) yaml(indent string) string {
	var text strings.Builder
	for _, e := range n.entries {
		if e.name == "extends" && len(e.value.entries) > 0 {
			text.WriteString(indent + "extends:\n" + e.value.yaml(indent+"  "))
		} else {
			text.WriteString(indent + plainOrQuoted(e.name) + ": " + e.value.flow() + "\n")
		}
	}
	return text.String()
}

func (n *node) flow() string {
	var parts []string
	for _, item := range n.items {
		parts = append(parts, item.flow())
	}
	for _, e := range n.entries {
		parts = append(parts, plainOrQuoted(e.name)+": "+e.value.flow())
	}
	switch n.kind {
	case listNode:
		return "[" + strings.Join(parts, ", ") + "]"
	case mapNode:
		return "{" + strings.Join(parts, ", ") + "}"
	default:
		return plainOrQuoted(n.text)
	}
}

var plainScalar = regexp.MustCompile(`^-?\w[\w./+-]*$`)

func plainOrQuoted(text string) string {
	if plainScalar.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}
