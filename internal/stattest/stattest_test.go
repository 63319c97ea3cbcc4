package stattest

import "testing"

type recorder struct {
	testing.TB
	failed bool
}

func (r *recorder) Errorf(string, ...any) { r.failed = true }

func TestCoverageCanFail(t *testing.T) {
	for _, c := range []struct {
		hits, n int
		fails   bool
	}{{90, 100, false}, {60, 100, true}, {15, 30, true}, {27, 30, true}, {400, 400, true}} {
		r := &recorder{TB: t}
		Coverage(r, "intervals", c.hits, c.n, 0.87, 0.93)
		if r.failed != c.fails {
			t.Errorf("%d of %d: failed is %v", c.hits, c.n, r.failed)
		}
	}
}
