package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// remarks gather the warnings or the notes of a campaign by kind.
type remarks struct {
	groups []remarkGroup
	kinds  map[string]int
}

type remarkGroup struct {
	text, first string
	count       int
}

// add takes the remarks of one point.
func (r *remarks) add(of *Record, texts []string, where func() string) {
	var kinds []string
	for _, text := range texts {
		kind := of.topicOf(text)
		for slices.Contains(kinds, kind) {
			kind += " again"
		}
		kinds = append(kinds, kind)
		if _, ok := r.kinds[kind]; !ok {
			if r.kinds == nil {
				r.kinds = map[string]int{}
			}
			r.kinds[kind], r.groups = len(r.groups), append(r.groups, remarkGroup{text: text, first: where()})
		}
		r.groups[r.kinds[kind]].count++
	}
}

func (r *remarks) list(points int) (list []string) {
	for _, g := range r.groups {
		if points > 1 {
			g.text += fmt.Sprintf(" (%d of %d points, first at %s)", g.count, points, g.first)
		}
		list = append(list, g.text)
	}
	return list
}

// Name tells a point by its values of these keys, as a table shows them, or by its hash if there are none.
func (r *Record) Name(columns []Column) string {
	var settings []string
	for _, c := range columns {
		if p := r.shown(c.Key, columns); p.Text != "" && c.Key != BaselineColumn {
			if !p.Numeric {
				c.Unit = ""
			}
			settings = append(settings, c.Key+"="+shortParam(p)+c.Unit)
		}
	}
	return cmp.Or(strings.Join(settings, ", "), "point "+r.Point.String())
}
