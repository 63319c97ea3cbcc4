package tuned

import (
	"cmp"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/pad"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// queues hold the packets of unsaturated nodes.
//
// The arrivals at all nodes with room form one Poisson process, and each goes to
// one of them at random. Arrivals at full queues change nothing, so they are
// drawn in one lot from the time spent full, and overload costs no speed.
type queues struct {
	spacing float64 // mean slots between the arrivals at a node
	limit   int
	stream  *random.Stream

	fifos      []fifo
	rooms      lineup  // nodes with room come first
	open       int     // how many they are
	room, full float64 // the same, and the rest, ready for arithmetic
	waiting    int64   // packets in all queues
	squares    int64   // the sum of their squared lengths
	now        int64
	until      float64 // node-slots with room until the next arrival
	fullTime   float64 // node-slots without room
	_          pad.Line
}

// A fifo is a ring of arrival slots, which grows on demand.
type fifo struct {
	Ring       []int64
	Head, Size int
	Preloaded  int // the oldest of Size, which were there at the start, and are not in the ring
}

func newQueues(nodes int, mac MAC, seed string) *queues {
	q := &queues{
		spacing: 1 / mac.ArrivalRate, limit: mac.Queue, stream: random.New(cmp.Or(mac.Internal.ArrivalSeed, seed),
			"arrivals"),
		fifos: pad.Make[fifo](nodes), rooms: newLineup(nodes),
	}
	q.setOpen(nodes)
	if mac.Internal.StartFull {
		for node := range q.fifos {
			q.fifos[node] = fifo{Size: q.limit, Preloaded: q.limit}
		}
		q.waiting = int64(nodes) * int64(q.limit)
		q.squares = q.waiting * int64(q.limit)
		q.setOpen(0)
	}
	q.until = q.stream.ExpFloat64() * q.spacing
	return q
}

// Arrive adds this slot's new packets to the queues, if the nodes have any.
func (n *Network) Arrive() {
	if n.queues != nil {
		n.arrive()
	}
}

func (n *Network) arrive() {
	q := n.queues
	q.now++
	if q.until < q.room {
		n.admit()
	} else {
		q.until -= q.room
		q.fullTime += q.full
	}
	n.counts.Queued += q.waiting
}

// admit goes through a slot with arrivals, any of which may fill a queue.
func (n *Network) admit() {
	q := n.queues
	rest := 1.0 // of this slot
	for q.until < rest*q.room {
		passed := q.until / q.room
		q.fullTime += passed * q.full
		rest -= passed
		gap := q.stream.ExpFloat64()
		q.until = gap * q.spacing

		node := int(q.rooms.order[q.stream.Below(q.open)])
		n.sawArrival(gap, node)
		if !q.hasPacket(node) && n.roster.isIdle(node) {
			n.roster.wake(node)
		}
		q.push(node)
		n.counts.Arrived++
	}
	q.until -= rest * q.room
	q.fullTime += rest * q.full
	n.stateChanged()
}

func (q *queues) setOpen(open int) {
	q.open, q.room, q.full = open, float64(open), float64(len(q.fifos)-open)
}

func (q *queues) hasPacket(node int) bool { return q.fifos[node].Size > 0 }

func (q *queues) push(node int) {
	f := &q.fifos[node]
	stored := f.Size - f.Preloaded
	if stored == len(f.Ring) {
		grown := make([]int64, max(8, 2*stored))
		copy(grown[copy(grown, f.Ring[f.Head:]):], f.Ring[:f.Head])
		f.Ring, f.Head = grown, 0
	}
	f.Ring[(f.Head+stored)&(len(f.Ring)-1)] = q.now
	q.squares += 2*int64(f.Size) + 1
	f.Size++
	q.waiting++
	if f.Size == q.limit {
		q.setOpen(q.open - 1)
		q.rooms.put(node, q.open)
	}
}

// depart takes a node's oldest packet out of its queue.
func (q *queues) depart(node int, completed bool, counts *Counts) {
	f := &q.fifos[node]
	if f.Size == q.limit {
		q.rooms.put(node, q.open)
		q.setOpen(q.open + 1)
	}
	f.Size--
	q.waiting--
	q.squares -= 2*int64(f.Size) + 1
	if f.Preloaded > 0 {
		f.Preloaded--
		counts.Internal.Preloaded++
		return
	}
	delay := q.now - f.Ring[f.Head] + 1
	f.Head = (f.Head + 1) & (len(f.Ring) - 1)
	if !completed {
		counts.LostDelay += delay
		return
	}
	counts.Delay += delay
	counts.Delays = histogram.Add(counts.Delays, histogram.Bin(delay), 1)
}

func (q *queues) countOverflow(counts *Counts) {
	if expected := q.fullTime / q.spacing; expected > 0 {
		counts.Overflowed = int64(distuv.Poisson{Lambda: expected, Src: q.stream}.Rand())
		counts.Arrived += counts.Overflowed
	}
	q.fullTime = 0
}

func (q *queues) snapshot(c *snapshot.Codec) {
	q.stream.Snapshot(c)
	c.Sync(&q.fifos, &q.rooms.order, &q.rooms.place, &q.open, &q.waiting, &q.squares, &q.now, &q.until)
	q.setOpen(q.open)
}
