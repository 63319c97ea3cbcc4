package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/campaign/internal/search"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A searchQuestion asks for the best design of a point.
type searchQuestion struct {
	*goal
	records []results.PointID
	// sensing says that the search is that of optimize without --vary. Its first variable lists κ and the
	// groups, and each record is the best of the choices that those before it have left.
	sensing bool
}

// newSearch returns a *scenarios.Conflict if no design of the first grid is feasible.
func (c *Campaign) newSearch(g *goal, index int32, ranks int) (*searchQuestion, error) {
	var first error
	for settings := range g.FirstDesigns() {
		p, err := c.resolveWith(index, settings)
		if _, infeasible := errors.AsType[*scenarios.Conflict](err); infeasible {
			first = cmp.Or(first, err)
			continue
		} else if err != nil {
			return nil, err
		}
		q := &searchQuestion{goal: g, sensing: ranks > 0}
		for rank := range max(1, ranks) {
			q.records = append(q.records, derivedID("%s search %v, %d", namedID(p), g, rank))
		}
		return q, nil
	}
	return nil, first
}

func (c *Campaign) resolveWith(index int32, settings []string) (*point.Point, error) {
	params, err := c.scenario.PointWith(int(index), settings...)
	if err != nil {
		return nil, err
	}
	p, err := c.resolver.Resolve(params)
	if err != nil {
		return nil, err
	}
	if key, value := c.settingForMetrics(p); key != "" {
		return c.resolveWith(index, append(slices.Clone(settings), key+"="+value))
	} else if conflict := checkMemory(&c.options, p); conflict != nil {
		return nil, errors.New(conflict.Reason) // Passing over the design would make the answer depend on the machine.
	}
	return p, nil
}

func (q *searchQuestion) ids(task) []results.PointID { return q.records }

// points is empty, since each trial waits for its own room.
func (q *searchQuestion) points(*Campaign, task) ([]*point.Point, error) { return nil, nil }

func (q *searchQuestion) start(c *Campaign, t task, _ []*point.Point) (job, error) {
	params, err := c.scenario.Params(int(t.index))
	trials := newJournal(c, func(o search.Outcome) int64 { return o.Slots })
	return &searchJob{searchQuestion: q, journal: trials, task: t, params: params}, err
}

// A searchJob is a search under way.
type searchJob struct {
	*searchQuestion
	*journal[search.Outcome]
	task   task
	params scenarios.Params
	found  []*results.Record
}

func (j *searchJob) records() []*results.Record { return j.found }

func (j *searchJob) Run(ctx context.Context, workers estimate.Pool, c *estimate.Checkpoint) error {
	return j.during(ctx, workers, c, func() error { return j.search(ctx) })
}

func (j *searchJob) search(ctx context.Context) error {
	j.found = nil
	problem := j.Problem
	problem.Precision, problem.Confidence, problem.Variables = j.params.Precision, j.params.Confidence,
		slices.Clone(j.Variables)
	problem.Try = func(trials []search.Trial) ([]search.Outcome, error) { return j.try(ctx, trials) }
	problem.Lead = func(d search.Design) { j.campaign.leaders.Store(j.task, j.describe(d)) }
	for rank := range j.searchQuestion.records {
		var r *results.Record
		var winner *point.Point
		problem.Confirm = func(d search.Design) (meets bool, err error) {
			if winner, err = j.campaign.resolveWith(j.task.index, d.Settings); err == nil {
				r, meets, err = j.confirm(ctx, &problem, winner, d, rank+1)
			}
			return meets, err
		}
		best, err := problem.Solve()
		if none, ok := errors.AsType[*search.Infeasible](err); ok {
			r, err = j.noDesign(none)
		} else if err == nil {
			r.About, r.Internal.Asked = j.guarantee(best, winner), j.asked()
			warn(r, best.Remarks...)
			// With a spare share, the remarks say how to come closer to the limit, and not how to keep away.
			if o, _ := j.outcome(r, false); best.Spare == 0 && o.Unusable == "" {
				warn(r, problem.Margins(o.Limited)...)
			}
		}
		if err != nil {
			return err
		}
		if j.frontier != nil {
			r.Params = append(r.Params,
				results.Param{Key: results.LimitColumn, Text: units.Format(j.frontier.Bound), Numeric: true})
		}
		r.Point, r.Question, j.found = j.searchQuestion.records[rank], results.Optimize, append(j.found, r)
		if choices := &problem.Variables[0].Choices; j.sensing && len(best.Settings) > 0 {
			*choices = slices.DeleteFunc(slices.Clone(*choices), func(c []string) bool {
				return slices.Equal(c, best.Settings[:len(c)])
			})
		}
	}
	j.campaign.leaders.Delete(j.task)
	return nil
}

