// Package agenda keeps things in the order in which they are due. container/heap would cost a call for each comparison.
package agenda

import "github.com/osasim/osasim/internal/random"

// An Agenda holds at most one entry for each number from 0. Of two that are due together, the lower number comes first.
// Its fields are exported so that it can be saved.
type Agenda struct {
	Heap   []Entry
	Places []int32 // by number: one more than its place in the heap, or 0
}

// An Entry says when something is due.
type Entry struct {
	Due    int64
	Number int32
}

func (e Entry) before(f Entry) bool { return e.Due < f.Due || e.Due == f.Due && e.Number < f.Number }

// First is the earliest entry. It is never due if there is none.
func (a *Agenda) First() (due int64, number int) {
	if len(a.Heap) == 0 {
		return 2 * random.Never, -1
	}
	return a.Heap[0].Due, int(a.Heap[0].Number)
}

// Set adds an entry, or moves it.
func (a *Agenda) Set(number int, due int64) {
	for number >= len(a.Places) {
		a.Places = append(a.Places, 0)
	}
	place := int(a.Places[number]) - 1
	if place < 0 {
		place, a.Heap = len(a.Heap), append(a.Heap, Entry{})
	}
	a.settle(place, Entry{due, int32(number)})
}

// Remove takes an entry out, if there is one.
func (a *Agenda) Remove(number int) {
	if number >= len(a.Places) || a.Places[number] == 0 {
		return
	}
	place, last := int(a.Places[number])-1, a.Heap[len(a.Heap)-1]
	a.Heap, a.Places[number] = a.Heap[:len(a.Heap)-1], 0
	if place < len(a.Heap) {
		a.settle(place, last)
	}
}

func (a *Agenda) settle(place int, e Entry) {
	heap := a.Heap
	put := func(at int, e Entry) { heap[at], a.Places[e.Number] = e, int32(at+1) }
	for ; place > 0 && e.before(heap[(place-1)/2]); place = (place - 1) / 2 {
		put(place, heap[(place-1)/2])
	}
	for child := 2*place + 1; child < len(heap); place, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(e) {
			break
		}
		put(place, heap[child])
	}
	put(place, e)
}
