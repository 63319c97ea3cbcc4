package traffic

import (
	"fmt"
	"math/bits"
	"testing"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
)

// A band draws short periods from tables. They must follow the law's own draws, which share no code with those.
func TestBandPeriodsFollowTheirLaws(t *testing.T) {
	for _, spec := range []Spec{
		{Family: Geometric}, {Family: Uniform}, {Family: LogNormal, CV: 4}, {Family: Pareto, Shape: 0.45},
		{Family: Weibull, Shape: 8}, {Family: Fixed}, {Family: Empirical, Durations: []float64{1, 1.5, 2, 9, 40}},
	} {
		law, err := spec.Law(4.5)
		if err != nil {
			t.Fatal(err)
		}
		band, stream := NewBand([]Model{OnOff{Busy: law, Idle: law}}, spec.String()), random.New("own", "")
		if band.channels[0].busyTable == nil {
			t.Fatalf("%v has no table", spec)
		}
		var counts [64][2]float64 // by the length's binary digits: from the band, and drawn
		length, last, word := uint(0), uint64(0), make([]uint64, 1)
		for i := range 60_000 {
			band.Advance(word, 1+i%64)
			for bit := range 1 + i%64 {
				if now := word[0] >> bit & 1; now != last && length > 0 {
					counts[bits.Len(length)][0]++
					counts[bits.Len(uint(law.Draw(stream)))][1]++
					length = 0
				}
				length, last = length+1, word[0]>>bit&1
			}
		}
		for digits, c := range counts {
			if c[0]+c[1] >= 30 {
				stattest.Counts(t, fmt.Sprint(spec, digits), c[:], []float64{0.5, 0.5})
			}
		}
	}
}
