package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/metrics"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/search"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A goal is a search in the scenario's terms.
type goal struct {
	search.Problem
	objective quantity
	limited   []quantity         // by constraint
	frontier  *search.Constraint // the one whose limit differs among the searches of a point, if any does
}

// A quantity is a metric, or else a varied key.
type quantity struct {
	metric results.MetricName
	key    string
}

func (q quantity) String() string { return string(q.metric) + q.key }

var constraintForm = regexp.MustCompile(`^\s*([\w.@+-]+)\s*(<=|>=|<|>|≤|≥)\s*(.+?)\s*$`)

// newGoals gives a search for each limit of a constraint that lists several.
func newGoals(s *scenarios.Search) (goals []*goal, err error) {
	listed, texts := -1, []string{""}
	for i, text := range s.SubjectTo {
		if m := constraintForm.FindStringSubmatch(text); m != nil && strings.Contains(m[3], ",") {
			if listed >= 0 {
				return nil, errors.New("--subject-to: only one constraint can list several limits; give the others one each")
			}
			listed, texts = i, nil
			for limit := range strings.SplitSeq(m[3], ",") {
				texts = append(texts, m[1]+m[2]+strings.TrimSpace(limit))
			}
		}
	}
	for _, text := range texts {
		one := *s
		if listed >= 0 {
			one.SubjectTo = slices.Replace(slices.Clone(s.SubjectTo), listed, listed+1, text)
		}
		g, err := newGoal(&one)
		if err != nil {
			return nil, err
		} else if listed >= 0 {
			g.frontier = &g.Constraints[listed]
		}
		goals = append(goals, g)
	}
	return goals, nil
}

// limitColumn tells the searches of a frontier apart.
func (g *goal) limitColumn() results.Column {
	metric := g.limited[slices.Index(g.Constraints, *g.frontier)].metric
	return results.Column{Key: results.LimitColumn, Label: "Limit on " + string(metric), Unit: metric.Unit()}
}

// deadline gives a name such as delay_cdf@0.25s as results have it. It reports false for any other.
func deadline(name string) (results.MetricName, bool) {
	before, at, _ := strings.Cut(name, "@")
	ms, err := units.InOutput(results.Delay.Unit(), at)
	return results.MetricName(before).At(ms), err == nil && ms > 0 && results.MetricName(before).Base() == results.DelayCDF
}

func newGoal(s *scenarios.Search) (g *goal, err error) {
	g = &goal{Problem: search.Problem{Goal: strings.ToLower(cmp.Or(s.Goal, string(results.Throughput))), Minimize: s.Minimize}}
	var known []string
	for _, v := range s.Vary {
		g.Variables, known = append(g.Variables, variableOf(v)), append(known, v.Key.Name)
	}
	varied := len(known)
	for _, m := range metrics.All() {
		if m.Over == "" && !m.Design {
			known = append(known, m.Name)
		}
	}
	quantityOf := func(role, name string) (quantity, error) {
		if metric, ok := deadline(name); ok {
			return quantity{metric: metric}, nil
		}
		i := slices.Index(known, name)
		if i < 0 && store.IsMetric(name) {
			i = slices.Index(known, string(results.MetricName(name).Base()))
		}
		switch {
		case i < 0:
			return quantity{}, fmt.Errorf("%s: %s is neither a metric nor a varied key; %s", role, textio.Quote(name),
				textio.Hint(name, known, "docs/output.md lists the metrics"))
		case i < varied:
			return quantity{key: name}, nil
		}
		return quantity{metric: results.MetricName(name)}, nil
	}
	if g.objective, err = quantityOf("the goal", g.Goal); err != nil {
		return nil, err
	}
	for _, text := range s.SubjectTo {
		m := constraintForm.FindStringSubmatch(text)
		if m == nil {
			return nil, fmt.Errorf("--subject-to: %s is no constraint; write one such as 'delay_p99<=1s', in quotes",
				textio.Quote(text))
		}
		m[1] = strings.ToLower(m[1])
		q, err := quantityOf("--subject-to", m[1])
		if err != nil {
			return nil, err
		} else if q.key != "" {
			return nil, fmt.Errorf("--subject-to: %s is a key; bound it in --vary", q.key)
		}
		bound, err := units.InOutput(q.metric.Unit(), m[3])
		if err != nil {
			return nil, fmt.Errorf("--subject-to: %s %w", textio.Quote(m[3]), err)
		}
		g.limited = append(g.limited, q)
		g.Constraints = append(g.Constraints,
			search.Constraint{
				Text: m[1] + m[2] + m[3], Bound: bound, AtMost: strings.ContainsAny(m[2], "<≤"),
				NearOne: store.IsDistribution(q.metric) && bound > 0.5,
			})
	}
	return g, g.Check()
}

