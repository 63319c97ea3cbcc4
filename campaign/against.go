package campaign

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/campaign/internal/curve"
	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

// useCurve makes each row of the user's table a point.
func (c *Campaign) useCurve() error {
	params, err := c.scenario.Params(0)
	if err != nil {
		return err
	}
	if c.curve, err = curve.Read(c.options.Against, c.options.Columns, &params); err != nil {
		return err
	}
	for _, note := range c.curve.Notes {
		c.options.Note(note)
	}
	rows := make([][]string, len(c.curve.Rows))
	for i, row := range c.curve.Rows {
		rows[i] = row.Settings
	}
	c.scenario, err = c.scenario.WithRows(c.curve.Keys, rows, func(row int) string { return c.curve.Rows[row].Where })
	return err
}

// curveRecord holds the row's values against the estimates. A value passes if any number
// that rounds to it would, or any within the tolerance of that.
func curveRecord(p *point.Point, found estimate.Result, row *curve.Row, tolerance float64) *results.Record {
	r := withEstimates(modelRecord(p, 0, predict.Result{}), found)
	r.Question, r.About = results.Against, row.Where
	warn(r, found.Warnings...)
	for _, v := range row.Values {
		m := metricOf(r, v.Name)
		m.Model = &v.Value
		i := slices.IndexFunc(found.Estimates, func(e estimate.Estimate) bool { return e.Name == v.Name })
		if i < 0 || m.Low == nil || m.High == nil {
			warn(r, remark.New(remark.Curve, "the curve has %s, but the simulation gives no interval for it here; "+
				"check that the scenario has what it takes, such as queues for delay", v.Name))
			continue
		}
		slack := v.Rounding + tolerance*v.Value
		nearest := min(max(*m.Estimate, v.Value-slack), v.Value+slack)
		judge(m, found.Estimates[i], nearest)
		if v.HasError() && m.PValue != nil {
			allowForCurve(m, v.Deviations(nearest, *m.Estimate), p.Confidence)
		}
	}
	return r
}

// allowForCurve adds the curve's variance to the simulation's. The gap is that many of the curve's standard errors,
// and its p-value says how many of the simulation's.
func allowForCurve(m *results.Metric, deviations, confidence float64) {
	own := -distuv.UnitNormal.Quantile(min(*m.PValue, 1) / 2)
	m.PValue = new(2 * distuv.UnitNormal.Survival(1/math.Hypot(1/own, 1/deviations)))
	if *m.PValue >= 1-confidence {
		m.Verdict = results.Inside
	}
}

// suggestErrors adds a warning to a record that disagrees with a curve which gave no error of its own.
func (c *Campaign) suggestErrors(r *results.Record, t task) {
	q, ok := c.questionOf(t).(metricsOf)
	if ok && q.row != nil && slices.ContainsFunc(q.row.Values, func(v curve.Value) bool {
		return !v.HasError() && r.Metric(v.Name).Verdict == results.Disagrees
	}) {
		warn(r, remark.New(remark.Curve, "the curve was taken to be exact. If it is itself a simulation, give its error in "+
			"a column trials, METRIC_se, or METRIC_low and METRIC_high"))
	}
}
