package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
)

func (s *Scenario) at(line int) string { return fmt.Sprintf("%s:%d", s.Path, line) }

var sections = []string{"name", "description", "cases", "sweep", "plot", "extends", "optimize", "classes", "link", "sample"}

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
		case "extends": // See readExtending.
		case "optimize", "optimise":
			err = s.readSearch(e)
		case "sample":
			err = s.readSample(e)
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
			read := s.readEntry
			if e.name == "name" {
				read = s.readCaseName
			}
			if err := read(&l, e); err != nil {
				return err
			}
		}
		s.cases = append(s.cases, l)
	}
	isNamed := func(l layer) bool { _, named := l.find(caseKey); return named }
	if i := slices.IndexFunc(s.cases, func(l layer) bool { return !isNamed(l) }); i >= 0 &&
		slices.ContainsFunc(s.cases, isNamed) {
		return textio.AtLine(e.value.items[i].line, "this case has no name, and others have; name all, or none")
	}
	return nil
}

// caseKey gives the column of the cases' names. It has no part in a point's hash.
var caseKey = &Key{Name: "case", Label: "Case", field: field{print: func(p *Params) Setting { return Setting{Text: p.caseName} }}}

func (s *Scenario) readCaseName(l *layer, e entry) error {
	name, err := text(e)
	for _, c := range s.cases {
		if len(c.values) > 0 && c.values[0].key == caseKey && c.values[0].node.text == name {
			return textio.AtLine(e.line, "the name %s is repeated from %s; give each case its own", textio.Quote(name),
				c.values[0].where)
		}
	}
	l.values = slices.Insert(l.values, 0,
		value{key: caseKey, where: s.at(e.line), node: e.value, set: func(p *Params) { p.caseName = name }})
	return err
}

// readEntry reads a key, a section of keys, or a sweep.
func (s *Scenario) readEntry(l *layer, e entry) error {
	if e.name == "link" {
		return s.readLinks(l, "", e)
	} else if e.name != "sweep" {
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
	if isSection(e.name) {
		if name, ok := strings.CutPrefix(e.name, "classes."); ok && !strings.Contains(name, ".") {
			if err := checkClassName(name); err != nil {
				return textio.AtLine(e.line, "%v", err)
			}
			l.values = append(l.values, mention(name))
		}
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
	if i := slices.IndexFunc(l.values, func(v value) bool { return v.key == k && v.link != nil }); i >= 0 {
		return textio.AtLine(e.line, "%s is linked at %s; keep one of them", k.Name, l.values[i].where)
	} else if first, ok := twin.find(k); ok {
		return textio.AtLine(e.line, "%s is repeated from %s; keep one of them", k.Name, first)
	}
	return l.add(k, s.at(e.line), e.value, swept)
}

func isSection(name string) bool {
	return isClassSection(name) || slices.ContainsFunc(keys, func(k *Key) bool { return strings.HasPrefix(k.Name, name+".") })
}

func lookUp(name, where string) (*Key, error) {
	if parts := strings.SplitN(name, ".", 3); len(parts) == 3 && parts[0] == "classes" {
		k, err := classKey(parts[1], parts[2])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", where, err)
		}
		return k, nil
	}
	known := slices.Clone(sections)
	for _, k := range slices.Concat(allKeys(), lawKeys) {
		if k.Name == name {
			return k, nil
		}
		section, _, _ := strings.Cut(k.Name, ".")
		known = append(known, k.Name, section)
	}
	known = slices.DeleteFunc(known, func(other string) bool { return other == name })
	hint := textio.Hint(name, known, "docs/keys.md lists them all")
	if meant := synonyms[strings.ToLower(name[strings.LastIndexByte(name, '.')+1:])]; meant != "" {
		hint = "you may mean " + meant
	}
	return nil, fmt.Errorf("%s: unknown key %s; %s", where, textio.Quote(name), hint)
}

// synonyms are what the field, or the paper, calls some keys.
var synonyms = map[string]string{
	"users": "network.nodes", "n": "network.nodes", "m": "network.channels", "load": "su.arrival_rate",
	"lambda": "su.arrival_rate", "buffer": "su.queue", "pd": "sensing.detection", "p_d": "sensing.detection",
	"pf": "sensing.false_alarm", "p_f": "sensing.false_alarm", "pfa": "sensing.false_alarm",
	"duty_cycle": "pu.activity",
	"occupancy":  "pu.activity", "mean_idle": "pu.mean_busy, which with pu.activity sets the mean idle period",
	"sensing_time": "sensing.quiet_time or sensing.observe_time", "duration": "run.slots", "runs": "run.replicas",
}

func (l *layer) add(k *Key, where string, n *node, swept bool) error {
	if k.class != "" {
		l.values = append(l.values, mention(k.class))
	}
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
	return value{key: k, where: where, node: n, set: set}, nil
}
