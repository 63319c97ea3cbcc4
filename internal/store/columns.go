package store

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// Columns returns the keys that tell all the records apart: those of the newest
// plan if it covers them, and else also every key whose value differs among them.
func (r *Reader) Columns(ids []results.PointID) ([]results.Column, error) {
	if len(r.Plans) > 0 && len(r.Done(r.Plans[0])) == r.Len() {
		return r.Plans[0].Columns, nil
	}
	return r.columnsOf(r.Plans, ids)
}

// WithEarlier returns a plan that also has the finished points of the earlier plans of its name.
func (r *Reader) WithEarlier(newest *Plan) (whole *Plan, err error) {
	whole, seen := new(*newest), map[results.PointID]bool{}
	whole.Points = nil
	plans := slices.DeleteFunc(slices.Clone(r.Plans), func(p *Plan) bool { return p.Name != newest.Name })
	for _, p := range plans {
		for _, id := range p.Points {
			if !seen[id] && (p == newest || r.Has(id)) {
				seen[id], whole.Points = true, append(whole.Points, id)
			}
		}
	}
	if whole.Columns, err = r.columnsOf(plans, nil); err != nil {
		return nil, err
	}
	differing, err := r.columnsOf(plans, r.Done(whole))
	if err != nil {
		return nil, err
	}
	more, err := r.setByCommands(plans, differing[len(whole.Columns):])
	whole.Columns = append(whole.Columns, more...)
	return whole, err
}

// setByCommands leaves out the keys whose automatic values only follow others: those that change
// within a plan, and those that tell no more plans apart than the keys before them.
func (r *Reader) setByCommands(plans []*Plan, columns []results.Column) (kept []results.Column, err error) {
	if len(columns) == 0 {
		return nil, nil // There is no need to read the records again.
	}
	values, moving := make([][]string, len(plans)), map[string]bool{}
	for i, p := range plans {
		values[i] = make([]string, len(columns))
		for k, id := range r.Done(p) {
			record, err := r.Get(id)
			if err != nil {
				return nil, err
			}
			for c, column := range columns {
				text := ParamOf(record, column.Key).Text
				moving[column.Key], values[i][c] = moving[column.Key] || k > 0 && text != values[i][c], text
			}
		}
	}
	names, kinds := make([]string, len(plans)), 1
	for c, column := range columns {
		if moving[column.Key] {
			continue
		}
		for i := range names {
			names[i] += values[i][c] + "\n"
		}
		if n := len(slices.Compact(slices.Sorted(slices.Values(names)))); n > kinds {
			kept, kinds = append(kept, column), n
		}
	}
	return kept, nil
}

// ParamOf is the record's value of a key. One from before the key existed has its default.
func ParamOf(r *results.Record, key string) results.Param {
	if p := r.Param(key); p.Key != "" || hasOnlyColumns(r) {
		return p
	}
	return defaults()[key]
}

// hasOnlyColumns reports whether a record is of no single point: a Sobol index, or a search that found no design.
func hasOnlyColumns(r *results.Record) bool {
	return len(r.Metrics) == 0 || r.Question == results.Sensitivity
}

var defaults = sync.OnceValue(func() map[string]results.Param {
	all := map[string]results.Param{}
	// An empty scenario always reads, and is feasible.
	s, _ := scenarios.Read(strings.NewReader("name: defaults"), "defaults", scenarios.Overrides{})
	p, _ := s.Point(0)
	for _, setting := range p.Settings {
		all[setting.Key] = results.Param(setting)
	}
	return all
})

// ColumnOf gives a key its label and unit.
func ColumnOf(key string) results.Column {
	return cmp.Or(keyColumns()[key], results.Column{Key: key, Label: key})
}

var keyColumns = sync.OnceValue(func() map[string]results.Column {
	keys := map[string]results.Column{results.CaptureColumn: {Key: results.CaptureColumn, Label: "Capture"}}
	for _, k := range scenarios.Keys() {
		keys[k.Name] = results.Column{Key: k.Name, Label: k.Label, Unit: k.Unit}
	}
	return keys
})

func (r *Reader) columnsOf(plans []*Plan, ids []results.PointID) (columns []results.Column, err error) {
	add := func(c results.Column) {
		if !slices.ContainsFunc(columns, func(old results.Column) bool { return old.Key == c.Key }) {
			columns = append(columns, c)
		}
	}
	for _, p := range plans {
		for _, c := range p.Columns {
			add(c)
		}
	}
	var first *results.Record
	differing := func(a, b *results.Record) {
		for i, p := range append(a.Params, a.Param(results.CaptureColumn)) {
			if (i >= len(b.Params) || b.Params[i] != p) && ParamOf(b, p.Key) != p {
				add(ColumnOf(p.Key))
			}
		}
	}
	for _, id := range ids {
		record, err := r.Get(id)
		switch {
		case err != nil:
			return nil, err
		case hasOnlyColumns(record):
		case first == nil:
			first = record
		default:
			differing(record, first)
			if len(record.Params) != len(first.Params) {
				differing(first, record)
			}
		}
	}
	return columns, nil
}
