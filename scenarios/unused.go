package scenarios

import (
	"slices"
	"strings"
)

// An UnusedKey has no effect at a point.
type UnusedKey struct{ Name, Reason string }

// Ignored returns a warning for each key of [Point.Unused].
func (p *Point) Ignored(given ...string) (warnings []string) {
	for _, k := range p.Unused(given...) {
		warnings = append(warnings, k.Name+" is ignored"+k.Reason)
	}
	return warnings
}

// Unused lists the keys that have no effect at this point, and either differ from their default or are among those given.
// A reason is the end of a sentence that begins "KEY is ignored".
func (p *Point) Unused(given ...string) (list []UnusedKey) {
	if p.overruled && slices.Contains(given, "sensing.detector") {
		list = append(list, UnusedKey{"sensing.detector", " by model: sensing, which always uses the energy detector"})
	}
	if p.givenNodes != p.Nodes && p.givenNodes != defaults.Nodes {
		list = append(list, UnusedKey{"network.nodes", ", since it is the sum of the classes"})
	}
	list = append(list, p.unusedSizes()...)
	for i, k := range allKeys() {
		named := p.isChanged(i, k) || slices.Contains(given, k.Name)
		if p.Classes != nil && k.takenByClasses() {
			list = append(list, p.unusedByClasses(k, named)...)
		} else if !named {
			continue
		} else if reason := k.whyIgnored(&p.Params); reason != "" {
			list = append(list, UnusedKey{k.Name, " " + reason})
		}
	}
	return list
}

func (p *Point) isChanged(i int, k *Key) bool {
	return slices.Contains(p.changed, i) && p.Settings[i].Key == k.Name
}

func (k *Key) takenByClasses() bool { return k.perClass || strings.HasPrefix(k.Name, "su.") }

func (p *Point) setsItself(c Class, k *Key) bool {
	return slices.ContainsFunc(p.classNamed(c.Name).values, func(v value) bool { return v.key == k })
}

func (p *Point) unusedByClasses(k *Key, named bool) (list []UnusedKey) {
	reason, used := "since every class has its own", false
	for _, c := range p.Classes {
		why := k.whyIgnored(&c.Params)
		if !p.setsItself(c, k) {
			reason, used = why, used || why == ""
		} else if why != "" {
			list = append(list, UnusedKey{"classes." + c.Name + "." + k.Name, " " + why})
		}
	}
	if named && !used {
		list = append(list, UnusedKey{k.Name, " " + reason})
	}
	return list
}

// InUse lists the built-in keys that differ from their default and have an effect, in the network or in a class.
// It has "classes" too if there are any.
func (p *Point) InUse() (names []string) {
	for i, k := range allKeys() {
		used := !k.declared && p.isChanged(i, k) && k.whyIgnored(&p.Params) == ""
		if p.Classes != nil && k.takenByClasses() {
			used = !k.declared && slices.ContainsFunc(p.Classes, func(c Class) bool {
				return (p.isChanged(i, k) || p.setsItself(c, k)) && k.whyIgnored(&c.Params) == ""
			})
		}
		if used {
			names = append(names, k.Name)
		}
	}
	if p.Classes != nil {
		names = append(names, "classes")
	}
	return names
}
