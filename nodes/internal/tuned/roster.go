package tuned

import (
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/snapshot"
)

// A lineup is a permutation of the nodes that knows each node's place. A set of
// nodes is a range of places, so a uniform draw from it takes constant time at
// any size, which a bit set of 65,536 nodes would not.
type lineup struct {
	order []int32 // node by place
	place []int32 // place by node
}

func newLineup(nodes int) lineup {
	l := lineup{pad.Make[int32](nodes), pad.Make[int32](nodes)}
	for i := range l.order {
		l.order[i], l.place[i] = int32(i), int32(i)
	}
	return l
}

// put swaps a node into a place.
func (l *lineup) put(node, place int) {
	old, other := l.place[node], l.order[place]
	l.order[old], l.place[other] = other, old
	l.order[place], l.place[node] = int32(node), int32(place)
}

// The roster is the state machine of every node. A node's place is its state:
//
//	contending  [0, contending)     idle, with a packet
//	listening   [contending, idle)  idle, with none
//	engaged     [idle, N)           sender or receiver of a connection
type roster struct {
	lineup
	contending, idle int
}

func newRoster(nodes int, saturated bool) roster {
	r := roster{lineup: newLineup(nodes), idle: nodes}
	if saturated {
		r.contending = nodes
	}
	return r
}

func (r *roster) isIdle(node int) bool { return int(r.place[node]) < r.idle }

// wake makes a listening node contend.
func (r *roster) wake(node int) {
	r.put(node, r.contending)
	r.contending++
}

// engage puts an idle node into a connection.
func (r *roster) engage(node int) {
	if int(r.place[node]) < r.contending {
		r.contending--
		if r.contending+1 < r.idle { // It must pass the listening nodes.
			r.put(node, r.contending)
		}
	}
	r.idle--
	r.put(node, r.idle)
}

// release makes an engaged node idle.
func (r *roster) release(node int, hasPacket bool) {
	r.put(node, r.idle)
	r.idle++
	if hasPacket {
		r.contending++
		if r.contending < r.idle {
			r.put(node, r.contending-1)
		}
	}
}

func (r *roster) snapshot(c *snapshot.Codec) { c.Sync(&r.order, &r.place, &r.contending, &r.idle) }
