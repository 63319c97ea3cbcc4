package campaign

import (
	"sync"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/traffic"
)

// A library holds what is costly to make and shared by many points.
type library struct {
	dir       string // where captures are found
	qualities memo[analytic.Sensing, analytic.Quality]
	chains    memo[analytic.Network, analytic.Steady]
	laws      memo[lawKey, traffic.Law]
	traces    memo[traceKey, *trace]
}

type lawKey struct {
	spec string
	mean float64
}

func (l *library) law(spec traffic.Spec, mean float64) (traffic.Law, error) {
	if spec.Family == traffic.Geometric {
		return spec.Law(mean)
	}
	return l.laws.get(lawKey{spec.String(), mean}, func() (traffic.Law, error) { return spec.Law(mean) })
}

// A memo remembers recent results of a pure function. Goroutines that ask for the
// same key wait for one computation.
type memo[K comparable, V any] struct {
	mu      sync.Mutex
	results map[K]func() (V, error)
}

const memoSize = 4096

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	m.mu.Lock()
	result, ok := m.results[key]
	if !ok {
		if m.results == nil || len(m.results) >= memoSize {
			m.results = map[K]func() (V, error){}
		}
		result = sync.OnceValues(compute)
		m.results[key] = result
	}
	m.mu.Unlock()
	return result()
}
