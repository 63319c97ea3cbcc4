package curve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
)

// addError takes a column that gives the error of values which are themselves simulated.
func (c *Curve) addError(col column, columns []column, cells []string, confidence float64) error {
	targets := slices.DeleteFunc(slices.Clone(columns), func(m column) bool {
		return m.metric == "" || m.part != valuePart || col.metric != "" && m.metric != col.metric ||
			col.part == trialsPart && !isProbability(m.metric)
	})
	other := map[part]part{lowPart: highPart, highPart: lowPart}[col.part]
	switch {
	case col.part == trialsPart && len(targets) == 0:
		return errors.New("trials gives the error of a probability, and the curve has none; give METRIC_se in its place")
	case col.part != trialsPart && len(targets) != 1:
		return fmt.Errorf("%s is the error of no one column; name it as in throughput_%[3]s, or %[2]s",
			col.heading, remedy(col.heading),
			col.part)
	case other != "" && !slices.ContainsFunc(columns, func(o column) bool { return o.part == other && o.metric == col.metric }):
		return fmt.Errorf("%s is one end of an interval; give %s_%s too, or %s", col.heading, targets[0].metric, other,
			remedy(col.heading))
	case col.part == lowPart:
		c.Notes = append(c.Notes, fmt.Sprintf("the intervals of %s were taken to be of %.6g%%, which is run.confidence",
			targets[0].metric, 100*confidence))
	}
	for r, cell := range cells {
		for i := range c.Rows[r].Values {
			v := &c.Rows[r].Values[i]
			if t := slices.IndexFunc(targets, func(m column) bool { return m.metric == v.Name }); t >= 0 && !isMissing(cell) {
				if err := v.setError(col.part, cell, cmp.Or(col.unit, targets[t].unit), confidence); err != nil {
					return fmt.Errorf("%s: %s: %s %w", c.Rows[r].Where, col.heading, textio.Quote(cell), err)
				}
			}
		}
	}
	return nil
}

func isProbability(m results.MetricName) bool {
	return m == results.Detection || m == results.FalseAlarm || strings.HasSuffix(string(m), "_probability")
}

func (v *Value) setError(p part, cell, unit string, confidence float64) error {
	if p == trialsPart {
		n, err := units.In(units.None, cell)
		v.Trials = n
		if err != nil || n < 1 || n != math.Round(n) || v.Value > 1 {
			return errors.New("is not a number of trials of a probability; write a whole number of 1 or more")
		}
		return nil
	}
	if q, err := units.Parse(cell); err == nil && q.Unit == units.None && !strings.HasSuffix(cell, "%") {
		cell += unit
	}
	x, err := units.InOutput(v.Name.Unit(), cell)
	toEnd := distuv.UnitNormal.Quantile((1 + confidence) / 2)
	switch {
	case err != nil:
		return err
	case p == errorPart && x >= 0:
		v.Below, v.Above = x, x
	case p == lowPart && x <= v.Value:
		v.Below = (v.Value - x) / toEnd
	case p == highPart && x >= v.Value:
		v.Above = (x - v.Value) / toEnd
	default:
		return errors.New("cannot be; a standard error is not negative, and an interval holds its value")
	}
	return nil
}

// HasError reports whether the curve gives an error of its own for the value.
func (v *Value) HasError() bool { return v.Trials > 0 || v.Below > 0 || v.Above > 0 }

// Deviations is how many standard errors of the curve lie between a value that it claims and the truth. For trials it
// is the normal deviation that is as unlikely as the binomial count.
func (v *Value) Deviations(claimed, truth float64) float64 {
	switch hits := claimed * v.Trials; {
	case claimed == truth:
		return 0
	case v.Below > 0 || v.Above > 0 || v.Trials == 0:
		return max((claimed-truth)/v.Below, (truth-claimed)/v.Above)
	case claimed > truth:
		return max(0, -distuv.UnitNormal.Quantile(mathext.RegIncBeta(hits, v.Trials-hits+1, truth)))
	default:
		return max(0, -distuv.UnitNormal.Quantile(mathext.RegIncBeta(v.Trials-hits, hits+1, 1-truth)))
	}
}

// String is part of the ID under which the result is stored.
func (v Value) String() string {
	if v.HasError() {
		return fmt.Sprint("{", v.Name, " ", v.Value, v.Rounding, v.Trials, v.Below, v.Above, "}")
	}
	return fmt.Sprintf("{%v %v %v}", v.Name, v.Value, v.Rounding)
}
