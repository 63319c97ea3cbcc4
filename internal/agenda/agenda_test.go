package agenda

import (
	"math/rand/v2"
	"testing"
)

func TestTheFirstIsTheEarliest(t *testing.T) {
	source, a, want := rand.New(rand.NewPCG(1, 2)), new(Agenda), map[int]int64{}
	for range 5000 {
		if number := source.IntN(40); source.IntN(3) == 0 {
			a.Remove(number)
			delete(want, number)
		} else {
			want[number] = source.Int64N(30)
			a.Set(number, want[number])
		}
		due, first := a.First()
		for number, other := range want {
			if other < due || other == due && number < first || want[first] != due || len(a.Heap) != len(want) {
				t.Fatalf("%d at %d comes first of %v", first, due, want)
			}
		}
	}
}
