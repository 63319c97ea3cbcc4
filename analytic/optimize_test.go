package analytic

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/random"
)

// exhaustive returns the best throughput of each κ and n_g, best first.
func exhaustive(p Problem) (best []float64) {
	s, n := p.Sensing, p.Network
	for s.Groups = 1; s.Groups <= min(s.Channels, s.Nodes); s.Groups++ {
		for s.Kappa = 1; s.Kappa <= s.Nodes/s.Groups && (s.Kappa == 1 || !s.Sum); s.Kappa++ {
			top := -1.0
			for samples := 1.0; ; samples++ {
				s.ObserveTime = samples / (s.Bandwidth * float64(s.RadioChannels))
				if s.ObserveTime > p.Frame.MaxDelay {
					break
				}
				q, err := s.Solve()
				l, misfit := p.Frame.Layout(q.QuietTime)
				if err != nil || misfit != nil || q.Detection < s.Detection ||
					q.DetectionTime > p.Frame.MaxDelay*(1+1e-12) {
					continue
				}
				n.Detection, n.FalseAlarm, n.Finish = q.Detection, q.FalseAlarm, 1/l.PacketSlots
				steady, _ := n.Solve()
				top = max(top, l.Share*p.Frame.Capacity*n.Delivered()*n.Useful(steady))
			}
			if top >= 0 {
				best = append(best, top)
			}
		}
	}
	slices.SortFunc(best, func(a, b float64) int { return cmp.Compare(b, a) })
	return best
}

func randomProblem(r *random.Stream) Problem {
	pick := func(values ...float64) float64 { return values[r.Below(len(values))] }
	n := macs(paperNetwork(2+r.Below(5), 2+r.Below(11)))[r.Below(10)]
	n.Access = pick(n.Access, n.Access, 1/float64(n.Nodes), 0.6)
	n.Activity, n.Error, n.Terminate = pick(0, 0.1, 0.6), pick(0, 0.2), r.Below(2) == 0
	f := Frame{Slot: 200, MaxDelay: pick(60, 200, 300), Capacity: 1, PacketBits: pick(150, 500, 40000)}
	if n.Switch {
		f.Switching = 20
	} else if !n.Buffer && r.Below(2) == 0 {
		f.Macroscopic, f.Slot, n.Interval, n.Paper = true, 20, int64(f.MaxDelay/20), r.Below(2) == 0
	}
	return Problem{n, Sensing{
		Channels: n.Channels, Nodes: n.Nodes, Activity: n.Activity, Bandwidth: pick(0.5, 1), Capacity: 1,
		SNR:       pick(0.1, 0.32, 3),
		Detection: pick(0.9, 0.99), RadioChannels: 1 + r.Below(2), Protocol: Protocol(r.Below(4)),
		ReportError:    pick(0, 0.02),
		OverlapSensing: r.Below(4) == 0, OverlapReporting: r.Below(4) == 0,
	}, f}
}

func leaveThePaper(p *Problem, r *random.Stream) {
	s := &p.Sensing
	s.Channel, s.Bandwidth, s.SNR = channels[[]int{0, 1, 2, 4, 6, 8}[r.Below(6)]], 0.1, 2
	if r.Below(2) == 0 {
		s.NodeSNRs = NewSNRs(0.3, 5)
	}
	if r.Below(3) == 0 {
		s.Sum, s.ReportWidth, s.ReportError = true, 2, 0
	}
	if r.Below(2) == 0 {
		s.FalseAlarm, s.Detection = 0.25, []float64{0, 0.95}[r.Below(2)]
	}
	p.Network.Retransmit = !p.Frame.Macroscopic && r.Below(2) == 0
}

func TestPruningFindsWhatExhaustiveSearchFinds(t *testing.T) {
	r, feasible := random.New("problems", ""), 0
	for i := range 210 {
		p := randomProblem(r)
		if i >= 150 {
			leaveThePaper(&p, r)
		}
		want := exhaustive(p)
		got, err := p.Optimize(t.Context(), 3)
		if len(got) != min(3, len(want)) || (err != nil) != (len(want) == 0) {
			t.Fatalf("%+v: got %d designs and %v, want %d", p, len(got), err, len(want))
		}
		for i, d := range got {
			feasible++
			if math.Abs(d.Throughput-want[i]) > 1e-11*want[i] {
				t.Fatalf("%+v: design %d is %+v, want %v Mbps", p, i+1, d, want[i])
			}
		}
	}
	if feasible < 400 {
		t.Errorf("only %d designs were compared", feasible)
	}
}

func TestInfeasibleNamesTheConstraint(t *testing.T) {
	for want, change := range map[string]func(*Problem){
		"sensing.max_delay": func(p *Problem) { p.Frame.MaxDelay = 5 },
		"report errors":     func(p *Problem) { p.Sensing.ReportError, p.Sensing.Detection = 0.4, 0.99999 },
		"of a slot":         func(p *Problem) { p.Frame.Switching = 995 },
	} {
		p := Problem{
			paperNetwork(3, 12), Sensing{
				Channels: 3, Nodes: 12, Bandwidth: 1, Capacity: 1, SNR: 0.3, Detection: 0.99, RadioChannels: 1,
			},
			Frame{Slot: 1000, MaxDelay: 1000, Capacity: 1, PacketBits: 40000},
		}
		change(&p)
		if _, err := p.Optimize(t.Context(), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
