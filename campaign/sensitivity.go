package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/campaign/internal/sobol"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A Sensitivity asks which keys move a metric. The zero value goes by the model where that is exact, and takes
// samples until each index is known to ±0.01.
type Sensitivity struct {
	Samples  int  // if set, the number of base samples, rounded up to a multiple of 16
	Simulate bool // even where the model is exact
}

const (
	indexPrecision = 0.01
	// The rows of each scramble: at first, and at most by the model and by simulation.
	firstRows, mostSolvedRows, mostSimulatedRows = 16, 4096, 256
	// Noise averages out over the designs, so a trial need only be long enough to have little bias. Queues are slower.
	saturatedTrial, queuedTrial = 30_000, 300_000
)

func (s *Sensitivity) check(wanted *scenarios.Search) error {
	switch {
	case len(wanted.Vary) == 0:
		return errors.New("there are no keys to vary; give --vary KEY=LOW:HIGH for each")
	case s.Samples < 0 || s.Samples > sobol.Scrambles*mostSolvedRows:
		return fmt.Errorf("--sample is %d; give up to %d", s.Samples, sobol.Scrambles*mostSolvedRows)
	}
	return nil
}

// A sensitivityQuestion gives two records for each varied key: its first-order index and its total one.
type sensitivityQuestion struct {
	metrics []results.MetricName
	records []results.PointID
}

func (c *Campaign) settingsAt(shares []float64) (settings []string) {
	for k, share := range shares {
		settings = append(settings, c.scenario.Search.Vary[k].At(share))
	}
	return settings
}

func (c *Campaign) newSensitivity(index int32) (*sensitivityQuestion, error) {
	keys := len(c.scenario.Search.Vary)
	p, err := c.resolveWith(index, c.settingsAt(slices.Repeat([]float64{0.5}, keys)))
	if err != nil {
		return nil, err
	}
	q := &sensitivityQuestion{metrics: c.options.Metrics}
	switch {
	case q.metrics != nil:
	case p.Traits.Controller:
		q.metrics = []results.MetricName{results.MetricName(p.Traits.Main[0])}
	case p.Queued():
		q.metrics = []results.MetricName{results.Delay}
	case p.HasMAC():
		q.metrics = []results.MetricName{results.Throughput}
	default:
		q.metrics = results.MainMetrics([]*results.Record{modelRecord(p, 0, predict.Result{})})[:1]
	}
	var ranges []string
	for _, v := range c.scenario.Search.Vary {
		ranges = append(ranges, fmt.Sprint(v.Key.Name, v.Values, v.Low, v.High, v.Unit, v.Log))
	}
	for i := range 2 * keys {
		q.records = append(q.records,
			derivedID("%s sensitivity %v %v %v, %d", namedID(p), ranges, q.metrics, *c.options.Sensitivity, i))
	}
	return q, nil
}

func (q *sensitivityQuestion) ids(task) []results.PointID { return q.records }

// points is empty, since each trial waits for its own room.
func (q *sensitivityQuestion) points(*Campaign, task) ([]*point.Point, error) { return nil, nil }

func (q *sensitivityQuestion) start(c *Campaign, t task, _ []*point.Point) (job, error) {
	params, err := c.scenario.Params(int(t.index))
	trials := newJournal(c, func(e evaluation) int64 { return e.Slots })
	return &sensitivityJob{sensitivityQuestion: q, journal: trials, task: t, params: params}, err
}

// An evaluation is the metrics at one design.
type evaluation struct {
	Values []sobol.Pair
	Slots  int64
}

type sensitivityJob struct {
	*sensitivityQuestion
	*journal[evaluation]
	task   task
	params scenarios.Params
	found  []*results.Record
}

func (j *sensitivityJob) records() []*results.Record { return j.found }

// An undefinedError says why a metric is no function of the keys over their whole ranges.
type undefinedError struct{ error }

