package command

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A filter is the conditions of --where.
type filter struct {
	values map[string][]string // that each key may have
	bounds []bound
}

// A bound limits a key or a metric.
type bound struct {
	name          string
	limit         float64
	below, strict bool
}

var conditionForm = regexp.MustCompile(`^\s*([^<>=]*?)\s*(<=|>=|<|>|=)(.*)$`)

func parseFilter(conditions []string, out *output) (filter, error) {
	f := filter{values: map[string][]string{}}
	for _, condition := range conditions {
		m := conditionForm.FindStringSubmatch(condition)
		if m == nil {
			return f, fmt.Errorf("--where: %q has no value; write KEY=VALUE, or 'KEY<VALUE' in quotes", condition)
		}
		switch key, sign, value := strings.ToLower(m[1]), m[2], m[3]; {
		case sign != "=":
			limit, err := parseLimit(key, strings.TrimSpace(value))
			if err != nil {
				return f, fmt.Errorf("--where: %w", err)
			}
			f.bounds = append(f.bounds, bound{key, limit, sign[0] == '<', len(sign) == 1})
		case key == "metric":
			out.metrics = append(out.metrics, value)
		case key == "point" || key == "case" || key == results.KeyColumn || key == results.IndexColumn ||
			key == results.RankColumn || key == results.CaptureColumn:
			f.values[key] = append(f.values[key], value)
		default:
			s, err := scenarios.ParseSetting(key, value)
			if err != nil {
				return f, err
			}
			f.values[key] = append(f.values[key], s.Text)
		}
	}
	return f, nil
}

// parseLimit gives a number in the unit of the output.
func parseLimit(name, text string) (float64, error) {
	// A limit need not be a value that the key may have.
	isColumn := store.IsKey(name) || name == results.RankColumn
	if v, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(v) && isColumn {
		return v, nil
	} else if store.IsMetric(name) {
		if v, err = units.InOutput(results.MetricName(name).Unit(), text); err != nil {
			return 0, fmt.Errorf("%s: %q %w", name, text, err)
		}
		return v, nil
	}
	s, err := scenarios.ParseSetting(name, text)
	if err != nil {
		return 0, err
	}
	v, err := strconv.ParseFloat(s.Text, 64)
	if err != nil {
		return 0, fmt.Errorf("%s: %q is no number in the unit of the output, and has no order; use =", name, text)
	}
	return v, nil
}

func (b bound) holds(r *results.Record) bool {
	v, err := strconv.ParseFloat(store.ParamOf(r, b.name).Text, 64)
	if m := r.Metric(results.MetricName(b.name)); m.Estimate != nil || m.Model != nil {
		v, err = *cmp.Or(m.Estimate, m.Model), nil
	}
	return err == nil && (v == b.limit && !b.strict || v != b.limit && (v < b.limit) == b.below)
}

func (f filter) keeps(r *results.Record) bool {
	for key, values := range f.values {
		value := store.ParamOf(r, key).Text
		if key == "point" {
			value = r.Point.String()
		}
		if !slices.Contains(values, value) {
			return false
		}
	}
	return !slices.ContainsFunc(f.bounds, func(b bound) bool { return !b.holds(r) })
}
