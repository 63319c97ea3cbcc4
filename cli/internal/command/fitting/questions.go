package fitting

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/regime"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// A question is a run of the small network, with a sample of the capture to a slot.
type question struct {
	settings string
	queued   bool // at 40% of what B1S0 carries on the replay
	figures  []figure
}

type figure struct {
	name   string
	metric results.MetricName
}

var questions = []question{
	{"mac.scheme=B0S0", false, []figure{{"B0S0 throughput", results.Throughput}}},
	{"mac.scheme=B0S1", false, []figure{{"B0S1 throughput", results.Throughput}}},
	{"mac.scheme=B1S0", true, []figure{{"B1S0 delay", results.Delay}, {"B1S0 p99", results.DelayP99}}},
	{"mac.scheme=B1S1", true, []figure{{"B1S1 delay", results.Delay}, {"B1S1 p99", results.DelayP99}}},
	{"mac.max_pause=20", false, []figure{{"in time", results.DropProbability}}},
}

func figureNames() (names []string) {
	for _, q := range questions {
		for _, f := range q.figures {
			names = append(names, f.name)
		}
	}
	return names
}

// An examiner puts the questions to some traffic.
type examiner struct {
	states  *regime.States
	workers int
	changes float64 // of a PU, in a sample
	load    float64 // packets a second and node
}

// channels is those of the network. One that was measured alone stands for several.
func (e *examiner) channels() int {
	if len(e.states.Busy) == 1 {
		return 4
	}
	return len(e.states.Busy)
}

// cost is that of a slot, against one of a quiet and narrow band. Runs are shortened by it, since quick changes and
// many channels also leave less noise.
func (e *examiner) cost(chain *regime.Chain) float64 {
	events := e.changes
	if chain != nil {
		for k, share := range chain.Shares() {
			events += share * (1 - chain.Next[k][k])
		}
	}
	return max(1, float64(e.channels())*(0.07+events))
}

// A subject is the keys of some traffic, or else the replay.
type subject []string

func (e *examiner) run(ctx context.Context, s subject, settings string, slots float64, seed int) (*results.Record, error) {
	p := scenarios.Defaults()
	p.Channels, p.FalseAlarm, p.Estimator, p.Seed = e.channels(), 0.01, scenarios.PlainEstimator, uint64(seed)
	p.Slots = int64(slots)
	p.Replicas, p.Warmup = 1, p.Slots/20
	for _, setting := range append(strings.Fields(settings), s...) {
		key, value, _ := strings.Cut(setting, "=")
		if err := p.Set(key, value); err != nil {
			return nil, err
		}
	}
	if s != nil {
		return campaign.Simulate(ctx, p)
	}
	var models []traffic.Model
	for _, words := range e.states.Busy {
		models = append(models, traffic.Replay{Busy: words, Samples: e.states.Samples, Stretch: 1})
	}
	if len(models) == 1 {
		models[0] = shuffledLoops{models[0].(traffic.Replay)}
	}
	return campaign.Simulate(ctx, p, models...)
}

func (e *examiner) findLoad(ctx context.Context) error {
	r, err := e.run(ctx, nil, "", 2e6/e.cost(nil), 0)
	if err == nil {
		e.load = 0.4 * *r.Metric(results.Throughput).Estimate * 1e6 / 40_000 / 12
	}
	return err
}

// ask gives the figures, from runs of that many slots with queues, and a quarter of that without. NaN marks one that a
// run does not have.
func (e *examiner) ask(ctx context.Context, s subject, slots float64, seed int) (values []float64, err error) {
	records, errs := make([]*results.Record, len(questions)), make([]error, len(questions))
	each(len(questions), e.workers, func(i int) {
		if q := questions[i]; q.queued {
			records[i], errs[i] = e.run(ctx, s, fmt.Sprint(q.settings, " su.arrival_rate=", e.load), slots, seed)
		} else {
			records[i], errs[i] = e.run(ctx, s, q.settings, slots/4, seed)
		}
	})
	for i, q := range questions {
		if errs[i] != nil {
			return nil, errs[i]
		}
		for _, f := range q.figures {
			value := *cmp.Or(records[i].Metric(f.metric).Estimate, new(math.NaN()))
			if f.metric == results.DropProbability {
				value = 1 - value
			}
			values = append(values, value)
		}
	}
	return values, nil
}

// shuffledLoops plays one channel from a fresh offset in each loop, so that its copies are independent.
type shuffledLoops struct{ replay traffic.Replay }

func (m shuffledLoops) Start(r traffic.Rand) traffic.Process { return &loop{replay: m.replay, rand: r} }

type loop struct {
	replay  traffic.Replay
	rand    traffic.Rand
	process traffic.Process
	left    int64
}

func (l *loop) Next() (bool, int64) {
	if l.left == 0 {
		l.process, l.left = l.replay.Start(l.rand), l.replay.Samples
	}
	busy, slots := l.process.Next()
	slots = min(slots, l.left)
	l.left -= slots
	return busy, slots
}
