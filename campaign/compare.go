package campaign

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A comparison is the points that differ only in the key compared by. The baseline comes first.
type comparison struct {
	indices []int32
	records []results.PointID // one for each but the baseline
	asked   remark.Question
	also    [][]string // by record: the baseline's values of any other keys in which the point differs from it
}

func (q *comparison) ids(task) []results.PointID { return q.records }

func (q *comparison) points(c *Campaign, _ task) (points []*point.Point, err error) {
	for _, index := range q.indices {
		p, err := c.resolve(index, nil)
		if err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	return points, nil
}

func (q *comparison) start(_ *Campaign, t task, points []*point.Point) (job, error) {
	s, err := estimate.NewComparison(points, t.id.String())
	return simulationJob{s, func() (records []*results.Record) {
		for i, id := range q.records {
			found, differences := s.Differences(i + 1)
			r := differenceRecord(points[0], points[i+1], found, differences)
			r.Point, r.Question, r.About = id, results.Compare, q.asked.By+"="+q.asked.Baseline
			r.Internal.Asked = q.asked
			if also := q.also[i]; len(also) > 0 {
				warn(r, remark.New(remark.Comparison, "the baseline also has %s, so the difference is not that of %s alone; "+
					"for that, sweep it", strings.Join(also, " and "), q.asked.By))
			}
			records = append(records, r)
		}
		return records
	}}, err
}

func differenceRecord(base, p *point.Point, found estimate.Result, differences []estimate.Difference) *results.Record {
	r, from, to := withEstimates(modelRecord(p, 0, predict.Result{}), found), predict.Solve(base), predict.Solve(p)
	warn(r, found.Warnings...)
	for _, w := range base.Warnings() {
		if !slices.Contains(r.Warnings, w.Text) {
			warn(r, w.Of("the baseline: "))
		}
	}
	for _, d := range differences {
		m := metricOf(r, d.Name)
		m.Estimate, m.Low, m.High = d.Value, d.Low, d.High
		m.Change = &results.Change{Baseline: d.Baseline, Outcome: outcomeOf(d, base.Precision)}
		if e := d.Percent; e != nil {
			m.Change.Percent, m.Change.Low, m.Change.High = e.Value, e.Low, e.High
		}
		a, hasFirst := from.Find(d.Name)
		b, hasSecond := to.Find(d.Name)
		if !hasFirst || !hasSecond {
			continue
		}
		m.Model = new(b.Value - a.Value)
		if !a.Exact || !b.Exact {
			m.Verdict = results.Approximate
		} else if m.Low != nil {
			judge(m, d.Estimate, *m.Model)
		}
	}
	return r
}

func outcomeOf(d estimate.Difference, precision float64) results.Outcome {
	switch within := precision * d.Baseline; {
	case d.Low == nil:
	case *d.Low >= -within && *d.High <= within:
		return results.Equal
	case *d.Low > 0:
		return results.Higher
	case *d.High < 0:
		return results.Lower
	}
	return results.Undecided
}

const maxCompared = 64

// groupForComparison replaces the tasks, which are points so far, by one for each group of them.
func (c *Campaign) groupForComparison() error {
	by, columns := c.options.By, c.scenario.Columns()
	at := slices.IndexFunc(columns, func(k scenarios.Key) bool { return k.Name == by })
	if at < 0 {
		var swept []string
		for _, k := range columns {
			swept = append(swept, k.Name)
		}
		return fmt.Errorf("--by: %s is neither swept nor set by the cases; %s", textio.Quote(by),
			textio.Hint(by, swept, "add --sweep "+by+"=A,B"))
	}
	rows := make([][]scenarios.Setting, len(c.tasks))
	for i, t := range c.tasks {
		var err error
		if rows[i], err = c.scenario.Settings(int(t.index)); err != nil {
			return err
		}
	}
	baseline, err := c.findBaseline(rows, at)
	if err != nil {
		return err
	}
	points, left := c.tasks, 0
	horizon := slices.IndexFunc(columns, func(k scenarios.Key) bool { return k.Name == "run.horizon" })
	c.tasks = nil
	for _, members := range groups(rows, at, c.scenario.Internal.Linked) {
		first := slices.IndexFunc(members, func(i int) bool { return rows[i][at].Text == baseline })
		if first < 0 || len(members) < 2 {
			left += len(members)
			continue
		} else if len(members) > maxCompared {
			return fmt.Errorf("--by: %s has %d values, over the limit of %d; compare fewer, or use run", by,
				len(members), maxCompared)
		}
		q, ids := &comparison{asked: remark.Question{By: by, Baseline: baseline}}, []results.PointID{}
		for _, i := range slices.Concat(members[first:first+1], members[:first], members[first+1:]) {
			q.indices, ids = append(q.indices, points[i].index), append(ids, points[i].id)
			if horizon >= 0 && rows[i][horizon] != rows[members[first]][horizon] {
				return fmt.Errorf(
					"--by: the points that differ in %s have different horizons, and cannot share their draws; use run", by)
			} else if i != members[first] {
				q.also = append(q.also, otherDifferences(rows[members[first]], rows[i], at, columns))
			}
		}
		for i := range ids[1:] {
			q.records = append(q.records, derivedID("compare %v by %s, %d", ids, by, i))
		}
		c.addTask(task{id: q.records[0], index: q.indices[0]}, q)
	}
	if len(c.tasks) == 0 {
		return fmt.Errorf("--by: no two feasible points differ in %s alone, one of them with the baseline %s; "+
			"sweep it over two values or more", by, baseline)
	} else if left > 0 {
		c.options.Note(fmt.Sprintf("%d points have no partner with %s=%s, and are left out", left, by, baseline))
	}
	return nil
}

func otherDifferences(baseline, row []scenarios.Setting, at int, columns []scenarios.Key) (settings []string) {
	for i, s := range baseline {
		if s.Numeric {
			s.Text += columns[i].Unit
		}
		if i != at && baseline[i] != row[i] && s.Key != caseColumn && row[at].Key != caseColumn {
			settings = append(settings, s.Key+"="+s.Text)
		}
	}
	return settings
}

func (c *Campaign) findBaseline(rows [][]scenarios.Setting, at int) (string, error) {
	if c.options.Baseline == "" {
		return rows[0][at].Text, nil
	}
	given, err := scenarios.ParseSetting(c.options.By, c.options.Baseline)
	var values []string
	for _, row := range rows {
		if text := row[at].Text; err == nil && text == given.Text || text == c.options.Baseline {
			return text, nil
		} else if len(values) < 10 && !slices.Contains(values, text) {
			values = append(values, text)
		}
	}
	return "", fmt.Errorf("--baseline: no feasible point has %s=%s; choose from %s", c.options.By,
		c.options.Baseline, strings.Join(values, ", "))
}

// groups gathers the rows that are equal but for one column, and for any other that follows from it, as in a case
// or a link.
func groups(rows [][]scenarios.Setting, at int, linked []string) (list [][]int) {
	var free []int
	for column := range rows[0] {
		with := map[string]string{}
		if !slices.Contains(linked, rows[0][column].Key) && slices.ContainsFunc(rows, func(row []scenarios.Setting) bool {
			old, seen := with[row[at].Text]
			with[row[at].Text] = row[column].Text
			return seen && old != row[column].Text
		}) {
			free = append(free, column)
		}
	}
	numbers := map[string]int{}
	for i, row := range rows {
		var key strings.Builder
		for _, column := range free {
			key.WriteString(row[column].Text + "\n")
		}
		if _, seen := numbers[key.String()]; !seen {
			numbers[key.String()], list = len(list), append(list, nil)
		}
		list[numbers[key.String()]] = append(list[numbers[key.String()]], i)
	}
	return list
}
