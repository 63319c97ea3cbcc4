package campaign

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A feasibility is a point's tasks and ignored keys, or why it has to be skipped.
type feasibility struct {
	tasks    []task
	conflict *scenarios.Conflict
	ignored  []string
}

func (c *Campaign) examine(ctx context.Context, index int, given []string) (f feasibility, err error) {
	if c.options.Designs > 0 {
		f.tasks, err = c.optimize(ctx, index)
	} else {
		var p *point.Point
		if p, err = c.resolve(task{index: index}); err == nil {
			f.tasks = []task{{index: index, id: p.ID}}
			// A key that differs from its default gets its warning in the record.
			inRecord := p.Ignored()
			f.ignored = slices.DeleteFunc(p.Ignored(given...), func(w string) bool {
				return slices.Contains(inRecord, w)
			})
		}
	}
	if errors.As(err, &f.conflict) {
		err = nil
	}
	return f, err
}

// findTasks goes through all points, and notes those that it skips.
func (c *Campaign) findTasks(ctx context.Context) error {
	type skip struct {
		first error
		count int
	}
	var skips []*skip
	byKind, seen, repeats := map[string]*skip{}, map[results.PointID]bool{}, 0
	var ignored []string // at every point so far
	given := c.scenario.Given()
	err := inOrder(ctx, c.options.Workers, c.scenario.Len(),
		func(ctx context.Context, i int) (feasibility, error) { return c.examine(ctx, i, given) },
		func(i int, f feasibility) error {
			if f.conflict != nil {
				kind := strings.Join(f.conflict.Keys, " ")
				if c.skipped++; byKind[kind] == nil {
					byKind[kind] = &skip{first: c.scenario.Explain(i, f.conflict)}
					skips = append(skips, byKind[kind])
				}
				byKind[kind].count++
				return nil
			}
			if len(c.tasks) == 0 {
				ignored = f.ignored
			}
			ignored = slices.DeleteFunc(ignored, func(w string) bool { return !slices.Contains(f.ignored, w) })
			for _, t := range f.tasks {
				if seen[t.id] {
					repeats++
					continue
				}
				seen[t.id], c.tasks = true, append(c.tasks, t)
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
		c.options.Note(fmt.Sprintf("skipped %d of %d points, such as %v", s.count, c.scenario.Len(), s.first))
	}
	if repeats > 0 {
		c.options.Note(fmt.Sprintf("%d points repeat others, and are given once", repeats))
	}
	for _, w := range ignored {
		c.options.Note(w)
	}
	return nil
}