func (j *sensitivityJob) Run(ctx context.Context, workers estimate.Pool, c *estimate.Checkpoint) error {
	return j.during(ctx, workers, c, func() (err error) {
		if j.found, err = j.emptyRecords(); err != nil {
			return err
		}
		err = j.estimate(ctx)
		if undefined, ok := errors.AsType[undefinedError](err); ok {
			for _, r := range j.found {
				r.Metrics = nil
				warn(r, remark.New(remark.Indices, "%v", undefined))
			}
			return nil
		}
		return err
	})
}

// ignored gives the warnings for keys that have no effect at any of the first designs.
func (j *sensitivityJob) ignored() (warnings []remark.Remark) {
	var varied []string
	for _, v := range j.campaign.scenario.Search.Vary {
		varied = append(varied, v.Key.Name)
	}
	for i, d := range sobol.Designs("ignored", len(varied), 0, 4) {
		p, err := j.campaign.scenario.PointWith(int(j.task.index), j.campaign.settingsAt(d.Shares)...)
		if err != nil {
			return nil // The evaluation will report it.
		}
		own := point.Ignored(p, varied...)
		if i == 0 {
			warnings = own
		}
		warnings = slices.DeleteFunc(warnings, func(w remark.Remark) bool { return !slices.Contains(own, w) })
	}
	return warnings
}

func (j *sensitivityJob) emptyRecords() (records []*results.Record, err error) {
	ignored := j.ignored()
	for i, id := range j.sensitivityQuestion.records {
		r, err := j.campaign.keysOnly(j.task.index)
		if err != nil {
			return nil, err
		}
		r.Point, r.Question, r.Seed = id, results.Sensitivity, j.params.Seed
		warn(r, ignored...)
		r.Params = append(r.Params,
			results.Param{Key: "run.confidence", Text: fmt.Sprint(j.params.Confidence), Numeric: true},
			results.Param{Key: results.KeyColumn, Text: j.campaign.scenario.Search.Vary[i/2].Key.Name},
			results.Param{Key: results.IndexColumn, Text: [...]string{"first", "total"}[i%2]})
		records = append(records, r)
	}
	return records, nil
}

// fixedRows is the rows of each scramble that the user asked for, or 0.
func (j *sensitivityJob) fixedRows() int {
	return (j.campaign.options.Sensitivity.Samples + sobol.Scrambles - 1) / sobol.Scrambles
}

// soFar describes the total indices of the first metric.
func (j *sensitivityJob) soFar(designs int) string {
	var parts []string
	for i, v := range j.campaign.scenario.Search.Vary {
		if m := j.found[2*i+1].Metric(j.metrics[0]); m.Estimate != nil {
			parts = append(parts, fmt.Sprintf("%s %.2f ± %.2f", v.Key.Name, *m.Estimate, (*m.High-*m.Low)/2))
		}
	}
	return fmt.Sprintf("%s, from %d designs: %s", j.metrics[0], designs, strings.Join(parts, ", "))
}

