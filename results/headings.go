package results

import (
	"fmt"
	"slices"
	"strings"
)

// keyHeading is the figures' label in LaTeX, which is for a paper, and else the key.
func (t *tableWriter) keyHeading(c Column) string {
	if t.style.LaTeX && c.Label != "" {
		return withUnit(c.Label, c.Unit)
	}
	return withUnit(c.Key, c.Unit)
}

func (t *tableWriter) metricHeading(r *Record, name MetricName) string {
	at, of := name.Value()
	switch {
	case !t.style.LaTeX:
		return withUnit(string(name), r.unit(name))
	case of != "":
		return strings.TrimSpace(fmt.Sprintf("%s %g %s", name.Label(), at, of.Unit()))
	}
	return withUnit(name.Label(), r.unit(name))
}

// blankQuietVerdicts empties the columns of verdicts that say no more than the intervals beside them do.
func blankQuietVerdicts(rows [][]string) {
	for column, heading := range rows[0] {
		if heading != "verdict" || slices.ContainsFunc(rows[1:], func(row []string) bool {
			return column < len(row) && (row[column] == string(Disagrees) || row[column] == string(Approximate))
		}) {
			continue
		}
		for _, row := range rows[1:] {
			if column < len(row) {
				row[column] = ""
			}
		}
	}
}
