package mac

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/metrics"
)

// A queue is the packets of one node.
type queue struct {
	Length int
	// Arrivals are the slots in which they came, oldest first. Packets that were there at the start have none.
	Arrivals []int64
}

func (m *machine) startQueues(class int) {
	g := &m.net.groups[class]
	length := 0
	if g.Queue == 0 {
		length = math.MaxInt
	} else if g.StartFull {
		length, g.state.Waiting = g.Queue, int64(g.Queue)*int64(g.Nodes)
	}
	for number := g.first; number < g.end; number++ {
		m.net.nodes[number] = node{Group: int32(class), Queue: queue{Length: length}}
		m.net.update(int32(number))
	}
	g.state.UntilArrival = m.gap(g)
	m.drawPhases(g)
}

// drawPhases starts arrivals that follow a law in equilibrium.
func (m *machine) drawPhases(g *group) {
	for i := 0; g.Gaps != nil && i < g.Nodes; i++ {
		g.state.Arrivals.Set(i, m.net.now*boundary.Ticks+g.Gaps.Residual(m.arrivals)-1)
	}
}

func (m *machine) RestartArrivals() {
	for i := range m.net.groups {
		m.drawPhases(&m.net.groups[i])
	}
}

// gap is the slots from one arrival in a class to the next.
func (m *machine) gap(g *group) float64 {
	return m.arrivals.ExpFloat64() / (g.ArrivalRate * float64(g.Nodes))
}

func (m *machine) arrive(g *group) {
	switch {
	case g.Gaps != nil:
		line := &g.state.Arrivals
		for due, i := line.First(); due < (m.net.now+1)*boundary.Ticks; due, i = line.First() {
			m.admit(g, g.first+i, 1)
			line.Set(i, due+max(1, g.Gaps.Draw(m.arrivals)))
		}
	case g.ArrivalRate > 1: // Drawing each packet of a flood would be slow.
		for number := g.first; number < g.end; number++ {
			m.admit(g, number, int(distuv.Poisson{Lambda: g.ArrivalRate, Src: m.arrivals}.Rand()))
		}
	default:
		for g.state.UntilArrival < 1 {
			node := g.first + m.arrivals.Below(g.Nodes)
			gap := m.gap(g)
			g.sawArrival(&m.net.nodes[node], gap)
			m.admit(g, node, 1)
			g.state.UntilArrival += gap
		}
		g.state.UntilArrival--
	}
	g.counts.Of[metrics.Queued] += g.state.Waiting
}

func (m *machine) admit(g *group, node, packets int) {
	q := &m.net.nodes[node].Queue
	taken := min(packets, g.Queue-q.Length)
	if q.Length == 0 {
		m.net.changes++
	}
	for range taken {
		q.Arrivals = append(q.Arrivals, m.net.now)
	}
	q.Length, g.state.Waiting = q.Length+taken, g.state.Waiting+int64(taken)
	g.counts.Of[metrics.Arrived] += int64(packets)
	g.counts.Of[metrics.Overflowed] += int64(packets - taken)
	m.net.update(int32(node))
}

// depart takes the oldest packet out of a queue.
func (g *group) depart(q *queue, now int64, completed bool) {
	q.Length, g.state.Waiting = q.Length-1, g.state.Waiting-1
	c := &g.counts
	c.Of[metrics.Departed]++
	if q.Length >= len(q.Arrivals) {
		c.Of[metrics.Preloaded]++
		return
	}
	if delay := now - q.Arrivals[0] + 1; completed {
		c.Of[metrics.Timed], c.Of[metrics.Delay], c.Delays = c.Of[metrics.Timed]+1, c.Of[metrics.Delay]+delay,
			histogram.Add(c.Delays, histogram.Bin(delay), 1)
	}
	q.Arrivals = q.Arrivals[1:]
}
