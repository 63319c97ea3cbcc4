package traffic

import (
	"math"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
)

// The built-in laws implement moment.Law.

func (g geometric) Moments() moment.Moments { return moment.Geometric(g.mean) }

func (g geometric) Buildup(limit int64) float64 {
	return -g.mean * g.mean * math.Expm1(float64(limit)*math.Log1p(-1/g.mean))
}

func (d rounded) Moments() moment.Moments {
	m := moment.Moments{First: d.Mean(), Second: math.Inf(1), Fourth: math.Inf(1)}
	if !math.IsInf(d.law.Shape.Moment(2), 1) {
		m.Second = max(m.First*m.First, 2*d.Buildup(random.Never)-m.First)
		m.Fourth = max(m.Second*m.Second, math.Pow(d.law.Scale, 4)*d.law.Shape.Moment(4))
	}
	return m
}

func (d rounded) Buildup(limit int64) float64 { return d.tails.Buildup(limit) }

// mean averages a function of the whole lengths that are drawn.
func (l listed) mean(f func(slots float64) float64) (sum float64) {
	for _, d := range l.lengths {
		whole, part := math.Modf(d)
		sum += (1-part)*f(whole) + part*f(whole+1)
	}
	return sum / float64(len(l.lengths))
}

func (l listed) Moments() moment.Moments {
	return moment.Moments{
		First:  l.Mean(),
		Second: l.mean(func(t float64) float64 { return t * t }),
		Fourth: l.mean(func(t float64) float64 { return t * t * t * t }),
	}
}

func (l listed) Buildup(limit int64) float64 {
	return l.mean(func(t float64) float64 { return moment.Buildup(t, float64(limit)) })
}

func (g geometric) Tail(k int64) float64 { return g.mean * math.Pow(1-1/g.mean, float64(k)) }

func (d rounded) Tail(k int64) float64 { return d.tails.From(k) }

func (l listed) Tail(k int64) float64 {
	return l.mean(func(t float64) float64 { return max(0, t-float64(k)) })
}
