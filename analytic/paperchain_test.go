package analytic

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// paperChain is the paper's chain over (X, Y, Z), from its printed formulas with the
// mends that docs/model.md lists. It shares no code with the solver.
type paperChain struct {
	Network
	md, sm int
	pc     float64
	mended bool // the edge term of B0S0
}

func choose(n, k int) float64 {
	if k < 0 || k > n {
		return 0
	}
	return float64(combin.Binomial(n, k))
}

func pow(x float64, n int) float64 { return math.Pow(x, float64(n)) }

// t is T_k^(j), binomial for j = 0 too.
func (c paperChain) t(k, j int) float64 {
	q := c.Finish
	if c.Terminate {
		q += (1 - q) * c.Error
	}
	if j < 0 || j > k {
		return 0
	}
	return choose(k, j) * pow(q, j) * pow(1-q, k-j)
}

// s is S_m^(1).
func (c paperChain) s(from State) float64 {
	m, n := from.Connections, c.Nodes
	s := float64(n-2*m) * c.Access * pow(1-c.Access, n-2*m-1) * (1 - c.Error)
	if c.Terminate {
		s *= 1 - c.Error
	}
	switch {
	case c.Control == DCCShared:
		s *= 1 - c.pc
	case c.Control == HCC && (c.Paper || c.Buffer):
		s *= (1 - c.pc) * float64(n-2*m-1) / float64(n-1) * float64(c.md-m) / float64(c.Channels)
	case c.Control == HCC: // The channels just lost are known to be busy.
		s *= float64(n-2*m-1) / float64(n-1) * float64(c.md-from.Active-from.Busy) / float64(c.Channels)
	}
	return s
}

// p is P_{x,y}^(i), and also R_{x,y}^(x+i).
func (c paperChain) p(x, y, i int) float64 {
	return choose(x+i, i) * choose(c.md-x-i, y-i) * pow(c.pc, y) * pow(1-c.pc, c.md-y)
}

func (c paperChain) transition(from, to State) (sum float64) {
	k, m, x, y, z := from.Active, from.Connections, to.Active, to.Busy, to.Connections
	s1 := c.s(from)
	change := func(ended int) float64 { return c.t(k, ended)*(1-s1) + c.t(k, ended+1)*s1 }
	if c.Buffer {
		r := c.p(x, y, z-x)
		if c.Switch {
			r = c.p(0, y, 0)
		}
		if z == m && m == c.sm {
			return (change(0) + c.t(k, 0)*s1) * r
		}
		return change(m-z) * r
	}
	edge := x+y == c.md || x == c.sm
	for i := 0; i <= min(c.sm-x, y); i++ {
		if !c.Switch {
			sum += change(k-x-i) * c.p(x, y, i)
		} else if i == 0 || edge {
			sum += change(k-x-i) * c.p(0, y, 0)
		}
	}
	switch {
	case k < c.sm:
	case c.mended && !c.Switch:
		sum += c.t(k, 0) * s1 * c.p(x, y, c.sm-x)
	case edge:
		sum += c.t(k, 0) * s1 * c.p(0, y, 0)
	}
	return sum
}

func solvePaperChain(t *testing.T, n Network, mended bool) map[State]float64 {
	c := paperChain{
		Network: n, md: n.Channels - 1, pc: n.Activity*n.Detection + (1-n.Activity)*n.FalseAlarm, mended: mended,
	}
	if n.Control == HCC {
		c.md++
	}
	c.sm = min(n.Nodes/2, c.md)
	var states []State
	for x := range c.sm + 1 {
		for y := range c.md - x + 1 {
			for z := x; z <= min(x+y, c.sm); z++ {
				if z == x || n.Buffer && (!n.Switch || x+y == c.md) {
					states = append(states, State{x, y, z})
				}
			}
		}
	}
	a, b := mat.NewDense(len(states), len(states), nil), mat.NewVecDense(len(states), nil)
	for i, from := range states {
		for j, to := range states {
			a.Set(j, i, c.transition(from, to))
		}
		a.Set(i, i, a.At(i, i)-1)
		a.Set(0, i, 1)
	}
	b.SetVec(0, 1)
	var pi mat.VecDense
	if err := pi.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	law := map[State]float64{}
	for i, s := range states {
		law[s] = pi.AtVec(i)
	}
	return law
}

func meanActive(law map[State]float64) (mean float64) {
	for s, p := range law {
		mean += float64(s.Active) * p
	}
	return mean
}

func paperNetwork(channels, nodes int) Network {
	return Network{
		Channels: channels, Nodes: nodes, Access: 1 / (math.E * float64(nodes)), Finish: 0.0225, Activity: 0.1,
		Detection: 0.99, FalseAlarm: 0.1,
	}
}

// macs returns the ten MACs on a network.
func macs(n Network) (list []Network) {
	for _, n.Control = range []Control{DCC, DCCShared, HCC} {
		for scheme := range 4 {
			n.Buffer, n.Switch = scheme&2 != 0, scheme&1 != 0
			if n.Control != HCC || !n.Switch {
				list = append(list, n)
			}
		}
	}
	return list
}

func TestSolverEqualsThePapersFullChain(t *testing.T) {
	for _, size := range [][2]int{{3, 12}, {8, 7}, {6, 8}, {2, 3}, {12, 40}} {
		for _, n := range macs(paperNetwork(size[0], size[1])) {
			for variant := range 4 {
				n.Paper, n.Terminate = variant == 1, variant == 3
				if variant >= 2 {
					n.Error, n.Activity = 0.1, 0.5
				}
				name := fmt.Sprintf("%+v", n)
				want := solvePaperChain(t, n, true)
				s, err := n.Solve()
				if err != nil || math.Abs(s.Active/meanActive(want)-1) > 1e-9 {
					t.Fatalf("%s: E[X] = %v, %v; want %v", name, s.Active, err, meanActive(want))
				}
				law, err := n.Distribution()
				if err != nil {
					t.Fatal(err)
				}
				total := 0.0
				for state, p := range law {
					total += p
					if math.Abs(p-want[state]) > 1e-11 {
						t.Fatalf("%s: P%+v = %g, want %g", name, state, p, want[state])
					}
				}
				if math.Abs(total-1) > 1e-12 {
					t.Fatalf("%s: the distribution sums to %v", name, total)
				}
			}
		}
	}
}

func TestPrintedEdgeTermIsWrongOnlyForOddN(t *testing.T) {
	for _, c := range []struct {
		channels, nodes int
		wrong           bool
	}{{3, 12, false}, {3, 7, false}, {8, 8, false}, {8, 7, true}} {
		n := paperNetwork(c.channels, c.nodes)
		gap := math.Abs(meanActive(solvePaperChain(t, n, false))/meanActive(solvePaperChain(t, n, true)) - 1)
		if gap > 1e-9 != c.wrong {
			t.Errorf("M = %d, N = %d: the printed term is off by %g", c.channels, c.nodes, gap)
		}
	}
}