func (j *searchJob) try(ctx context.Context, trials []search.Trial) ([]search.Outcome, error) {
	return j.each(ctx, len(trials), func(i int) string { return fmt.Sprint(trials[i]) },
		func(ctx context.Context, i int) (search.Outcome, error) { return j.judge(ctx, trials[i]) })
}

// judge goes by the model where that is exact, and else simulates.
func (j *searchJob) judge(ctx context.Context, t search.Trial) (search.Outcome, error) {
	p, err := j.campaign.resolveWith(j.task.index, t.Settings)
	if conflict, ok := errors.AsType[*scenarios.Conflict](err); ok {
		return search.Outcome{Unusable: conflict.Reason}, nil
	} else if err != nil {
		return search.Outcome{}, err
	}
	// A chain that is not exact may be slow to solve, and is of no use.
	model := predict.Result{}
	if predict.MayBeExact(p) && !j.campaign.distrustModel {
		model = predict.Solve(p)
	}
	if o, ok := j.outcome(modelRecord(p, 0, model), false); ok {
		return o, nil
	}
	found, err := j.simulate(ctx, p, func() (*estimate.Simulation, error) {
		return estimate.NewTrial(p, fmt.Sprint("/trial ", t.Round), t.Slots, t.Confidence)
	})
	if err != nil {
		return search.Outcome{}, err
	}
	o, _ := j.outcome(withEstimates(modelRecord(p, 0, model), found), found.Overloaded)
	o.Slots, o.Capped, o.Cost = found.Slots, found.Capped, found.Cost
	o.Doubtful = !found.Light && !found.Overloaded
	return o, nil
}

// confirm gives a winner's record, and reports whether that shows it to meet the constraints. Its draws are those of a
// plain run, which had no part in choosing it. The run goes on for as long as an interval lies across a limit.
func (j *searchJob) confirm(
	ctx context.Context, problem *search.Problem, p *point.Point, d search.Design, rank int,
) (r *results.Record, meets bool, err error) {
	if !j.sensing {
		rank = 0
	}
	r = solvedRecord(p, rank)
	o, _ := j.outcome(r, false)
	for least, more := int64(0), d.Slots > 0 || !j.campaign.options.ModelOnly; more; {
		found, err := j.simulate(ctx, p, func() (*estimate.Simulation, error) { return estimate.NewAtLeast(p, least) })
		if err != nil {
			return nil, false, err
		}
		r = simulatedRecord(p, rank, found)
		o, _ = j.outcome(r, found.Overloaded)
		// A run four times as long as the one that the search went by would settle all but a tie.
		more = !problem.Meets(&o) && !problem.Misses(&o) && !found.Capped && found.Slots < 4*d.Slots
		least = max(4*found.Slots, d.Slots/4)
	}
	// At the edge of a bistable network, the trial's draws may have missed an overload that these found.
	exploded := problem.Exploded(d.Goal, o.Goal)
	return r, !exploded && (len(problem.Constraints) == 0 || problem.Meets(&o)), nil
}

// noDesign is the record of a search that found none. It has no metrics, and no values of the varied keys.
func (j *searchJob) noDesign(reason error) (*results.Record, error) {
	r, err := j.campaign.keysOnly(j.task.index)
	r.Seed = j.params.Seed
	warn(r, remark.New(remark.Search, "%v", reason))
	return r, err
}
