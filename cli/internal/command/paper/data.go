package paper

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/results"
)

// points are records of one figure.
type points []*results.Record

// where keeps the records with the given KEY=VALUE settings.
func (p points) where(settings ...string) points {
	return slices.DeleteFunc(slices.Clone(p), func(r *results.Record) bool {
		return slices.ContainsFunc(settings, func(s string) bool {
			key, value, _ := strings.Cut(s, "=")
			return r.Param(key).Text != value
		})
	})
}

// values lists what a key takes, in order of appearance.
func (p points) values(key string) (list []string) {
	for _, r := range p {
		if v := r.Param(key).Text; !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	return list
}

func number(text string) float64 {
	v, _ := strconv.ParseFloat(text, 64)
	return v
}

func model(r *results.Record, name results.MetricName) float64 {
	return *cmp.Or(r.Metric(name).Model, new(math.NaN()))
}

// best is the record with the most throughput by the model.
func (p points) best() *results.Record {
	if len(p) == 0 {
		return new(results.Record)
	}
	return slices.MaxFunc(p, func(a, b *results.Record) int {
		return cmp.Compare(model(a, results.Throughput), model(b, results.Throughput))
	})
}

func (p points) throughput() float64 { return model(p.best(), results.Throughput) }

// falseAlarm interpolates one curve's p_f at a quiet time, on a log scale. It is
// NaN beyond the curve's ends.
func (p points) falseAlarm(quiet float64) float64 {
	for i := 1; i < len(p); i++ {
		if from, to := model(p[i-1], results.QuietTime), model(p[i], results.QuietTime); quiet >= from && quiet <= to {
			part := (quiet - from) / (to - from)
			return math.Pow(model(p[i-1], results.FalseAlarm), 1-part) * math.Pow(model(p[i], results.FalseAlarm), part)
		}
	}
	return math.NaN()
}

// A stretch is a range of quiet times in which one value of a key gives the lowest p_f.
type stretch struct {
	value    string
	from, to int
}

// winners walks the quiet times, up to the slot, at which the best curve has a
// p_f below the limit, and at which the best curve so far has not ended.
func (p points) winners(key string, limit float64) (list []stretch) {
	values := p.values(key)
	curves := make([]points, len(values))
	for i, v := range values {
		curves[i] = p.where(key + "=" + v)
	}
	last := -1
	for quiet := 1; quiet <= 1000; quiet++ {
		if last >= 0 && math.IsNaN(curves[last].falseAlarm(float64(quiet))) {
			break
		}
		best, least := -1, limit
		for i, c := range curves {
			if pf := c.falseAlarm(float64(quiet)); pf < least {
				best, least = i, pf
			}
		}
		switch {
		case best < 0:
			continue
		case best != last:
			list = append(list, stretch{values[best], quiet, quiet})
		}
		list[len(list)-1].to, last = quiet, best
	}
	return list
}
