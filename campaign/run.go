package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
)

// A runner is one call of Run.
type runner struct {
	*Campaign
	workers estimate.Pool
	// These are set if the campaign has a folder.
	stored *store.Reader
	writer *store.Writer
	states map[results.PointID]bool
}

// Run hands emit the record of each point of the shard, in the scenario's order.
// With a folder it computes only what is missing, and stores each point the moment
// it is done. When ctx ends, long points save their state, and Run returns the cause.
func (c *Campaign) Run(ctx context.Context, emit func(*results.Record) error) (err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r, tasks := runner{Campaign: c, workers: estimate.NewPool(c.options.Workers)}, c.shard()
	if dir := c.options.Dir; dir != "" {
		if err := store.Create(dir); err != nil {
			return err
		}
		if r.writer, err = store.NewWriter(dir, c.options.Shard, c.options.Shards, cancel, c.options.Note); err != nil {
			return err
		}
		defer func() { err = cmp.Or(r.writer.Close(), err) }()
		if r.stored, err = c.openStore(); err != nil {
			return err
		}
		defer r.stored.Close()
		if err := c.Register(); err != nil {
			return err
		}
		store.DropHalfWritten(dir, func(id results.PointID) bool {
			return c.options.Shards == 1 || slices.ContainsFunc(tasks, func(t task) bool { return t.id == id })
		})
		if r.states, err = store.States(dir); err != nil {
			return err
		}
	}
	missing := len(c.missingFrom(r.stored, tasks))
	if missing < len(tasks) {
		c.options.Note(fmt.Sprintf("%d of %d points are already in %s; %d to run", len(tasks)-missing, len(tasks),
			c.options.Dir, missing))
	}
	if c.options.Validate && c.curve == nil && missing > 0 && r.stored != nil && r.stored.Len() > len(tasks)-missing &&
		c.options.Shards == 1 {
		c.options.Note("a verdict needs the plain estimator, so any points in " + c.options.Dir +
			" that used control variates are kept, and run again beside them")
	}
	c.finished.Store(0)
	c.todo.Store(int64(missing))
	return inOrder(ctx, c.options.Workers, len(tasks),
		func(ctx context.Context, i int) ([]*results.Record, error) { return r.obtain(ctx, tasks[i]) },
		func(i int, records []*results.Record) error {
			for _, record := range records {
				record.Judge(c.records)
				c.suggestErrors(record, tasks[i])
				if err := emit(record); err != nil {
					return err
				}
			}
			return nil
		})
}

// openStore returns nil if the campaign has no folder yet.
func (c *Campaign) openStore() (*store.Reader, error) {
	if c.options.Dir == "" {
		return nil, nil
	}
	if exists, err := store.Exists(c.options.Dir); !exists {
		return nil, err
	}
	stored, err := store.Open(c.options.Dir)
	if err != nil {
		return nil, err
	}
	for _, damage := range stored.Damage {
		c.options.Note(damage + "; it is passed over, and computed again if it is still missing")
	}
	return stored, nil
}

func (c *Campaign) isStored(stored *store.Reader, t task) bool {
	return stored != nil && !slices.ContainsFunc(c.idsOf(t), func(id results.PointID) bool { return !stored.Has(id) })
}

func (c *Campaign) missingFrom(stored *store.Reader, tasks []task) (missing []task) {
	if stored == nil || stored.Len() == 0 {
		return tasks
	}
	for _, t := range tasks {
		if !c.isStored(stored, t) {
			missing = append(missing, t)
		}
	}
	return missing
}

func (r *runner) obtain(ctx context.Context, t task) (records []*results.Record, err error) {
	if r.isStored(r.stored, t) {
		for _, id := range r.idsOf(t) {
			record, err := r.stored.Get(id)
			if err != nil {
				return nil, err
			}
			if q, ok := r.questionOf(t).(metricsOf); ok && q.row != nil {
				record.About = q.row.Where // The row may have moved.
			}
			records = append(records, record)
		}
		return records, nil
	}
	points, err := r.questionOf(t).points(r.Campaign, t)
	if err != nil {
		return nil, err
	}
	err = withRoom(ctx, &r.options, points, func() (err error) {
		records, err = r.compute(ctx, t, points)
		return err
	})
	return records, err
}

func (r *runner) compute(ctx context.Context, t task, points []*point.Point) ([]*results.Record, error) {
	j, err := r.resume(t, points)
	if err != nil {
		return nil, err
	}
	var c *estimate.Checkpoint
	hasState := r.states[t.id]
	if r.writer != nil {
		c = &estimate.Checkpoint{Every: r.options.CheckpointEvery, Save: func(state []byte) error {
			hasState = true
			return store.SaveState(r.options.Dir, t.id, state)
		}}
	}
	r.running.Store(&j, nil)
	defer r.running.Delete(&j)
	if err := j.Run(ctx, r.workers, c); err != nil {
		if ctx.Err() != nil && !errors.Is(err, context.Cause(ctx)) {
			r.options.Note(err.Error()) // The interruption is reported in its place.
		}
		return nil, err
	}
	defer r.finished.Add(1)
	records := j.records()
	if r.writer == nil {
		return records, nil
	}
	for _, record := range records {
		err = cmp.Or(err, r.writer.Append(record))
	}
	// The state may go only once the records are sure to outlast a power cut.
	if err == nil && hasState {
		if err = r.writer.Sync(); err == nil {
			store.DropState(r.options.Dir, t.id)
		}
	}
	return records, err
}

// resume starts a task, from its saved state if it has one.
func (r *runner) resume(t task, points []*point.Point) (job, error) {
	j, err := r.questionOf(t).start(r.Campaign, t, points)
	if err != nil || !r.states[t.id] {
		return j, err
	}
	state, err := store.LoadState(r.options.Dir, t.id)
	switch {
	case errors.Is(err, store.ErrUnusableState):
		r.options.Note(err.Error())
		return j, nil
	case err != nil || state == nil:
		return j, err
	}
	if err := j.Restore(state); err != nil {
		r.options.Note(fmt.Sprintf("%s: %v: %v", r.name(t), store.ErrUnusableState, err))
		return r.questionOf(t).start(r.Campaign, t, points)
	}
	done, _ := j.Progress()
	r.options.Note(fmt.Sprintf("%s resumes after %d slots", r.name(t), done))
	return j, nil
}
