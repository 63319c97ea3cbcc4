package analytic

import (
	"gonum.org/v1/gonum/mathext"

	"github.com/osasim/osasim/internal/voting"
)

// A class is the groups that have the same number of nodes, with the same SNRs in the same order.
type class struct {
	groups, channels, nodes int
	first                   int // the place of its first node in the list of SNRs
}

// classes splits nodes and channels evenly, the larger groups first. It also gives each group's class, if
// there is a list.
func (s Sensing) classes() (classes []class, of []int) {
	size, larger := s.Nodes/s.Groups, s.Nodes%s.Groups
	if s.NodeSNRs.len() == 0 {
		channels := larger*(s.Channels/s.Groups) + min(larger, s.Channels%s.Groups)
		classes = []class{{s.Groups - larger, s.Channels - channels, size, 0}, {larger, channels, size + 1, 0}}
		return classes[:1+min(1, larger)], nil
	}
	seen := map[class]int{}
	for g, node := 0, 0; g < s.Groups; g++ {
		kind := class{nodes: voting.GroupSize(s.Nodes, s.Groups, g), first: node % s.NodeSNRs.len()}
		if _, ok := seen[kind]; !ok {
			seen[kind], classes = len(classes), append(classes, kind)
		}
		c := &classes[seen[kind]]
		c.groups, c.channels = c.groups+1, c.channels+voting.GroupSize(s.Channels, s.Groups, g)
		of, node = append(of, seen[kind]), node+kind.nodes
	}
	return classes, of
}

func (s Sensing) received(p float64) float64 { return p*(1-s.ReportError) + (1-p)*s.ReportError }

// fused is the mean over groups of the chance of κ ones, among equal nodes.
func (s Sensing) fused(p float64) (sum float64) {
	size, larger := s.Nodes/s.Groups, s.Nodes%s.Groups
	sum = float64(s.Groups-larger) * atLeast(s.Kappa, size, p)
	if larger > 0 {
		sum += float64(larger) * atLeast(s.Kappa, size+1, p)
	}
	return min(1, sum/float64(s.Groups))
}

// atLeast is the chance of k or more successes in n trials.
func atLeast(k, n int, p float64) float64 {
	return mathext.RegIncBeta(float64(k), float64(n-k+1), min(p, 1))
}

// mostBits is the length of a channel's reports, if none is cut short.
func (s Sensing) mostBits(nodes int) float64 {
	switch {
	case s.Sum:
		return float64(nodes * s.ReportWidth)
	case s.Protocol == SSMA:
		return 1
	case s.Protocol == KTTDMA:
		return float64(2 * nodes)
	}
	return float64(nodes)
}

// bits is the mean number of report bits of a class in one round, given the mean reports that settle a verdict.
func (s Sensing) bits(c class, withPU, without float64) float64 {
	most := float64(c.channels) * s.mostBits(c.nodes)
	if s.Sum || s.Protocol == TDMA || s.Protocol == SSMA {
		return most
	}
	return most * (s.Activity*withPU + (1-s.Activity)*without) / float64(c.nodes)
}

// reports is the mean number that settle the verdict of equal nodes, which decide "busy" with chance p.
func (s Sensing) reports(nodes int, p float64) float64 {
	// stopping is Σ δ·P(the k-th success comes at trial δ), over δ up to n.
	stopping := func(k int, p float64) float64 {
		if p < 1e-100 {
			return 0
		}
		return float64(k) / p * atLeast(k+1, nodes+1, p)
	}
	return stopping(s.Kappa, s.received(p)) + stopping(nodes-s.Kappa+1, 1-s.received(p))
}

// vote gives the chance of a busy verdict in a class, and the mean number of reports that settle it.
// The nodes' chances of deciding "busy" repeat as the SNRs do.
func (s Sensing) vote(c class, nodes []chance) (busy chance, reports float64) {
	zeros := c.nodes - s.Kappa + 1
	if p := nodes[0]; len(nodes) == 1 {
		return chance{atLeast(s.Kappa, c.nodes, s.received(p.yes)), atLeast(zeros, c.nodes, s.received(p.no))},
			s.reports(c.nodes, p.yes)
	}
	open := make([]float64, s.Kappa+1) // rounds that are not settled, by the ones so far
	open[0] = 1
	for i := range c.nodes {
		p := nodes[(c.first+i)%len(nodes)]
		one, zero, least := s.received(p.yes), s.received(p.no), max(0, i-zeros+1)
		for ones := min(i, s.Kappa-1); ones >= least; ones-- {
			if open[ones] < 1e-290 {
				open[ones] = 0 // Subnormal numbers are slow.
			}
			reports += open[ones]
			open[ones], open[ones+1] = open[ones]*zero, open[ones+1]+open[ones]*one
		}
		if i >= zeros-1 {
			busy.no += open[least]
		}
	}
	busy.yes = open[s.Kappa]
	return busy, reports
}
