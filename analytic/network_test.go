package analytic

import (
	"errors"
	"math"
	"testing"
)

func sameSteady(a, b Steady) bool {
	same := func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*y+1e-15 }
	return same(a.Active, b.Active) && same(a.Connections, b.Connections) && same(a.Ended, b.Ended) &&
		same(a.Dropped, b.Dropped) && same(a.Interfering, b.Interfering)
}

func TestBurstyChainWithoutMemory(t *testing.T) {
	base := paperNetwork(6, 9)
	base.Activity, base.Error, base.Terminate = 0.3, 0.05, true
	for _, n := range macs(base) {
		want, _ := n.Solve()
		n.MeanBusy = 1 / (1 - n.Activity)
		for _, n.AnyChannel = range []bool{false, true} {
			if got, err := n.Solve(); err != nil || !sameSteady(got, want) {
				t.Errorf("%+v: got %+v, %v; want %+v", n, got, err, want)
			}
		}
	}
}

func TestLimitsAreNamed(t *testing.T) {
	bursty, macro := paperNetwork(25, 60), paperNetwork(1000, 4000)
	bursty.MeanBusy, macro.Interval = 5, 2000
	for _, n := range []Network{bursty, macro} {
		if _, err := n.Solve(); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%+v: got %v", n, err)
		}
	}
}

func TestExtremesStayInRange(t *testing.T) {
	edges := []float64{0, 1e-12, 0.5, 1}
	for _, n := range append(macs(paperNetwork(3, 5)), macs(paperNetwork(2, 65536))...) {
		for i := range 4 * 4 * 4 * 4 * 3 {
			n.Activity, n.FalseAlarm, n.Access, n.Finish = edges[i%4], edges[i/4%4], edges[i/16%4],
				max(edges[i/64%4], 1e-15)
			n.Detection, n.MeanBusy, n.Interval = 1-edges[i%3], 0, 0
			if i/256 == 1 {
				n.MeanBusy = 1e6
			} else if i/256 == 2 && !n.Buffer && !n.Switch {
				n.Interval = 1e9
			}
			s, err := n.Solve()
			if err != nil || !(s.Active >= 0 && s.Active <= s.Connections+1e-9 &&
				s.Connections <= float64(n.most())+1e-9 && s.Dropped <= s.Ended) {
				t.Fatalf("%+v: got %+v, %v", n, s, err)
			}
		}
	}
}

// With many channels the handshake is the bottleneck, and its rate is that of endings.
func TestLargeChainBalances(t *testing.T) {
	n := paperNetwork(1000, 4000)
	n.Buffer, n.Finish = true, 1e-3
	pi, s := n.solveMemoryless()
	setUps := 0.0
	for z, chance := range n.handshakes() {
		setUps += pi[z] * chance
	}
	if math.Abs(s.Ended/setUps-1) > 1e-9 {
		t.Errorf("%g connections start in a slot, and %g end", setUps, s.Ended)
	}
}
