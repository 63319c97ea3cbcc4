package campaign

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/osasim/osasim/campaign/internal/curve"
	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
)

// A task is a point of the scenario, with what is asked of it. Resolved points are too large to keep.
type task struct {
	id       results.PointID
	index    int32
	question int32 // in Campaign.questions, counted from 1; 0 asks only for the point's metrics
}

// A question is what a task computes.
type question interface {
	// ids are those of the task's records. The first is the task's own.
	ids(t task) []results.PointID
	// points are those that the task simulates at once.
	points(c *Campaign, t task) ([]*point.Point, error)
	start(c *Campaign, t task, points []*point.Point) (job, error)
}

// A job is a task under way.
type job interface {
	Run(context.Context, estimate.Pool, *estimate.Checkpoint) error
	Restore(state []byte) error
	Progress() (done, expected int64)
	MostSlots() int64
	records() []*results.Record
}

func (c *Campaign) questionOf(t task) question {
	if t.question == 0 {
		return metricsOf{}
	}
	return c.questions[t.question-1]
}

func (c *Campaign) idsOf(t task) []results.PointID { return c.questionOf(t).ids(t) }

// name tells a task's point by its keys.
func (c *Campaign) name(t task) string {
	r, _ := c.keysOnly(t.index) // The point was read when its task was made.
	r.Point = t.id
	if len(r.Params) == 0 {
		return "the point"
	}
	return r.Name(c.Columns())
}

// keysOnly is a record with no more than a point's values of the swept keys.
func (c *Campaign) keysOnly(index int32) (*results.Record, error) {
	settings, err := c.scenario.Settings(int(index))
	r := &results.Record{Engine: version.Engine, Version: version.Program}
	for _, s := range settings {
		varies := c.goal != nil || c.options.Sensitivity != nil
		if !varies || !slices.Contains(c.scenario.Internal.Linked, s.Key) { // A link may follow the varied keys.
			r.Params = append(r.Params, results.Param(s))
		}
	}
	return r, err
}

// derivedID keeps the record of a question apart from that of a plain run.
func derivedID(format string, args ...any) results.PointID {
	sum := sha256.Sum256(fmt.Appendf(nil, format, args...))
	return results.PointID(binary.BigEndian.Uint64(sum[:]))
}

// namedID keeps apart the records of one point under two names. Their digits are the same.
func namedID(p *point.Point) results.PointID {
	if last := p.Settings[len(p.Settings)-1]; last.Key == caseColumn {
		return derivedID("%s named %s", p.ID, last.Text)
	}
	return p.ID
}

const caseColumn = "case"

// metricsOf is the plain question: one point, with any changes, simulated or solved.
type metricsOf struct {
	design *rankedDesign
	row    *curve.Row // whose values take the model's place
}

func (metricsOf) ids(t task) []results.PointID { return []results.PointID{t.id} }

func (q metricsOf) points(c *Campaign, t task) ([]*point.Point, error) {
	p, err := c.resolve(t.index, q.design)
	return []*point.Point{p}, err
}

func (q metricsOf) start(c *Campaign, t task, points []*point.Point) (job, error) {
	p, rank := points[0], 0
	if q.design != nil {
		rank = q.design.rank
	}
	if c.options.ModelOnly {
		return solvedJob{solvedRecord(p, rank)}, nil
	}
	s, err := estimate.New(p)
	return simulationJob{s, func() []*results.Record {
		var r *results.Record
		switch {
		case q.row != nil:
			r = curveRecord(p, s.Result(), q.row, c.options.Tolerance)
		case c.judgesWithin(p):
			r = recordWithin(p, s.Result(), c.options.Tolerance)
		default:
			r = simulatedRecord(p, rank, s.Result())
		}
		r.Point = t.id
		return []*results.Record{r}
	}}, err
}

type simulationJob struct {
	*estimate.Simulation
	read func() []*results.Record
}

func (j simulationJob) records() []*results.Record { return j.read() }

// A solvedJob has nothing left to do.
type solvedJob struct{ record *results.Record }

func (solvedJob) Run(context.Context, estimate.Pool, *estimate.Checkpoint) error { return nil }
func (solvedJob) Restore([]byte) error                                           { return nil }
func (solvedJob) Progress() (done, expected int64)                               { return 0, 0 }
func (solvedJob) MostSlots() int64                                               { return 0 }
func (j solvedJob) records() []*results.Record                                   { return []*results.Record{j.record} }
