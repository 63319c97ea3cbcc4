package capture

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/osasim/osasim/internal/units"
)

// setThreshold takes the given threshold, or finds one from the preview.
func (b *builder) setThreshold(start *preview, given *float64) error {
	if given != nil {
		b.Threshold = *given
		return nil
	}
	levels := b.levels(start)
	if len(levels) == 0 {
		return errors.New("every value at the start of the file is unknown, so there is no noise floor; " +
			"give a threshold")
	}
	if b.binary = !slices.ContainsFunc(levels, func(v float64) bool { return v != 0 && v != 1 }); b.binary {
		b.Threshold = 0.5
		return nil
	}
	slices.Sort(levels)
	// Positive values that span orders of magnitude, or are all small, are linear power.
	lowest, highest := levels[0], levels[len(levels)-1]
	linear := lowest >= 0 && (highest < 1 || highest > 1000 || lowest > 0 && highest > 1000*lowest)
	if linear {
		levels = levels[sort.SearchFloat64s(levels, math.SmallestNonzeroFloat64):]
		for i, v := range levels {
			levels[i] = 10 * math.Log10(v)
		}
	}
	floor, spread := noiseFloor(levels)
	// Four deviations keep noise from cutting idle periods short. The cap is for
	// unaveraged spectra, whose noise has a long tail downward and a short one upward.
	margin := min(max(4*spread, 3), 12)
	threshold := floor + margin
	if linear {
		floor, threshold = math.Pow(10, floor/10), math.Pow(10, threshold/10)
	}
	// What is printed must be what is used, so that the user can give it back.
	b.Threshold = units.Round(threshold, 4)
	b.note(
		"estimated a threshold of %g, which is %.1f dB above the noise floor of %.4g; give one if you know better",
		b.Threshold, margin, floor)
	if highest <= b.Threshold {
		b.note("no level at the start of the file is above that threshold: the band is quiet, " +
			"or so full that the floor was not seen")
	}
	return nil
}

// levels lists the known values in the preview. Where a row has several bins of
// one channel it gives their peak, since that is what meets the threshold.
func (b *builder) levels(start *preview) (levels []float64) {
	for r := range start.all() {
		last := int32(-1)
		channels := b.segments[r.low].channel
		for i, v := range r.values[:min(len(channels), r.bins)] {
			switch c := channels[i]; {
			case c < 0 || math.IsNaN(v):
			case c == last:
				levels[len(levels)-1] = max(levels[len(levels)-1], v)
			default:
				levels, last = append(levels, v), c
			}
		}
	}
	return levels
}

// noiseFloor finds the lowest marked peak in the density of sorted levels, in dB.
// The spread comes from the levels below it, which no signal disturbs.
func noiseFloor(levels []float64) (floor, spread float64) {
	const reach = 1.5 // dB either side; wide enough for levels in whole dB
	around := func(v float64) []float64 {
		return levels[sort.SearchFloat64s(levels, v-reach):sort.SearchFloat64s(levels,
			math.Nextafter(v+reach, math.Inf(1)))]
	}
	var candidates []float64
	tallest := 0
	for i := range 1000 {
		v := levels[i*len(levels)/1000]
		candidates, tallest = append(candidates, v), max(tallest, len(around(v)))
	}
	// Climb until the density has fallen well below a peak that is not just a ripple.
	var peak []float64
	for _, v := range slices.Compact(candidates) {
		here := around(v)
		if len(peak) > max(tallest/20, 10) && (2*len(here) < len(peak) || v > peak[len(peak)-1]+6) {
			break
		}
		if len(here) > len(peak) {
			peak = here
		}
	}
	floor = peak[len(peak)/2]
	below := levels[:sort.SearchFloat64s(levels, math.Nextafter(floor, math.Inf(1)))]
	return floor, (floor - below[len(below)/2]) / 0.6745
}
