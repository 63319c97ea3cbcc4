package mac

import (
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
)

// These add up how far the draws of a class with queues have fallen from their known means, for control variates.
// They watch the run, and never change it.

// queueSums are the state of a class's queues that weights its draws.
type queueSums struct {
	Squares      int64 // of the lengths
	ReadyPackets int64 // at the nodes that are ready
}

// queueSumsOf gives one node's part in them.
func queueSumsOf(s *node) queueSums {
	length := int64(s.Queue.Length)
	if s.Engaged {
		return queueSums{Squares: length * length}
	}
	return queueSums{Squares: length * length, ReadyPackets: length}
}

// A weighted count of nodes counts each once, by its own queue, and by all queues of its class.
type weighted struct{ once, byQueue, byBacklog int64 }

func (w *weighted) add(nodes, packets, backlog int64) {
	w.once += nodes
	w.byQueue += packets
	w.byBacklog += nodes * backlog
}

// loneDraws count the draws of ALOHA in which a node would have been alone, and those of them that made a request.
// Its own draw does not depend on those of the others, so the second is the access probability times the first on
// average. Whole numbers give the same sums whether slots are jumped over or not.
type loneDraws struct{ chances, requests weighted }

// sawSilence counts rounds of ALOHA without any request.
func (n *Network) sawSilence(rounds int64) {
	for i := range n.groups {
		g := &n.groups[i]
		g.lone.chances.add(rounds*int64(len(g.state.Ready)), rounds*g.state.Sums.ReadyPackets, g.state.Waiting)
	}
}

func (n *Network) sawLoneRequest(sender int) {
	s := &n.nodes[sender]
	if g := &n.groups[s.Group]; g.Queue > 0 {
		g.lone.chances.add(1, int64(s.Queue.Length), g.state.Waiting)
		g.lone.requests.add(1, int64(s.Queue.Length), g.state.Waiting)
	}
}

// sawArrival takes the node that a packet is about to join, and the slots to the next one.
func (g *group) sawArrival(s *node, gap float64) {
	in, backlog := &g.counts.Inputs, float64(g.state.Waiting)
	in[boundary.QueuesJoined] += float64(s.Queue.Length) - backlog/float64(g.Nodes)
	in[boundary.GapsByBacklog] += float64((float64(gap*g.ArrivalRate*float64(g.Nodes)) - 1) * backlog)
}

// collectInputs completes the sums of a stretch of slots, at whose end the class's connections have some left to send.
func (g *group) collectInputs(slots, unsent int64) {
	in, now, last := &g.counts.Inputs, &g.state, &g.state.Collected
	in[boundary.Lengths] -= float64(unsent - last.Unsent) // A length counts as it is sent.
	in[boundary.Gaps] = float64(g.counts.Of[metrics.Arrived]) - g.ArrivalRate*float64(g.Nodes)*float64(slots)
	in[boundary.BacklogChange] = float64(now.Waiting - last.Waiting)
	in[boundary.SquaredBacklogChange] = float64(now.Waiting-last.Waiting) * float64(now.Waiting+last.Waiting)
	in[boundary.SquaredQueuesChange] = float64(now.Sums.Squares - last.Squares)

	surprise := func(requests, chances int64) float64 { return float64(requests) - float64(g.Chance*float64(chances)) }
	in[boundary.LoneRequests] = surprise(g.lone.requests.once, g.lone.chances.once)
	in[boundary.LoneRequestsByQueue] = surprise(g.lone.requests.byQueue, g.lone.chances.byQueue)
	in[boundary.LoneRequestsByBacklog] = surprise(g.lone.requests.byBacklog, g.lone.chances.byBacklog)

	g.lone = loneDraws{}
	*last = levels{Waiting: now.Waiting, Squares: now.Sums.Squares, Unsent: unsent}
}

// levels are the quantities of the state whose changes are inputs.
type levels struct{ Waiting, Squares, Unsent int64 }
