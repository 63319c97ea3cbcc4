package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/osasim/osasim/internal/axes"
	"github.com/osasim/osasim/internal/textio"
)

// A Scenario is a checked file, ready to be expanded into points. It does not
// change, and is safe for concurrent use.
type Scenario struct {
	Name        string
	Description string
	Source      string // the text of the file, with that of any that it extends
	Path        string // of the file; a relative pu.trace starts from its folder
	Plot        Plot
	Search      Search
	Internal    axes.Axes // for package campaign

	base   layer
	cases  []layer
	sample sample
	starts []int // the first point of each case, then the number of points
}

// Plot is the plot section: how a report lays out its figures. Names are keys or metrics.
type Plot struct {
	X          string
	Y          []string
	Series     []string
	Panels     []string
	LogX, LogY bool

	XLabel, YLabel  string
	Width, FontSize float64 // in points; 0 for the default
}

// A layer is the top level of a scenario, or one of its cases.
type layer struct {
	values []value
	axes   []axis
}

// A value is a key set to something, somewhere.
type value struct {
	key   *Key
	where string
	node  *node
	set   setter
	link  *link // in place of set
}

// An axis is the values that a sweep gives to a key. A range makes them on demand.
type axis struct {
	key    *Key
	where  string
	size   int
	at     func(i int) (value, error)
	doubt  string // what else its writer may have meant
	log    bool
	joined bool // it moves in step with the axis before it
}

const maxPoints = 10_000_000

// Len is the number of points, feasible or not.
func (s *Scenario) Len() int { return s.starts[len(s.cases)] }

// values lists what sets point i. Later ones win. The last axis varies fastest.
func (s *Scenario) values(i int) ([]value, error) {
	c := sort.SearchInts(s.starts, i+1) - 1
	list := slices.Concat(s.base.values, s.cases[c].values)
	i -= s.starts[c]
	for _, a := range slices.Backward(slices.Concat(s.base.axes, s.cases[c].axes)) {
		v, err := a.at(i % a.size)
		if err != nil {
			return nil, err
		}
		list = append(list, v)
		if !a.joined {
			i /= a.size
		}
	}
	return list, nil
}

var defaults = Defaults()

// Params returns the parameters of point i, from 0 to Len()−1, before they are
// checked against each other.
func (s *Scenario) Params(i int) (Params, error) {
	list, err := s.values(i)
	if err != nil {
		return Params{}, err
	}
	return apply(list)
}

func apply(list []value) (Params, error) {
	p := defaults
	p.Activity = slices.Clone(p.Activity)
	setAll(&p, list)
	if !slices.ContainsFunc(list, func(v value) bool { return v.link != nil }) {
		return p, nil
	}
	err := applyLinks(&p, list)
	return p, err
}

// setAll lets a law's parameter change the law, wherever each is given.
func setAll(p *Params, list []value) {
	for _, parts := range [...]bool{false, true} {
		for _, v := range list {
			if v.key.part == parts && v.link == nil {
				v.set(p)
			}
		}
	}
}

// Settings returns what point i has in each of the Columns, as it was given: automatic values are not worked out.
func (s *Scenario) Settings(i int) (settings []Setting, err error) {
	p, err := s.Params(i)
	columns := s.Columns()
	isColumn := func(name string) bool {
		return slices.ContainsFunc(columns, func(k Key) bool { return k.Name == name })
	}
	for _, k := range columns {
		setting := k.print(&p)
		setting.Key, setting.Text = k.Name, textio.WithoutColumns(k.Name, setting.Text, isColumn)
		settings = append(settings, setting)
	}
	return settings, err
}

// Point returns point i, after any changes to its parameters. The error is a
// *[Conflict] if the point is infeasible.
func (s *Scenario) Point(i int, changes ...func(*Params)) (*Point, error) {
	p, err := s.Params(i)
	if err != nil {
		return nil, err
	}
	for _, change := range changes {
		change(&p)
	}
	return newPoint(p)
}

// Explain adds to a conflict at point i the file, line, key and value that cause it.
func (s *Scenario) Explain(i int, c *Conflict) error {
	list, _ := s.values(i) // They were read to find the conflict.
	// What sets this point apart from those that fit is to blame, before what all of them share.
	for _, values := range [...][]value{list[min(len(list), len(s.base.values)):], list} {
		for _, name := range c.Keys {
			for _, v := range slices.Backward(values) {
				if v.key.Name == name {
					return fmt.Errorf("%s: %s: %s does not fit: %w", v.where, name, textio.Quote(v.node.String()), c)
				}
			}
		}
	}
	return fmt.Errorf("%s: %w", s.Path, c)
}

// Columns lists the keys that the cases and the sweep set.
func (s *Scenario) Columns() (columns []Key) {
	add := func(k *Key) {
		if k != placeholder && !slices.ContainsFunc(columns, func(c Key) bool { return c.Name == k.Name }) {
			columns = append(columns, *k)
		}
	}
	for _, c := range s.cases {
		for _, v := range c.values {
			add(v.key)
		}
	}
	for _, l := range slices.Concat([]layer{s.base}, s.cases) {
		for _, a := range l.axes {
			add(a.key)
		}
	}
	for _, v := range s.base.values {
		if v.link != nil {
			add(v.key)
		}
	}
	return columns
}

// Given lists the keys that are set for all points.
func (s *Scenario) Given() (names []string) {
	for _, v := range s.base.values {
		if v.key != placeholder {
			names = append(names, v.key.Name)
		}
	}
	return names
}

// count numbers the points.
func (s *Scenario) count() error {
	if len(s.cases) == 0 {
		s.cases = []layer{{}}
	}
	s.starts = []int{0}
	for i, c := range s.cases {
		size, where := 1, s.Path
		for _, a := range s.base.axes {
			if other, ok := c.find(a.key); ok {
				return fmt.Errorf("%s: %s is also swept, at %s; keep one of them", other, a.key.Name, a.where)
			}
		}
		for _, a := range slices.Concat(s.base.axes, c.axes) {
			where = a.where
			if !a.joined {
				size = min(size*a.size, maxPoints+1)
			}
			if a.log && !slices.Contains(s.Internal.Log, a.key.Name) {
				s.Internal.Log = append(s.Internal.Log, a.key.Name)
			}
		}
		if err := s.checkLinks(&c); err != nil {
			return err
		}
		if s.starts[i]+size > maxPoints {
			return fmt.Errorf("%s: %w", where, errTooManyPoints)
		}
		s.starts = append(s.starts, s.starts[i]+size)
	}
	return nil
}

var errTooManyPoints = errors.New("the sweep has over 10 million points; use a larger step, or split the campaign")

// find returns where the layer sets or sweeps a key.
func (l *layer) find(k *Key) (where string, ok bool) {
	for _, v := range l.values {
		if v.key == k {
			return v.where, true
		}
	}
	for _, a := range l.axes {
		if a.key == k {
			return a.where, true
		}
	}
	return "", false
}

// forget removes a key from every layer, so that a flag can take it over.
func (s *Scenario) forget(k *Key) {
	remove := func(l *layer) {
		l.values = slices.DeleteFunc(l.values, func(v value) bool { return v.key == k })
		l.axes = slices.DeleteFunc(l.axes, func(a axis) bool { return a.key == k })
	}
	remove(&s.base)
	s.sample.vary = slices.DeleteFunc(s.sample.vary, func(v Variable) bool { return v.Key.Name == k.Name })
	for i := range s.cases {
		remove(&s.cases[i])
	}
}
