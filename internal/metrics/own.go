package metrics

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
)

// An Own metric is one that a protocol or an agent measures. See policy.Metric.
type Own struct {
	Name, Label, Unit string
	Per               string
	Observed          bool
	Step              float64
}

// Percentiles are those of an observed value, each with the end of its name.
var Percentiles = []struct {
	Suffix, Label string
	Share         float64
}{{"_p50", "median", 0.5}, {"_p95", "95th percentile", 0.95}, {"_p99", "99th percentile", 0.99}}

var (
	adding sync.Mutex
	all    atomic.Pointer[[]Metric]
)

// All lists the metrics, in the order of the output. It must not be changed.
func All() []Metric {
	if list := all.Load(); list != nil {
		return *list
	}
	return builtIn
}

// add puts a metric before the distributions, or in the place of one that was only met in a stored record.
func add(m Metric) {
	list := slices.DeleteFunc(slices.Clone(All()), func(old Metric) bool { return old.Name == m.Name })
	all.Store(new(slices.Insert(list, slices.IndexFunc(list, func(old Metric) bool { return old.Over != "" }), m)))
}

var validName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// Declare adds the metrics of one protocol or agent. Several may declare the same one.
func Declare(list []Own) error {
	adding.Lock()
	defer adding.Unlock()
	for _, o := range list {
		per := slices.IndexFunc(list, func(other Own) bool { return other.Name == o.Per && other != o && !other.Observed })
		switch old := Named(o.Name); {
		case !validName.MatchString(o.Name) || o.Name == "slot" || o.Name == "packet":
			return fmt.Errorf("%q is no name for a metric; write one such as energy_used", o.Name)
		case Rank(o.Name) >= 0 && !old.Stored && (old.Own == nil || *old.Own != o):
			return fmt.Errorf("the metric %s exists already; rename it", o.Name)
		case o.Observed && o.Per != "", o.Step < 0, !o.Observed && o.Step != 0:
			return fmt.Errorf("%s: Per is for a count, and a positive Step for an observed value", o.Name)
		case !slices.Contains([]string{"", "slot", "packet"}, o.Per) && per < 0:
			return fmt.Errorf(`%s is per %q; give "slot", "packet" or the name of another count of the definition`, o.Name, o.Per)
		}
		label := cmp.Or(o.Label, o.Name)
		add(Metric{Name: o.Name, Unit: o.Unit, Label: label, Own: &o})
		for _, p := range Percentiles {
			if o.Observed {
				add(Metric{Name: o.Name + p.Suffix, Unit: o.Unit, Label: label + ", " + p.Label})
			}
		}
	}
	return nil
}

// NoteStored notes a metric of a stored record, which the program that wrote it may have had and this one not.
func NoteStored(name, unit string) {
	if Rank(name) >= 0 || !validName.MatchString(name) {
		return
	}
	adding.Lock()
	defer adding.Unlock()
	add(Metric{Name: name, Unit: unit, Label: name, Stored: true})
}
