package traffic

import (
	"fmt"
	"math"

	"github.com/osasim/osasim/internal/moment"
)

// shifted is a least length, and then a draw. A fraction of a slot is rounded at random.
type shifted struct {
	rest        Law
	whole, part float64
}

// shiftedBuiltin also has the moments.
type shiftedBuiltin struct {
	shifted
	known moment.Law
}

func (s Spec) shiftedLaw(mean float64) (Law, error) {
	least := s.Min
	if mean-least < 1-1e-9 {
		return nil, fmt.Errorf("a min of %g slots leaves under one slot of the mean of %g", least, mean)
	}
	s.Min = 0
	rest, err := s.Law(max(1, mean-least))
	l := shifted{rest: rest}
	l.whole, l.part = math.Modf(least)
	if known, ok := rest.(moment.Law); ok {
		return shiftedBuiltin{l, known}, err
	}
	return l, err
}

func (l shifted) Mean() float64 { return l.whole + l.part + l.rest.Mean() }

func (l shifted) Draw(r Rand) int64 {
	if l.part > 0 && r.Float64() < l.part {
		return int64(l.whole) + 1 + l.rest.Draw(r)
	}
	return int64(l.whole) + l.rest.Draw(r)
}

func (l shifted) Residual(r Rand) int64 {
	least := l.whole
	if r.Float64()*l.Mean() < l.part*(least+1+l.rest.Mean()) { // The longer is met more often.
		least++
	}
	if at := r.Float64() * (least + l.rest.Mean()); at < least {
		return 1 + int64(at)
	}
	return int64(least) + l.rest.Residual(r)
}

// over averages a function of the least length.
func (l shifted) over(f func(least float64) float64) float64 {
	if l.part == 0 {
		return f(l.whole)
	}
	return (1-l.part)*f(l.whole) + l.part*f(l.whole+1)
}

func (l shiftedBuiltin) Moments() moment.Moments {
	x := l.known.Moments()
	third := math.Sqrt(x.Second * x.Fourth) // At most. The fourth moment only sets the length of a run.
	return moment.Moments{
		First:  l.Mean(),
		Second: x.Second + l.over(func(m float64) float64 { return m * (m + 2*x.First) }),
		Fourth: x.Fourth + l.over(func(m float64) float64 {
			m = max(m, 1e-300) // Zero times an infinite moment would be no number.
			return m * (m*m*m + 4*m*m*x.First + 6*m*x.Second + 4*third)
		}),
	}
}

func (l shiftedBuiltin) Buildup(limit int64) float64 {
	return l.over(func(m float64) float64 {
		sum := moment.Buildup(m, float64(limit)) + min(m, float64(limit))*l.rest.Mean()
		if limit > int64(m) {
			sum += l.known.Buildup(limit - int64(m))
		}
		return sum
	})
}

func (l shiftedBuiltin) Tail(k int64) float64 {
	return l.over(func(m float64) float64 {
		if k <= int64(m) {
			return m + l.rest.Mean() - float64(k)
		}
		return l.known.Tail(k - int64(m))
	})
}
