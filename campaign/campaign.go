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

	"github.com/osasim/osasim/campaign/internal/curve"
	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/program"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// Options say how to run a scenario. The zero value simulates all of it, on all
// cores, and stores nothing.
type Options struct {
	Workers int
	// ModelOnly solves the points and simulates nothing. It cannot be stored.
	ModelOnly bool
	// Designs, if set, replaces each point by that many of its best sensing designs. If the scenario's Search
	// varies keys it must be 1, and gives the best values of those. Where the model is not exact, a search
	// simulates even with ModelOnly.
	Designs int
	// By, if set, is a key of the cases or the sweep. Each record then holds the differences from the point
	// that has the value Baseline in its place, or else the key's first value.
	By, Baseline string
	// Against, if set, is a table of keys and metrics. Each row is then a point, and its values take the
	// model's place. They may be off by Tolerance, as a share, beyond their rounding. With Validate and no
	// table, the model's approximate values of throughput are judged to that tolerance.
	Against   string
	Tolerance float64
	// Columns say what some of the table's are, each as HEADING=NAME. The name is a key, a metric or none.
	Columns []string
	// Validate asks for evidence on which to judge the model. A point that the model can be held against then
	// runs with run.estimator: plain, since control variates can hide a fault of the engine.
	Validate bool
	// Sensitivity, if set, replaces each point by the Sobol indices of the keys that the scenario's Search varies.
	Sensitivity *Sensitivity
	// Metrics are those asked for by name. Some are measured only then.
	Metrics []results.MetricName
	// Shard and Shards choose every Shards-th point, from the one numbered Shard.
	Shard, Shards int

	// Memory is the bytes that the process which runs the points may use. Zero means what this one may.
	Memory float64
	// Dir is a folder to store results in, and to resume from.
	Dir string
	// Command is kept in Dir as the way to reproduce the campaign.
	Command string
	// CheckpointEvery is how often a long point saves its state. Zero means a minute.
	CheckpointEvery time.Duration

	// Note, if set, is told of skipped points and of what was found in Dir. It may
	// be called from any goroutine.
	Note func(string)

	Internal program.Options // for the program
}

// A Campaign is the feasible points of a scenario.
type Campaign struct {
	Internal program.Campaign // for the program

	scenario      *scenarios.Scenario
	options       Options
	resolver      *point.Resolver
	tasks         []task // of all shards
	questions     []question
	records       int     // that the tasks give
	goal          *goal   // of a search over the scenario's own keys
	goals         []*goal // the same, and those of the other limits of a frontier
	curve         *curve.Curve
	wanted        []metrics.Metric // asked for by name, and not measured by every point
	deadlines     []string         // asked for by name
	distrustModel bool             // makes a search simulate even where the model is exact, to test it
	skipped       int
	distributions bool // some point has one

	// For Progress.
	finished, todo atomic.Int64
	running        sync.Map // of *job
	leaders        sync.Map // by task: the best design so far of each unfinished search
	indices        sync.Map // by task, the indices so far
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
	c.Internal = program.Campaign{Step: c.step, Outlook: c.outlook}
	if err := c.takeQuestion(); err != nil {
		return nil, err
	}
	if err := c.takeMetrics(); err != nil {
		return nil, err
	}
	if err := c.findTasks(ctx); err != nil {
		return nil, err
	}
	if o.By != "" {
		if err := c.groupForComparison(); err != nil {
			return nil, err
		}
	}
	for _, t := range c.tasks {
		c.records += len(c.idsOf(t))
	}
	return c, nil
}

func (c *Campaign) takeQuestion() (err error) {
	o, wanted := &c.options, &c.scenario.Search
	switch varies := len(wanted.Vary) > 0; {
	case o.By != "" && o.Against != "" || (o.By != "" || o.Against != "") && (o.Designs > 0 || o.ModelOnly):
		return errors.New("a campaign compares, optimises, solves or checks a curve; ask for one of them")
	case o.Sensitivity != nil && (o.By != "" || o.Against != "" || o.Designs > 0 || o.ModelOnly):
		return errors.New("a campaign that finds sensitivities can do nothing else; ask for that alone")
	case o.Sensitivity != nil:
		return o.Sensitivity.check(wanted)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return errors.New("--tolerance must be from 0 up to 100%, such as 1%")
	case o.Against == "" && len(o.Columns) > 0:
		return errors.New("--column is for the table of --against; give one")
	case o.Against != "":
		return c.useCurve()
	case o.Designs == 0 && varies:
		o.Note("the optimize section is used only by osasim optimize and osasim sensitivity")
	case o.Designs > 1 && varies:
		return errors.New("--top ranks sensing designs, and does not go with --vary; leave it out")
	case varies:
		if c.goals, err = newGoals(wanted); err == nil {
			c.goal = c.goals[0]
		}
	case o.Designs > 0 && (wanted.Goal != "" || len(wanted.SubjectTo) > 0):
		return errors.New("a goal or a constraint needs keys to search; give --vary, " +
			"such as --vary sensing.observe_time=10us:200us")
	}
	return err
}

func (c *Campaign) addTask(t task, q question) {
	if q != question(metricsOf{}) {
		c.questions = append(c.questions, q)
		t.question = int32(len(c.questions))
	}
	c.tasks = append(c.tasks, t)
}

func (c *Campaign) resolve(index int32, d *rankedDesign) (*point.Point, error) {
	p, err := c.resolveChanged(index, d.apply)
	if err == nil && c.options.Validate && c.curve == nil &&
		(needsPlainEvidence(p) || c.judgesWithin(p) && p.Batches == scenarios.Auto) {
		return c.resolveChanged(index, d.apply, func(p *scenarios.Params) { p.Estimator = scenarios.PlainEstimator })
	}
	return p, err
}

func (c *Campaign) resolveChanged(index int32, changes ...func(*scenarios.Params)) (*point.Point, error) {
	params, err := c.scenario.Point(int(index), changes...)
	if err != nil {
		return nil, err
	}
	p, err := c.resolver.Resolve(params)
	if err != nil {
		return nil, err
	}
	if key, value := c.settingForMetrics(p); key != "" {
		return c.resolveChanged(index, append(changes, func(p *scenarios.Params) {
			_ = p.Set(key, value) // Both are the campaign's own.
		})...)
	}
	return p, nil
}

// judgesWithin reports whether the point's approximate throughput is held to the tolerance.
func (c *Campaign) judgesWithin(p *point.Point) bool {
	return c.options.Validate && c.options.Tolerance > 0 && c.curve == nil && predict.HasMeasuredError(p) &&
		!predict.MayBeExact(p)
}

// needsPlainEvidence reports whether the sharp estimator would have a part in a verdict. A fixed number of batches
// is plain already. Events that are too rare to count keep their importance sampling.
func needsPlainEvidence(p *point.Point) bool {
	return p.Batches == scenarios.Auto && (predict.MayBeExact(p) || p.Energy()) && !estimate.TooRareToCount(p)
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