func variableOf(v scenarios.Variable) search.Variable {
	out := search.Variable{Low: v.Low, High: v.High, Whole: v.Whole, Setting: func(x float64) string {
		return v.Key.Name + "=" + units.Format(x) + v.Unit
	}}
	for _, value := range v.Values {
		out.Choices = append(out.Choices, []string{v.Key.Name + "=" + value})
	}
	return out
}

// String tells searches apart.
func (g *goal) String() string {
	text := fmt.Sprint(g.Goal, g.Minimize, g.Constraints)
	for _, v := range g.Variables {
		text += fmt.Sprint(v.Choices)
		if v.Choices == nil {
			text += v.Setting(v.Low) + v.Setting(v.High)
		}
	}
	if g.frontier != nil { // Its record has the limit.
		text += " on a frontier"
	}
	return text
}

// outcome reads the goal and the constrained metrics off a record. It reports false if one of them has
// only a model value, and that is not exact.
func (g *goal) outcome(r *results.Record, overloaded bool) (o search.Outcome, ok bool) {
	for i, q := range append([]quantity{g.objective}, g.limited...) {
		var v search.Value
		switch m := r.Metric(q.metric); {
		case q.key != "":
			x, err := strconv.ParseFloat(r.Param(q.key).Text, 64)
			v = (search.Value{Mid: x, Low: x, High: x})
			if err != nil {
				return search.Outcome{Unusable: q.key + " is not a number, and cannot be a goal"}, true
			}
		case m.Model != nil && m.Verdict != results.Approximate:
			v = search.Value{Mid: *m.Model, Low: *m.Model, High: *m.Model}
		case r.Slots == 0:
			return o, false
		case m.Low != nil && m.High != nil:
			v = search.Value{Mid: *m.Estimate, Low: *m.Low, High: *m.High}
		case m.Low != nil: // Too few packets bound a percentile from above.
			v = search.Value{Mid: *m.Estimate, Low: *m.Low, High: 1e9 * *m.Estimate}
		case overloaded:
			return search.Outcome{Unusable: fmt.Sprintf("it is overloaded, and has no %v; try lower loads", q)}, true
		default:
			return search.Outcome{Unusable: fmt.Sprintf("it has no %v; check that the scenario has what that takes, "+
				"such as queues for delay", q)}, true
		}
		if i == 0 {
			o.Goal = v
		} else {
			o.Limited = append(o.Limited, v)
		}
	}
	return o, true
}

// guarantee says what the search did, and what it promises.
func (g *goal) guarantee(r search.Result, p *point.Point) string {
	way := "the most"
	if g.Minimize {
		way = "the least"
	}
	text := fmt.Sprintf("searched for %s %s", way, g.Goal)
	for i, limit := range g.Constraints {
		text += [...]string{" with ", " and "}[min(i, 1)] + limit.Text
	}
	switch {
	case !r.Simulated && !r.Certain:
		return text + ", by the exact model, but gave up before it was sure of the best"
	case !r.Simulated:
		return text + ", by the exact model"
	case !r.Certain:
		return text + ", by simulation; the estimates are from fresh draws"
	}
	rivals := "tried"
	if r.Spare > 0 {
		rivals = fmt.Sprintf("tried that meet the constraints with %.2g%% to spare", 100*r.Spare)
	}
	if r.Spare > 0 && slices.ContainsFunc(g.Constraints, func(c search.Constraint) bool { return c.NearOne }) {
		rivals += ", which for a deadline is of the late packets"
	}
	return text + fmt.Sprintf(", by simulation. With %.6g%% confidence, the design is within %.2g%% of the best of "+
		"those %s; its estimates are from fresh draws", 100*p.Confidence, 100*p.Precision, rivals)
}

// describe gives a design with its values, as far as they are known.
func (g *goal) describe(d search.Design) string {
	text := strings.Join(d.Settings, ", ")
	for i, q := range append([]quantity{g.objective}, g.limited...) {
		v := append([]search.Value{d.Goal}, d.Limited...)[i]
		if q.key != "" {
			continue
		}
		text += fmt.Sprintf(", %v %.4g", q, v.Mid)
		if v.Low < v.High {
			text += fmt.Sprintf(" ± %.2g", max(v.High-v.Mid, v.Mid-v.Low))
		}
		text = strings.TrimSpace(text + " " + q.metric.Unit())
	}
	return text
}

func (g *goal) asked() remark.Question {
	q := remark.Question{Goal: g.objective.String()}
	for _, limited := range g.limited {
		q.Constrained = append(q.Constrained, limited.String())
	}
	return q
}