// estimate doubles the sample until the indices have their precision.
func (j *sensitivityJob) estimate(ctx context.Context) error {
	keys, fixed := len(j.found)/2, j.fixedRows()
	values := make([][]sobol.Pair, len(j.metrics))
	var slots int64
	// The first rounds are small, so that an interrupted run has something to show.
	for from, to := 0, min(2, cmp.Or(fixed, firstRows)); ; from, to = to, min(2*to, cmp.Or(fixed, 2*to)) {
		designs := sobol.Designs(fmt.Sprint("sensitivity/", j.params.Seed), keys, from, to)
		found, err := j.each(ctx, len(designs), func(i int) string { return fmt.Sprint(designs[i].Row, "/", i%(keys+2)) },
			func(ctx context.Context, i int) (evaluation, error) { return j.evaluate(ctx, designs[i]) })
		if err != nil {
			return err
		}
		for _, e := range found {
			slots += e.Slots
			for m, v := range e.Values {
				values[m] = append(values[m], v)
			}
		}
		how, most := "the exact model", mostSolvedRows
		if slots > 0 {
			how, most = "simulation, each of them twice", mostSimulatedRows
		}
		widest, constant := j.setIndices(values)
		if to < cmp.Or(fixed, firstRows) || fixed == 0 && to < most && (widest > indexPrecision || constant != nil && slots > 0) {
			if constant == nil {
				j.campaign.indices.Store(j.task, j.soFar(len(values[0])))
			}
			continue
		}
		j.campaign.indices.Delete(j.task)
		for _, r := range j.found {
			r.Slots, r.About = slots, fmt.Sprintf("the indices are from %d designs, by %s", len(values[0]), how)
			if constant != nil {
				warn(r, remark.New(remark.Indices, "%s cannot be told from a constant over these ranges, and so has no indices",
					strings.Join(constant, " and ")))
			}
			if fixed == 0 && widest > indexPrecision {
				warn(r, remark.New(remark.Indices, "some indices are known only to ±%.2g; for more, give --sample %d",
					widest, min(4*to, mostSolvedRows)*sobol.Scrambles))
			}
		}
		return nil
	}
}

// setIndices returns the widest half-width, and the metrics that have no indices.
func (j *sensitivityJob) setIndices(values [][]sobol.Pair) (widest float64, constant []string) {
	for _, r := range j.found {
		r.Metrics = nil
	}
	for m, name := range j.metrics {
		first, total, ok := sobol.Indices(values[m], len(j.found)/2, j.params.Confidence)
		if !ok {
			constant = append(constant, string(name))
			continue
		}
		for i, r := range j.found {
			x := [...][]sobol.Index{first, total}[i%2][i/2]
			r.Metrics = append(r.Metrics, results.Metric{Name: name, Estimate: &x.Value, Low: &x.Low, High: &x.High})
			widest = max(widest, x.High-x.Value, x.Value-x.Low)
		}
	}
	return widest, constant
}

func (j *sensitivityJob) evaluate(ctx context.Context, d sobol.Design) (e evaluation, err error) {
	settings := j.campaign.settingsAt(d.Shares)
	undefined := func(reason string) error {
		return undefinedError{
			fmt.Errorf("an index needs the whole of each range, but at %s %s", strings.Join(settings, ", "), reason),
		}
	}
	p, err := j.campaign.resolveWith(j.task.index, settings)
	if conflict, ok := errors.AsType[*scenarios.Conflict](err); ok {
		return e, undefined("the point is infeasible: " + conflict.Reason)
	} else if err != nil {
		return e, err
	}
	if predict.MayBeExact(p) && !j.campaign.options.Sensitivity.Simulate {
		model := predict.Solve(p)
		for _, name := range j.metrics {
			if v, ok := model.Find(name); ok && v.Exact {
				e.Values = append(e.Values, sobol.Pair{v.Value, v.Value})
			}
		}
		if len(e.Values) == len(j.metrics) {
			return e, nil
		}
	}
	slots := int64(saturatedTrial)
	e.Values = make([]sobol.Pair, len(j.metrics))
	if p.Queued() {
		slots = queuedTrial
	}
	for twin := range 2 {
		found, err := j.simulate(ctx, p, func() (*estimate.Simulation, error) {
			return estimate.NewTrial(p, fmt.Sprint("/sensitivity ", d.Row, "/", twin), slots, p.Confidence)
		})
		if err != nil {
			return e, err
		}
		e.Slots += found.Slots
		r := withEstimates(modelRecord(p, 0, predict.Result{}), found)
		for m, name := range j.metrics {
			switch v := r.Metric(name).Estimate; {
			case v != nil:
				e.Values[m][twin] = *v
			case found.Overloaded:
				return e, undefined(fmt.Sprintf("the network is overloaded, and has no %s; narrow the ranges", name))
			default:
				return e, undefined(fmt.Sprintf("there is no %s; narrow the ranges, or choose another --metric", name))
			}
		}
	}
	return e, nil
}
