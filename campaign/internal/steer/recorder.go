package steer

import (
	"math"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/metrics"
)

// checkpoints is how many instants a curve has, evenly spread up to the horizon.
const checkpoints = 20

// totals are a replica's sums from the start of its episode.
type totals struct{ worth, interfering, pus, sent, collided, fairness float64 }

// A recorder steps a replica, and keeps its totals at the checkpoints.
type recorder struct {
	engine       estimate.Stepper
	slots, every int64
	now          totals
	past         []totals
}

func spacing(p *point.Point) int64 {
	if p.Horizon == nil {
		return math.MaxInt64
	}
	return int64(math.Ceil(*p.Horizon / checkpoints))
}

func newRecorder(engine estimate.Stepper, p *point.Point) recorder {
	return recorder{engine: engine, every: spacing(p)}
}

func (r *recorder) step() bitset.Set {
	pus := r.engine.Step()
	r.now.pus += float64(bitset.Count(pus))
	r.slots++
	if r.slots%r.every == 0 {
		r.past = append(r.past, r.totals())
	}
	return pus
}

func (r *recorder) totals() totals {
	c, t := r.engine.Nodes.Collect()[0], &r.now
	t.worth += float64(c.Of[metrics.Delivered]) + c.Extra
	t.interfering += float64(c.Of[metrics.Interfering])
	t.sent += float64(c.Of[metrics.Requests])
	t.collided += float64(c.Of[metrics.Collided])
	var sum, squares float64
	delivered := r.engine.Nodes.SentByNode()
	for _, n := range delivered {
		sum, squares = sum+float64(n), squares+float64(n)*float64(n)
	}
	t.fairness = 1 // Nodes that deliver nothing are equal.
	if sum > 0 {
		t.fairness = sum * sum / (float64(len(delivered)) * squares)
	}
	return *t
}

// history gives the totals at each checkpoint before now, if they are wanted, and then now.
func (r *recorder) history(curve bool) []totals {
	if !curve {
		return []totals{r.totals()}
	}
	before := (r.slots - 1) / r.every
	return append(r.past[:before:before], r.totals())
}
