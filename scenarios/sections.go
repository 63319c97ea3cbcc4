package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

func (s *Scenario) at(line int) string { return fmt.Sprintf("%s:%d", s.Path, line) }

var sections = []string{"name", "description", "cases", "sweep", "plot"}

func (s *Scenario) readTop(root *node) error {
	if root.kind != mapNode {
		return textio.AtLine(root.line, "a scenario is a mapping of keys to values, such as \"network: {channels: "+
			"12}\"; see osasim scenarios small")
	}
	for _, e := range root.entries {
		var err error
		switch e.name {
		case "name":
			s.Name, err = text(e)
		case "description":
			s.Description = e.value.text
		case "cases":
			err = s.readCases(e)
		case "plot":
			err = s.readPlot(e)
		default:
			err = s.readEntry(&s.base, e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func text(e entry) (string, error) {
	if e.value.kind != scalarNode || e.value.text == "" {
		return "", textio.AtLine(e.line, "%s: %s is not a piece of text; put it in quotes", e.name,
			textio.Quote(e.value.String()))
	}
	return e.value.text, nil
}

func (s *Scenario) readCases(e entry) error {
	if e.value.kind != listNode || len(e.value.items) == 0 {
		return textio.AtLine(e.line,
			"cases: %s is not a list of cases; write lines such as \"- {mac.control: hcc}\"",
			textio.Quote(e.value.String()))
	}
	for _, item := range e.value.items {
		if item.kind != mapNode {
			return textio.AtLine(item.line, "cases: %s is not a case; write one as {mac.control: hcc}",
				textio.Quote(item.String()))
		}
		var l layer
		for _, e := range item.entries {
			if err := s.readEntry(&l, e); err != nil {
				return err
			}
		}
		s.cases = append(s.cases, l)
	}
	return nil
}

// readEntry reads a key, a section of keys, or a sweep.
func (s *Scenario) readEntry(l *layer, e entry) error {
	if e.name != "sweep" {
		return s.readKey(l, e, false)
	}
	if e.value.kind != mapNode {
		return textio.AtLine(e.line, "sweep: %s is not a mapping; write lines such as \"pu.activity: [0.1, 0.5]\"",
			textio.Quote(e.value.String()))
	}
	for _, swept := range e.value.entries {
		if err := s.readKey(l, swept, true); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scenario) readKey(l *layer, e entry, swept bool) error {
	if slices.ContainsFunc(keys, func(k *Key) bool { return strings.HasPrefix(k.Name, e.name+".") }) {
		if e.value.kind != mapNode && e.value.String() != "" {
			return textio.AtLine(e.line, "%s: %s is not a mapping; %s is a section, so give its keys, "+
				"each with a colon and a space",
				e.name, textio.Quote(e.value.String()), e.name)
		}
		for _, inner := range e.value.entries {
			inner.name = e.name + "." + inner.name
			if err := s.readKey(l, inner, swept); err != nil {
				return err
			}
		}
		return nil
	}
	k, err := lookUp(e.name, s.at(e.line))
	if err != nil {
		return err
	}
	// A sweep may replace a plain value, so that one can be added to any file.
	twin := layer{values: l.values}
	if swept {
		twin = layer{axes: l.axes}
	}
	if first, ok := twin.find(k); ok {
		return textio.AtLine(e.line, "%s is repeated from %s; keep one of them", k.Name, first)
	}
	return l.add(k, s.at(e.line), e.value, swept)
}

func lookUp(name, where string) (*Key, error) {
	known := slices.Clone(sections)
	for _, k := range keys {
		if k.Name == name {
			return k, nil
		}
		section, _, _ := strings.Cut(k.Name, ".")
		known = append(known, k.Name, section)
	}
	known = slices.DeleteFunc(known, func(other string) bool { return other == name })
	return nil, fmt.Errorf("%s: unknown key %s; the nearest known one is %s", where, textio.Quote(name),
		textio.Nearest(name, known))
}

func (l *layer) add(k *Key, where string, n *node, swept bool) error {
	if swept {
		a, err := newAxis(k, where, n)
		l.axes = append(l.axes, a)
		return err
	}
	v, err := newValue(k, where, n)
	l.values = append(l.values, v)
	return err
}

func newValue(k *Key, where string, n *node) (value, error) {
	set, err := k.parse(n)
	if err != nil {
		return value{}, fmt.Errorf("%s: %s: %s %w", where, k.Name, textio.Quote(n.String()), err)
	}
	return value{k, where, n, set}, nil
}

func (s *Scenario) readPlot(section entry) error {
	if section.value.kind != mapNode {
		return textio.AtLine(section.line, "plot: %s is not a mapping; write one such as {x: pu.activity, "+
			"y: throughput}", textio.Quote(section.value.String()))
	}
	lists := map[string]*[]string{"y": &s.Plot.Y, "series": &s.Plot.Series, "panels": &s.Plot.Panels}
	switches := map[string]*bool{"log_x": &s.Plot.LogX, "log_y": &s.Plot.LogY}
	for _, e := range section.value.entries {
		var err error
		switch list, on := lists[e.name], switches[e.name]; {
		case e.name == "x":
			s.Plot.X, err = text(e)
		case list != nil && e.value.kind == listNode:
			for _, item := range e.value.items {
				*list = append(*list, item.String())
			}
		case list != nil:
			*list = []string{e.value.String()}
		case on != nil && (isWord(e.value, "true") || isWord(e.value, "false")):
			*on = isWord(e.value, "true")
		case on != nil:
			err = textio.AtLine(e.line, "plot.%s: %s is not known; write true or false", e.name,
				textio.Quote(e.value.String()))
		default:
			err = textio.AtLine(e.line, "unknown key %s; the nearest known one is plot.%s",
				textio.Quote("plot."+e.name),
				textio.Nearest(e.name, []string{"x", "y", "series", "panels", "log_x", "log_y"}))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
