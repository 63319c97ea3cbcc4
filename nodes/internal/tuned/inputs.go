package tuned

import "github.com/osasim/osasim/internal/boundary"

// inputs add up how far the draws have fallen from their known means, for control
// variates. They watch the run, and never change it.
type inputs struct {
	sums [boundary.Inputs]float64

	lone, loneByBacklog float64   // what each slot expects, until the state changes
	slots               int64     // since it last did
	loneChance          []float64 // by contending nodes
	most                int       // connections
	exposed             int       // connections that met a verdict
	packetMean          float64
	last                levels // at the last Collect
}

// levels are the quantities of the state whose changes are inputs.
type levels struct{ Connections, Backlog, SquaredQueues, Unsent float64 }

func newInputs(channels, nodes int, mac MAC) inputs {
	in := inputs{loneChance: make([]float64, nodes+1), most: channels - 1, packetMean: mac.Packet.Mean()}
	if mac.Control == HCC {
		in.most = channels
	}
	for k, silent := 1, 1.0; k <= nodes && silent > 1e-200; k, silent = k+1, silent*(1-mac.Access) {
		in.loneChance[k] = float64(k) * mac.Access * silent
	}
	return in
}

func (n *Network) backlog() float64 {
	if n.queues == nil {
		return 0
	}
	return float64(n.queues.waiting)
}

// stateChanged must follow any change of the connections or the queues.
func (n *Network) stateChanged() {
	in := &n.inputs
	in.settle()
	in.lone = 0
	if n.connections < in.most {
		in.lone = in.loneChance[n.roster.contending]
	}
	in.loneByBacklog = in.lone * n.backlog()
}

func (in *inputs) expectLoneRequest() { in.slots++ }

func (in *inputs) settle() {
	slots := float64(in.slots)
	in.sums[boundary.LoneRequests] -= float64(slots * in.lone)
	in.sums[boundary.LoneRequestsByBacklog] -= float64(slots * in.loneByBacklog)
	in.slots = 0
}

func (n *Network) sawLoneRequest() {
	if in := &n.inputs; n.connections < in.most {
		in.sums[boundary.LoneRequests]++
		in.sums[boundary.LoneRequestsByBacklog] += n.backlog()
	}
}

func (n *Network) sawVerdicts() { n.inputs.exposed += n.connections }

func (n *Network) sawLength(slots int64, sender, receiver int) {
	in := &n.inputs
	excess := float64(slots) - in.packetMean
	in.sums[boundary.Lengths] += excess
	if q := n.queues; q != nil {
		in.sums[boundary.LengthsByBacklog] += excess * float64(q.waiting)
		in.sums[boundary.LengthsByQueue] += excess * float64(q.fifos[sender].Size+q.fifos[receiver].Size)
	}
}

// sawArrival takes the unit exponential behind the next gap, and the node that this packet is about to join.
func (n *Network) sawArrival(gap float64, node int) {
	in, q := &n.inputs, n.queues
	in.sums[boundary.Gaps] += gap - 1
	in.sums[boundary.GapsByBacklog] += (gap - 1) * float64(q.waiting)
	in.sums[boundary.QueuesJoined] += float64(q.fifos[node].Size) - (float64(q.waiting)-q.full*float64(q.limit))/q.room
}

func (n *Network) levels(unsent int64) levels {
	now := levels{Connections: float64(n.connections), Backlog: n.backlog(), Unsent: float64(unsent)}
	if n.queues != nil {
		now.SquaredQueues = float64(n.queues.squares)
	}
	return now
}

// collect returns the sums since the last call.
func (in *inputs) collect(now levels) [boundary.Inputs]float64 {
	in.settle()
	sums, last := in.sums, in.last
	sums[boundary.Lengths] -= now.Unsent - last.Unsent // A length counts as it is sent.
	sums[boundary.ConnectionsChange] = now.Connections - last.Connections
	sums[boundary.BacklogChange] = now.Backlog - last.Backlog
	sums[boundary.SquaredBacklogChange] = (now.Backlog - last.Backlog) * (now.Backlog + last.Backlog)
	sums[boundary.SquaredQueuesChange] = now.SquaredQueues - last.SquaredQueues
	sums[boundary.Exposed], in.exposed = float64(in.exposed), 0
	in.sums, in.last = [boundary.Inputs]float64{}, now
	return sums
}
