package spacefill

import (
	"reflect"
	"slices"
	"testing"
)

func TestALargerSampleKeepsThePointsOfASmaller(t *testing.T) {
	if few, many := Points("a", 10, 5), Points("a", 1000, 5); !reflect.DeepEqual(few, many[:10]) ||
		reflect.DeepEqual(few, Points("b", 10, 5)) {
		t.Errorf("got %v and %v", few, many[:10])
	}
}

func TestEachBoxGetsItsShare(t *testing.T) {
	var boxes [8][9]int
	for _, p := range Points("a", 8*9*3, 2) {
		boxes[int(8*p[0])][int(9*p[1])]++
	}
	for _, row := range boxes {
		if slices.Min(row[:]) != 3 || slices.Max(row[:]) != 3 {
			t.Fatalf("got %v", boxes)
		}
	}
}
