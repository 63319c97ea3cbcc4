// Package campaign simulates and solves the points of a scenario.
//
// [Simulate] and [Solve] handle one point. A [Campaign] handles a whole scenario,
// with workers, shards, and a folder to resume from. A point's digits depend only
// on its parameters, seed included.
package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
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
	resolver *point.Resolver
	tasks    []task // of all shards
	designs  []rankedDesign
	skipped  int

	// For Progress.
	finished, todo atomic.Int64
	running        sync.Map // of *estimate.Simulation
}

// A task names a point to compute. Resolved points are too large to keep.
type task struct {
	id     results.PointID
	index  int32
	design int32 // in Campaign.designs, counted from 1; 0 unless the optimiser chose the point
}

// A rankedDesign is one of the best of a point, from 1.
type rankedDesign struct {
	predict.Design
	rank int
}

func (c *Campaign) designOf(t task) *rankedDesign {
	if t.design == 0 {
		return nil
	}
	return &c.designs[t.design-1]
}

func (c *Campaign) rankOf(t task) int {
	if t.design == 0 {
		return 0
	}
	return c.designOf(t).rank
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
		return nil, fmt.Errorf("there is no shard %d/%d; shards count from 0, so give 0 to %d", o.Shard, o.Shards,
			o.Shards-1)
	case o.ModelOnly && o.Dir != "":
		return nil, errors.New("only simulations are stored; leave out the folder")
	}
	if err := checkPlanMemory(s, &o); err != nil {
		return nil, err
	}
	c := &Campaign{scenario: s, options: o, resolver: &point.Resolver{Dir: filepath.Dir(s.Path)}}
	if err := c.findTasks(ctx); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Campaign) resolve(index int32, d *rankedDesign) (*point.Point, error) {
	params, err := c.scenario.Point(int(index), d.apply)
	if err != nil {
		return nil, err
	}
	return c.resolver.Resolve(params)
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
func (c *Campaign) shard() (tasks []task) {
	if c.options.Shards == 1 {
		return c.tasks
	}
	for i := c.options.Shard; i < len(c.tasks); i += c.options.Shards {
		tasks = append(tasks, c.tasks[i])
	}
	return tasks
}

func (c *Campaign) storedPlan() *store.Plan {
	s := c.scenario
	p := &store.Plan{
		Name: s.Name, Description: s.Description, Columns: c.Columns(), Plot: store.Plot(s.Plot), Skipped: c.skipped,
		Command: c.options.Command, Scenario: s.Source,
	}
	p.Points = make([]results.PointID, 0, len(c.tasks))
	for _, t := range c.tasks {
		p.Points = append(p.Points, t.id)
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
