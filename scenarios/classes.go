package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

// A Class is nodes that share their values of the su keys, and of some of the mac keys.
type Class struct {
	Name string
	Size int
	// Params are the point's, with the class's own values in their place. Nodes is still that of the whole network.
	Params
}

// A class is one as it was given.
type class struct {
	name   string
	size   int // or Auto
	values []value
}

// changeClass gives p a copy of its classes in which one is changed, or added.
func (p *Params) changeClass(name string, change func(*class)) {
	p.classes = slices.Clone(p.classes)
	i := slices.IndexFunc(p.classes, func(c class) bool { return c.name == name })
	if i < 0 {
		i, p.classes = len(p.classes), append(p.classes, class{name: name, size: Auto})
	}
	change(&p.classes[i])
}

func (p *Params) classNamed(name string) class {
	if i := slices.IndexFunc(p.classes, func(c class) bool { return c.name == name }); i >= 0 {
		return p.classes[i]
	}
	return class{size: Auto}
}

// of gives the parameters as the class has them.
func (c class) of(p Params) Params {
	setAll(&p, c.values)
	return p
}

var (
	className = regexp.MustCompile(`^[a-z][a-z0-9_]{0,31}$`)
	classKeys sync.Map // by name, since keys are told apart by their address
)

// isClassSection reports whether a name is that of the classes, of one class, or of a section in it.
func isClassSection(name string) bool {
	parts := strings.Split(name, ".")
	return parts[0] == "classes" && (len(parts) < 3 || len(parts) == 3 && (parts[2] == "su" || parts[2] == "mac"))
}

func checkClassName(name string) error {
	if !className.MatchString(name) ||
		slices.ContainsFunc(keys, func(k *Key) bool { return strings.HasPrefix(k.Name, name+".") }) {
		return fmt.Errorf("%s cannot name a class; use up to 32 small letters, digits and _, and no name of a section",
			textio.Quote(name))
	}
	return nil
}

// classKey returns the key classes.NAME.REST.
func classKey(name, rest string) (*Key, error) {
	if err := checkClassName(name); err != nil {
		return nil, err
	}
	k, allowed := &Key{Name: "classes." + name + "." + rest, class: name}, []string{"nodes"}
	for _, base := range slices.Concat(allKeys(), lawKeys) {
		if base.perClass || strings.HasPrefix(base.Name, "su.") {
			allowed = append(allowed, base.Name)
			if base.Name == rest {
				k.inherit(base)
			}
		}
	}
	if rest == "nodes" {
		k.Label, k.field = "Nodes of "+name, classSize(name)
	} else if k.parse == nil {
		return nil, fmt.Errorf("a class cannot set %s; %s", textio.Quote(rest),
			textio.Hint(rest, allowed, "it takes nodes, the su keys, mac.access_probability, mac.window, mac.max_pause, "+
				"mac.guard and mac.waiting_room"))
	}
	first, _ := classKeys.LoadOrStore(k.Name, k)
	return first.(*Key), nil
}

func (k *Key) inherit(base *Key) {
	k.Label, k.Unit, k.field = base.Label+" of "+k.class, base.Unit, base.field
	k.parse = func(n *node) (setter, error) {
		set, err := base.parse(n)
		return func(p *Params) {
			p.changeClass(k.class, func(c *class) { c.values = append(slices.Clip(c.values), value{key: base, set: set}) })
		}, err
	}
	k.print = func(p *Params) Setting { return base.print(new(p.classNamed(k.class).of(*p))) }
}

func classSize(name string) field {
	return field{
		whole: true,
		parse: scalar(func(text string) (setter, error) {
			size, err := bounded(text, units.None, 0, maxNetwork)
			if err == nil && size != math.Floor(size) {
				err = errors.New("is not a whole number; round it")
			}
			return func(p *Params) { p.changeClass(name, func(c *class) { c.size = int(size) }) }, err
		}),
		print: func(p *Params) Setting { return numeric(float64(max(0, p.classNamed(name).size))) },
	}
}

// mention is a value that only gives a class its place in the order, whichever of its keys a flag later takes over.
func mention(name string) value {
	return value{key: placeholder, set: func(p *Params) { p.changeClass(name, func(*class) {}) }}
}

var placeholder = new(Key)

func resolveNodes(p *Params) {
	if p.model().Controller { // Its nodes only sense.
		return
	} else if len(p.classes) > 0 {
		p.Nodes = 0
	}
	for _, c := range p.classes {
		p.Nodes += max(0, c.size)
	}
}

// addClasses works out the classes from the parameters as they were given.
func (p *Point) addClasses(given Params) {
	var names []string
	for _, c := range given.classes {
		own := Class{Name: c.name, Size: c.size, Params: c.of(given)}
		if p.model().Controller && c.size != 0 {
			own.Size = 1
		}
		for _, k := range keys {
			if k.resolve != nil {
				k.resolve(&own.Params)
			}
		}
		names = append(names, c.name)
		if own.Size > 0 {
			p.Classes = append(p.Classes, own)
		}
		if c.size != Auto {
			p.addSetting("classes."+c.name+".nodes", numeric(float64(c.size)))
		}
		for _, k := range slices.Concat(allKeys(), lawKeys) {
			if slices.ContainsFunc(c.values, func(v value) bool { return v.key == k }) {
				p.addSetting("classes."+c.name+"."+k.Name, k.print(&own.Params))
			}
		}
	}
	if names != nil {
		p.addSetting("classes", Setting{Text: strings.Join(names, ",")})
	}
}

func (p *Point) addSetting(key string, s Setting) {
	s.Key = key
	p.changed, p.Settings = append(p.changed, len(p.Settings)), append(p.Settings, s)
}

const maxClasses = boundary.MaxClasses

func (p *Point) classConflict() *Conflict {
	for _, c := range p.classes {
		name := "classes." + c.name + ".nodes"
		switch {
		case c.size == Auto && !p.model().Controller:
			return conflict(p.classKeyNames(c), "the class %s has no size; give %s, or check its name", c.name, name)
		case !p.hasPackets():
			return conflict("model "+name, "model: %s has no classes of nodes; remove them", p.Model)
		case len(p.classes) > maxClasses:
			return conflict("classes."+p.classes[maxClasses].name+".nodes", "there are %d classes, and %d is the most; join some",
				len(p.classes), maxClasses)
		case p.model().Controller && p.Classes != nil:
		case p.Nodes < 2 || p.Nodes > maxNetwork || p.Classes == nil:
			return conflict(name, "the classes must have 2 to %d nodes in all; change their sizes", maxNetwork)
		}
	}
	for _, c := range p.Classes {
		own := Point{Params: c.Params}
		own.Nodes = c.Size
		if found := cmp.Or(own.lawConflict(), own.queueConflict()); found != nil {
			found.Reason, found.Keys = textio.BlameClass(c.Name, found.Reason, found.Keys)
			return found
		}
	}
	return nil
}

func (p *Point) classKeyNames(c class) (names string) {
	for _, v := range c.values {
		names += " classes." + c.name + "." + v.key.Name
	}
	return names
}
