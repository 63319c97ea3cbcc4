package campaign

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A feasibility is what becomes of a point of the scenario: its tasks, with
// the keys that it ignores. Or it is why the point has to be skipped.
type feasibility struct {
	ids          []results.PointID
	questions    []question
	conflict     *scenarios.Conflict
	ignored      []remark.Remark // keys at their defaults, of which the record says nothing
	inRecord     []remark.Remark // the others
	distribution bool
}

func (c *Campaign) examine(ctx context.Context, index int, given []string) (f feasibility, err error) {
	defer func() {
		if _, tooLarge := errors.AsType[memoryError](err); !tooLarge && errors.As(err, &f.conflict) {
			err = nil
		}
	}()
	t := task{index: int32(index)}
	if f.questions, err = c.questionsFor(ctx, t.index); err != nil {
		return f, err
	}
	for _, q := range f.questions {
		plain, ok := q.(metricsOf)
		if !ok {
			params, _ := c.scenario.Params(index) // It was read for the question.
			f.ids, f.distribution = append(f.ids, q.ids(t)[0]), params.Distribution != scenarios.NoDistribution
			continue
		}
		p, err := c.resolve(t.index, plain.design)
		if err != nil {
			return f, err
		}
		if conflict := checkMemory(&c.options, p); conflict != nil {
			return f, memoryError{c.scenario.Explain(index, conflict)}
		}
		f.distribution = p.Distribution != scenarios.NoDistribution
		switch id := namedID(p); {
		case plain.design != nil:
			f.ids = append(f.ids, designID(id, plain.design.rank))
			continue
		case plain.row != nil:
			f.ids = append(f.ids, derivedID("%s against %v %g", id, plain.row.Values, c.options.Tolerance))
		case c.judgesWithin(p):
			f.ids = append(f.ids, derivedID("%s within %g", id, c.options.Tolerance))
		default:
			f.ids = append(f.ids, id)
		}
		// A key that differs from its default gets its warning in the record.
		f.inRecord = point.Ignored(p.Point)
		f.ignored = slices.DeleteFunc(point.Ignored(p.Point, given...), func(w remark.Remark) bool {
			return slices.Contains(f.inRecord, w)
		})
	}
	return f, nil
}

var onlyMetrics = []question{metricsOf{}}

func (c *Campaign) questionsFor(ctx context.Context, index int32) ([]question, error) {
	switch {
	case c.goal != nil:
		var searches []question
		for _, g := range c.goals {
			q, err := c.newSearch(g, index, 0)
			if err != nil {
				return nil, err
			}
			searches = append(searches, q)
		}
		return searches, nil
	case c.options.Sensitivity != nil:
		q, err := c.newSensitivity(index)
		return []question{q}, err
	case c.options.Designs > 0:
		return c.designQuestions(ctx, index)
	case c.curve != nil:
		return []question{metricsOf{row: &c.curve.Rows[index]}}, nil
	}
	return onlyMetrics, nil
}

// A memoryError stops the campaign. Skipping the point would make the plan depend on the machine.
type memoryError struct{ error }

// dropRepeats keeps the first of equal tasks. Sorting takes a third of the memory that a set would.
func dropRepeats(tasks []task) []task {
	ids := make([]results.PointID, len(tasks))
	for i, t := range tasks {
		ids[i] = t.id
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	if len(ids) == len(tasks) {
		return tasks
	}
	seen := make([]bool, len(ids))
	return slices.DeleteFunc(tasks, func(t task) (again bool) {
		i, _ := slices.BinarySearch(ids, t.id)
		again, seen[i] = seen[i], true
		return again
	})
}

// findTasks goes through all points, and notes those that it skips.
func (c *Campaign) findTasks(ctx context.Context) error {
	type skip struct {
		first error
		count int
	}
	var skips []*skip
	byKind := map[string]*skip{}
	c.tasks = make([]task, 0, c.scenario.Len())
	var ignored []remark.Remark // at every point so far
	inSomeRecord := map[remark.Remark]bool{}
	given := c.scenario.Given()
	err := inOrder(ctx, c.options.Workers, c.scenario.Len(),
		func(ctx context.Context, i int) (feasibility, error) { return c.examine(ctx, i, given) },
		func(i int, f feasibility) error {
			if f.conflict != nil {
				kind := strings.Join(f.conflict.Keys, " ")
				c.skipped++
				if byKind[kind] == nil {
					byKind[kind] = &skip{first: c.scenario.Explain(i, f.conflict)}
					skips = append(skips, byKind[kind])
				}
				byKind[kind].count++
				return nil
			}
			c.distributions = c.distributions || f.distribution
			if len(c.tasks) == 0 {
				ignored = f.ignored
			}
			ignored = slices.DeleteFunc(ignored, func(w remark.Remark) bool { return !slices.Contains(f.ignored, w) })
			for _, w := range f.inRecord {
				inSomeRecord[w] = true
			}
			for k, id := range f.ids {
				c.addTask(task{id: id, index: int32(i)}, f.questions[k])
			}
			return nil
		})
	switch {
	case err != nil:
		return err
	case len(c.tasks) == 0 && c.skipped == 1:
		return skips[0].first
	case len(c.tasks) == 0:
		return fmt.Errorf("none of the %d points is feasible; the first: %w", c.skipped, skips[0].first)
	}
	for _, s := range skips {
		c.tell(remark.New(remark.Skipped, "skipped %d of %d points, such as %v", s.count, c.scenario.Len(), s.first))
	}
	all := len(c.tasks)
	c.tasks = dropRepeats(c.tasks)
	if len(c.tasks) < all {
		c.options.Note(fmt.Sprintf("%d points repeat others, and are given once", all-len(c.tasks)))
		// The reason may stand only in the records that are left out.
		ignored = append(ignored, slices.SortedFunc(maps.Keys(inSomeRecord), func(a, b remark.Remark) int {
			return strings.Compare(a.Text, b.Text)
		})...)
	}
	for _, w := range ignored {
		c.tell(w)
	}
	return nil
}

func (c *Campaign) tell(r remark.Remark) {
	if expected := c.options.Internal.Expected; expected == nil || !expected(r.Kind) {
		c.options.Note(r.Text)
	}
}
