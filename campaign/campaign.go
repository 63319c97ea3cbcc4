package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// Options say how to run a scenario. The zero value simulates all of it, on all
// cores, and stores nothing.
type Options struct {
	Workers int
	// ModelOnly solves the points and simulates nothing. It cannot be stored.
	ModelOnly bool
	// Designs, if set, replaces each point by that many of its best sensing designs.
	Designs int
	// Shard and Shards choose every Shards-th point, from the one numbered Shard.
	Shard, Shards int

	// Dir is a folder to store results in, and to resume from.
	Dir string
	// Command is kept in Dir as the way to reproduce the campaign.
	Command string
	// CheckpointEvery is how often a long point saves its state. Zero means a minute.
	CheckpointEvery time.Duration

	// Note, if set, is told of skipped points and of what was found in Dir. It may
	// be called from any goroutine.
	Note func(string)
}

// A Campaign is the feasible points of a scenario.
type Campaign struct {
	scenario *scenarios.Scenario
	options  Options
	library  *library
	entries  []entry // of all shards
	skipped  int

	// For Progress.
	finished, todo atomic.Int64
	running        sync.Map // of *simulation
}

// An entry is enough to make a job again. Jobs themselves are too large to keep.
type entry struct {
	index  int
	id     results.PointID
	design *design
}

// New finds the feasible points, and notes why it skips the others. Its errors
// are faults of the input.
func New(ctx context.Context, s *scenarios.Scenario, o Options) (*Campaign, error) {
	o.Workers, o.Shards = cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), cmp.Or(o.Shards, 1)
	o.CheckpointEvery = cmp.Or(o.CheckpointEvery, time.Minute)
	if o.Note == nil {
		o.Note = func(string) {}
	}
	switch {
	case o.Workers < 1 || o.Workers > 4096:
		return nil, fmt.Errorf("%d workers cannot be; give 1 to 4096", o.Workers)
	case o.Shard < 0 || o.Shard >= o.Shards:
		return nil, fmt.Errorf("there is no shard %d/%d; shards count from 0, so give 0 to %d", o.Shard, o.Shards, o.Shards-1)
	case o.ModelOnly && o.Dir != "":
		return nil, errors.New("only simulations are stored; leave out the folder")
	}
	c := &Campaign{scenario: s, options: o, library: &library{dir: filepath.Dir(s.Path)}}
	if err := c.survey(ctx); err != nil {
		return nil, err
	}
	return c, nil
}

// A finding is what the survey learns of one point.
type finding struct {
	entries  []entry
	conflict *scenarios.Conflict
	ignored  []string
}

func (c *Campaign) examine(ctx context.Context, index int, given []string) (f finding, err error) {
	if c.options.Designs > 0 {
		f.entries, err = c.optimize(ctx, index)
	} else {
		var j *job
		if j, err = c.job(entry{index: index}); err == nil {
			f.entries = []entry{{index: index, id: j.id}}
			// A key that differs from its default gets its warning in the record.
			inRecord := j.Ignored()
			f.ignored = slices.DeleteFunc(j.Ignored(given...), func(w string) bool { return slices.Contains(inRecord, w) })
		}
	}
	if errors.As(err, &f.conflict) {
		err = nil
	}
	return f, err
}

func (c *Campaign) survey(ctx context.Context) error {
	type skip struct {
		first error
		count int
	}
	var skips []*skip
	byKind, seen, repeats := map[string]*skip{}, map[results.PointID]bool{}, 0
	var ignored []string // at every point so far
	given := c.scenario.Given()
	err := inOrder(ctx, c.options.Workers, c.scenario.Len(),
		func(ctx context.Context, i int) (finding, error) { return c.examine(ctx, i, given) },
		func(i int, f finding) error {
			if f.conflict != nil {
				kind := strings.Join(f.conflict.Keys, " ")
				if c.skipped++; byKind[kind] == nil {
					byKind[kind] = &skip{first: c.scenario.Explain(i, f.conflict)}
					skips = append(skips, byKind[kind])
				}
				byKind[kind].count++
				return nil
			}
			if len(c.entries) == 0 {
				ignored = f.ignored
			}
			ignored = slices.DeleteFunc(ignored, func(w string) bool { return !slices.Contains(f.ignored, w) })
			for _, e := range f.entries {
				if seen[e.id] {
					repeats++
					continue
				}
				seen[e.id], c.entries = true, append(c.entries, e)
			}
			return nil
		})
	switch {
	case err != nil:
		return err
	case len(c.entries) == 0 && c.skipped == 1:
		return skips[0].first
	case len(c.entries) == 0:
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

func (c *Campaign) job(e entry) (*job, error) {
	p, err := c.scenario.Point(e.index, e.design.apply)
	if err != nil {
		return nil, err
	}
	j, err := newJob(p, c.library)
	if err == nil && e.design != nil {
		j.rank = e.design.rank
	}
	return j, err
}

// Columns lists the keys that tell the points apart.
func (c *Campaign) Columns() (columns []results.Column) {
	for _, k := range c.scenario.Columns() {
		columns = append(columns, results.Column{Key: k.Name, Label: k.Label, Unit: k.Unit})
	}
	if c.options.Designs > 1 {
		columns = append(columns, results.Column{Key: results.RankColumn, Label: "Rank"})
	}
	return columns
}

// shard lists this process's points. Taking every N-th spreads the costly end of
// a sweep over all shards.
func (c *Campaign) shard() (entries []entry) {
	for i := c.options.Shard; i < len(c.entries); i += c.options.Shards {
		entries = append(entries, c.entries[i])
	}
	return entries
}

func (c *Campaign) storedPlan() *store.Plan {
	s := c.scenario
	p := &store.Plan{
		Name: s.Name, Description: s.Description, Columns: c.Columns(), Plot: store.Plot(s.Plot), Skipped: c.skipped,
		Command: c.options.Command, Scenario: s.Source,
	}
	for _, e := range c.entries {
		p.Points = append(p.Points, e.id)
	}
	return p
}

// Register makes the campaign's folder and records what it is to compute, for
// other processes to do. Run does this itself.
func (c *Campaign) Register() error {
	if err := store.Create(c.options.Dir); err != nil {
		return err
	}
	return store.SavePlan(c.options.Dir, c.storedPlan())
}
