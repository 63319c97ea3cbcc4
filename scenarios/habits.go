package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Warnings lists the sweeps and searches that are valid, but that mean something else in MATLAB or SciPy.
func (s *Scenario) Warnings() (warnings []string) {
	for _, l := range append([]layer{s.base}, s.cases...) {
		for _, a := range l.axes {
			warnings = append(warnings, a.doubt)
		}
	}
	for _, v := range slices.Concat(s.Search.Vary, s.sample.vary) {
		warnings = append(warnings, v.doubt)
	}
	return slices.DeleteFunc(warnings, func(w string) bool { return w == "" })
}

// A reading is a range as osasim would have it written. Its size is 0 if the key cannot take it.
type reading struct {
	text string
	size int
}

// colonParts gives the three parts of a range that was written with colons.
func colonParts(n *node) []string {
	if n.kind != mapNode || strings.Count(n.text, ":") != 2 {
		return nil
	}
	return strings.Split(n.text, ":")
}

// asMATLABRange reads such a range as FROM:STEP:TO.
func asMATLABRange(k *Key, n *node) reading {
	parts := colonParts(n)
	if parts == nil {
		return reading{}
	}
	return tryReading(k, parts[0]+":"+parts[2]+":"+parts[1])
}

func tryReading(k *Key, text string) reading {
	n, err := parseSweepFlag(text)
	if err != nil {
		return reading{}
	}
	a, err := readAxis(k, "", n)
	if err != nil {
		return reading{}
	}
	return reading{text, a.size}
}

func doubtAxis(a axis, n *node) string {
	start := fmt.Sprintf("%s: %s: ", a.where, a.key.Name)
	if n.kind == listNode && len(n.items) == 1 && n.items[0].kind == listNode && len(n.items[0].items) > 1 {
		return start + fmt.Sprintf("%s is one point, with a list for its value; to try each, leave out its brackets",
			n.items[0].String())
	}
	parts := colonParts(n)
	if parts == nil {
		return ""
	}
	// A range that is meant has a step that divides it, or at least takes a few of them.
	from, to, step, _, _ := readRange(n) // The axis was made from it.
	if steps := (to - from) / step; a.size > 2 && math.Abs(steps-math.Round(steps)) < 1e-9 {
		return ""
	}
	start += fmt.Sprintf("%s is FROM:TO:STEP, and gives only %d %s; ", n.text, a.size,
		[...]string{"value", "values"}[min(a.size-1, 1)])
	var meant []string
	if r := asMATLABRange(a.key, n); r.size > a.size {
		meant = append(meant, fmt.Sprintf("for the %d of MATLAB's FROM:STEP:TO, write %s", r.size, r.text))
	}
	spaced := fmt.Sprintf("{from: %s, to: %s, points: %s}", parts[0], parts[1], parts[2])
	if r := tryReading(a.key, spaced); a.size == 1 && r.size > 1 && from != to {
		meant = append(meant, fmt.Sprintf("for those of linspace, write '%s'", r.text))
	}
	if meant == nil {
		return ""
	}
	return start + strings.Join(meant, "; ")
}

// doubtBounds catches [LOW, HIGH], which is how SciPy takes the bounds of a search.
func doubtBounds(k *Key, where string, n *node) string {
	if n.kind != listNode || len(n.items) != 2 {
		return ""
	}
	var v Variable
	low, high := n.items[0], n.items[1]
	if v.readRange(k, where, low, high) != nil || v.Whole && v.High-v.Low <= 1 {
		return ""
	}
	return fmt.Sprintf("%s: %s: [%s, %s] tries these two values alone; for all between them, write "+
		"{from: %[3]s, to: %[4]s}, and for just the two, \"%[3]s,%[4]s\"", where, k.Name, low.text, high.text)
}
