package analytic

import (
	"cmp"
	"container/heap"
	"context"
	"fmt"
	"math"
)

// A Problem asks for the κ, n_g and t_e with the most throughput. It ignores
// those three in Sensing, and Finish, Detection and FalseAlarm in Network.
// If Sensing has a false-alarm target, its Detection is the least that a design must reach.
type Problem struct {
	Network Network
	Sensing Sensing
	Frame   Frame
}

// A Design is one answer to a Problem.
type Design struct {
	Kappa, Groups int
	ObserveTime   float64
	Quality       Quality
	Throughput    float64
}

// Optimize returns up to count designs, best first, each the best for its κ and
// n_g. Of equal designs the one with fewer samples comes first. When none is
// feasible, the error names the constraint that binds.
//
// It is a best-first branch and bound over whole values of ε, and finds what an
// exhaustive search would.
func (p Problem) Optimize(ctx context.Context, count int) ([]Design, error) {
	s, err := newSearch(p)
	if err != nil {
		return nil, err
	}
	var queue brackets
	var unreachable error
	for groups := 1; groups <= min(p.Sensing.Channels, p.Sensing.Nodes); groups++ {
		for kappa := 1; kappa <= p.Sensing.Nodes/groups && (kappa == 1 || !p.Sensing.Sum) && ctx.Err() == nil; kappa++ {
			f := &fusion{Sensing: p.Sensing}
			f.Kappa, f.Groups = kappa, groups
			unreachable = cmp.Or(s.open(&queue, f), unreachable)
		}
	}
	var best []Design
	for len(queue) > 0 && len(best) < count && ctx.Err() == nil && s.err == nil {
		b := heap.Pop(&queue).(bracket)
		switch {
		case b.fusion.done:
		case !b.tight:
			s.tighten(&queue, b)
		case b.from.samples+1 < b.to.samples:
			middle, err := b.fusion.probe(max(b.from.samples+1,
				int(math.Sqrt(float64(b.from.samples+1)*float64(b.to.samples)))))
			if err != nil {
				return nil, err
			}
			s.push(&queue, bracket{fusion: b.fusion, from: b.from, to: middle, bound: b.bound})
			s.push(&queue, bracket{fusion: b.fusion, from: middle, to: b.to, bound: b.bound})
		default:
			b.fusion.done = true
			f := b.fusion.at(b.to.samples)
			q, err := f.Solve()
			if err != nil {
				return nil, err
			}
			best = append(best, Design{f.Kappa, f.Groups, f.ObserveTime, q, b.bound})
		}
	}
	if err := cmp.Or(ctx.Err(), s.err); err != nil {
		return nil, err
	}
	if len(best) == 0 {
		return nil, fmt.Errorf("no design is feasible: %w", cmp.Or(s.binding(), unreachable))
	}
	return best, nil
}

// A fusion is one κ and n_g.
type fusion struct {
	Sensing
	hit  float64 // p11, if the nodes are equal and vote, and the target is detection
	done bool
}

func (f *fusion) at(samples int) Sensing {
	s := f.Sensing
	s.ObserveTime = float64(samples) / (s.Bandwidth * float64(s.RadioChannels))
	return s
}

// A probe is a fusion at one ε.
type probe struct {
	samples               int
	alarm                 float64 // p10
	detection, falseAlarm float64
	bits                  float64 // if the fusion has no hit
}

func (f *fusion) probe(samples int) (probe, error) {
	if f.isPapers() {
		d := Detector{samples, f.SNR}
		alarm := d.FalseAlarm(d.Threshold(f.hit))
		return probe{samples, alarm, f.Detection, f.fused(f.received(alarm)), 0}, nil
	}
	q, err := f.at(samples).cooperate(samples, true)
	return probe{samples, q.Alarm, q.Detection, q.FalseAlarm, q.ReportBits}, err
}

// A bracket is the values of ε above from, up to to.
type bracket struct {
	fusion   *fusion
	from, to probe
	bound    float64 // no design in it has more throughput; exact for a single tight one
	tight    bool    // the bound comes from the MAC chain
}

// brackets is a heap with the highest bound on top.
type brackets []bracket

func (q brackets) Len() int      { return len(q) }
func (q brackets) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *brackets) Push(b any)   { *q = append(*q, b.(bracket)) }

func (q *brackets) Pop() any {
	b := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return b
}

func (q brackets) Less(i, j int) bool {
	a, b := &q[i], &q[j]
	return cmp.Or(cmp.Compare(b.bound, a.bound), a.from.samples-b.from.samples,
		a.fusion.Groups-b.fusion.Groups, a.fusion.Kappa-b.fusion.Kappa) < 0
}
