package steer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/results"
)

// A question asks for an evaluation. Its zero value is that of the frame E.
type question struct {
	Agent string `json:"agent"` // the label of the episode so far
	// Keep only keeps that, for a question after the same episode has been run again by another agent.
	Keep      bool       `json:"keep"`
	Baselines []baseline `json:"baselines"` // nil for the default ones
	Curve     bool       `json:"curve"`
}

// An evaluation sets the agents beside each other and the baselines, on the same PUs.
type evaluation struct {
	Slots     int64      `json:"slots"`
	Rows      []row      `json:"rows"`
	Warnings  []string   `json:"warnings"`
	Baselines []baseline `json:"baselines"`
	Error     string     `json:"error,omitempty"` // a fault of the question, after which the episode goes on
}

// A row's differences are the agent's value less the policy's. With one replica there are no intervals.
type row struct {
	Policy         string             `json:"policy"`
	Metric         results.MetricName `json:"metric"`
	Unit           string             `json:"unit"`
	Estimate       *float64           `json:"estimate"`
	Low            *float64           `json:"ci_low"`
	High           *float64           `json:"ci_high"`
	Difference     *float64           `json:"difference"`
	DifferenceLow  *float64           `json:"difference_low"`
	DifferenceHigh *float64           `json:"difference_high"`
	Agent          string             `json:"agent,omitempty"`
	Slot           int64              `json:"slot,omitempty"`
}

// An entry is the run of an agent or of a baseline.
type entry struct {
	label     string
	point     *point.Point
	slots     int64
	histories [][]totals // by replica; nil for a baseline that cannot run
}

var evaluated = []results.MetricName{
	results.Throughput, results.Regret, results.PUInterference, results.CollisionProbability, results.Fairness,
}

// values gives a metric in each replica, at one of the entry's instants, so that their mean is its estimate.
func (s *Session) values(e *entry, name results.MetricName, instant int, slots int64) (list []float64) {
	var under []float64
	for _, history := range e.histories {
		t := history[instant]
		// Regret is in the slots of the session's own point, whatever a baseline's looks take.
		worth := t.worth * e.point.Layout.Share / s.point.Layout.Share
		switch name {
		case results.Throughput:
			list = append(list, worth*s.point.Layout.Share*s.point.Capacity/float64(slots))
		case results.Regret:
			list = append(list, -worth)
		case results.PUInterference:
			list, under = append(list, t.interfering), append(under, t.pus)
		case results.CollisionProbability:
			list, under = append(list, t.collided), append(under, t.sent)
		default:
			list = append(list, t.fairness)
		}
	}
	switch {
	case name == results.Regret && (!s.point.PUs.KnownActivity || list == nil), under != nil && floats.Sum(under) == 0:
		return nil
	case name == results.Regret:
		floats.AddConst(s.point.BestDelivered()*float64(slots), list)
	case under != nil: // A ratio of sums, to first order.
		ratio, mean := floats.Sum(list)/floats.Sum(under), stat.Mean(under, nil)
		for i := range list {
			list[i] = ratio + (list[i]-ratio*under[i])/mean
		}
	}
	return list
}

func (s *Session) evaluate(q question) error {
	if s.replicas[0].slots == 0 && s.inStep {
		return badFrame("the episode has no slot to evaluate yet")
	}
	e := evaluation{Slots: s.replicas[0].slots, Rows: []row{}, Warnings: []string{}, Baselines: q.Baselines}
	if err := s.answerQuestion(q, &e); err != nil {
		e.Error = err.Error()
	}
	text, err := json.Marshal(e)
	s.reply = append(append(s.reply, text...), '\n')
	return err
}

func (s *Session) answerQuestion(q question, e *evaluation) error {
	own := entry{label: cmp.Or(q.Agent, "agent"), point: s.point, slots: e.Slots}
	for i := range s.replicas {
		own.histories = append(own.histories, s.replicas[i].history(q.Curve && s.inStep))
	}
	agents := append(slices.DeleteFunc(slices.Clone(s.kept), func(old entry) bool { return old.label == own.label }), own)
	switch {
	case !s.inStep:
		return errors.New("some replicas were reset or held back on their own; reset them all before an evaluation")
	case slices.ContainsFunc(agents, func(a entry) bool {
		return a.slots != own.slots ||
			len(a.histories[0]) != len(own.histories[0])
	}):
		return errors.New("the agents that are compared must run the same slots, and all with a curve or all without")
	case q.Keep:
		s.kept = agents
		return nil
	case q.Baselines == nil:
		e.Baselines = defaultBaselines(s.point)
	}
	all := slices.Clone(agents)
	for i := range e.Baselines {
		b := &e.Baselines[i]
		if slices.ContainsFunc(all, func(old entry) bool { return old.label == b.Policy }) {
			return fmt.Errorf("%s labels two of the agents and baselines; rename one", b.Policy)
		}
		p, err := s.pointOf(b)
		var histories [][]totals
		if p != nil {
			histories, err = s.run(p, q.Curve)
		}
		if err != nil {
			return err
		}
		all = append(all, entry{label: b.Policy, point: p, histories: histories})
	}
	s.addRows(e, q, agents, all)
	return nil
}

func (s *Session) addRows(e *evaluation, q question, agents, all []entry) {
	needed := 30.0 // replicas for a t interval
	interval := func(values []float64, judged bool) (mid, low, high *float64) {
		if values == nil {
			return nil, nil, nil
		}
		v := batchmeans.Independent(values, s.point.Confidence)
		if skew := stat.Skew(values, nil); judged && v.StdErr > 1e-9*math.Abs(v.Estimate) && len(values) > 2 {
			needed = max(needed, 25*skew*skew) // Cochran's rule
		}
		if len(values) < 2 || v.StdErr == 0 && !judged { // A share that never varied may yet have rare events.
			return &v.Estimate, nil, nil
		}
		return &v.Estimate, &v.Low, &v.High
	}
	instants := len(agents[0].histories[0])
	for instant := range instants {
		slots, last := e.Slots, instant == instants-1
		if !last {
			slots = int64(instant+1) * spacing(s.point)
		}
		for a := range agents {
			for i := range all {
				for _, name := range evaluated {
					r := row{Policy: all[i].label, Metric: name, Unit: name.Unit()}
					judged := last && (name == results.Throughput || name == results.Regret)
					theirs, own := s.values(&all[i], name, instant, slots), s.values(&agents[a], name, instant, slots)
					r.Estimate, r.Low, r.High = interval(theirs, judged)
					if i != a && theirs != nil && own != nil {
						floats.Sub(own, theirs)
						r.Difference, r.DifferenceLow, r.DifferenceHigh = interval(own, judged)
					}
					if q.Agent != "" {
						r.Agent, r.Slot = agents[a].label, slots
					}
					e.Rows = append(e.Rows, r)
				}
			}
		}
	}
	if float64(len(s.replicas)) < needed {
		e.Warnings = append(e.Warnings, fmt.Sprintf("%d replicas are too few to trust all these intervals; give %.0f or more",
			len(s.replicas), math.Ceil(needed)))
	}
}
