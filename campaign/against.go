package campaign

import (
	"fmt"
	"slices"

	"github.com/osasim/osasim/campaign/internal/curve"
	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/results"
)

// useCurve makes each row of the user's table a point.
func (c *Campaign) useCurve() (err error) {
	if c.curve, err = curve.Read(c.options.Against); err != nil {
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
	for _, w := range found.Warnings {
		r.Warnings = append(r.Warnings, w.Text)
	}
	for _, v := range row.Values {
		m := metricOf(r, v.Name)
		m.Model = &v.Value
		i := slices.IndexFunc(found.Estimates, func(e estimate.Estimate) bool { return e.Name == v.Name })
		if i < 0 || m.Low == nil || m.High == nil {
			r.Warnings = append(r.Warnings,
				fmt.Sprintf("the curve has %s, but the simulation gives no interval for it here; "+
					"check that the scenario has what it takes, such as queues for delay", v.Name))
			continue
		}
		slack := v.Rounding + tolerance*v.Value
		judge(m, found.Estimates[i], min(max(*m.Estimate, v.Value-slack), v.Value+slack))
	}
	return r
}
