package capture

import (
	"errors"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/units"
)

// setThreshold takes the given threshold, or finds one from the first levels. Those are
// of single bins, so it does not depend on how bins are joined.
func (b *builder) setThreshold() error {
	var levels []float64
	for _, l := range b.early {
		if !math.IsNaN(l.value) {
			levels = append(levels, l.value)
		}
	}
	given := b.options.Threshold
	if given != nil {
		b.Threshold = *given
	}
	if len(levels) == 0 {
		if given != nil {
			return nil
		}
		return errors.New("every value at the start of the file is unknown, so there is no noise floor; " +
			"give a threshold")
	}
	slices.Sort(levels)
	b.previewHistogram(levels)
	lowest, highest := levels[0], levels[len(levels)-1]
	b.Reading.Binary = !slices.ContainsFunc(levels, func(v float64) bool { return v != 0 && v != 1 })
	if b.Reading.Binary {
		if given == nil {
			b.Threshold = 0.5
		} else if *given < 0 || *given >= 1 {
			b.warn("the values are 0 and 1, which a threshold of %g does not tell apart; leave it out", *given)
		}
		b.strict = given == nil
		return nil
	}
	// Levels never sit at exactly 0, and shares of time often do.
	if b.percent || lowest == 0 && highest <= 100 && levels[len(levels)/50] == 0 {
		if given == nil {
			return errors.New("the values look like percentages or shares of busy time, and not levels in dB, so the " +
				"periods within a sample are lost; to call a sample busy above some share, give it as --threshold")
		}
		b.warn("the values look like shares of busy time, so the periods are those of busy spells, and not of " +
			"single transmissions; record levels for those")
		return nil
	}
	s := levelScale{
		linear: lowest >= 0 && (highest < 1 || highest > 1000 || lowest > 0 && highest > 1000*lowest), below: b.below,
	}
	levels, b.Internal.Linear = s.convert(levels), s.linear
	floor, spread := noiseFloor(levels)
	if given == nil {
		// What is printed must be what is used, so that the user can give it back.
		b.Threshold = units.Round(s.from(between(levels, floor, spread)), 4)
		b.note("estimated a threshold of %g, which is %.1f dB from the noise floor of %.4g; "+
			"give one if you know better",
			b.Threshold, s.to(b.Threshold)-floor, s.from(floor))
		b.doubtThreshold(levels, s)
	}
	b.Marginal = float64(len(within(levels, s.to(b.Threshold), max(spread/2, 0.25)))) / float64(len(levels))
	return nil
}

// doubtThreshold warns where the levels do not show the two states that an estimate needs.
func (b *builder) doubtThreshold(levels []float64, s levelScale) {
	const strong = -45 // dB; few receivers have a floor above this, unless their scale is arbitrary
	floor, beyond := s.from(levels[len(levels)/2]), levels[len(levels)-1-len(levels)/50] > s.to(b.Threshold)
	switch {
	case !beyond && floor > strong && !s.linear:
		b.warn("under 2%% of the levels are beyond the estimated threshold. The band may be quiet, or so full that no "+
			"noise floor "+
			"was seen; give --threshold %g for the first, and a lower one for the second", b.Threshold)
	case !b.knownLevels && len(b.bins) <= 4 && floor > strong && !hasTwoStates(levels):
		b.warn("the values show no quiet and busy state, so they may be percentages, counts or another sensor's. " +
			"If they are levels, give --threshold")
	}
}

// A levelScale turns values into dB that rise with the signal. Positive values that span
// orders of magnitude, or are all small, are linear power.
type levelScale struct{ linear, below bool }

func (s levelScale) to(v float64) float64 {
	if s.linear {
		v = 10 * math.Log10(max(v, 1e-300))
	}
	if s.below {
		return -v
	}
	return v
}

func (s levelScale) from(level float64) float64 {
	if s.below {
		level = -level
	}
	if s.linear {
		return math.Pow(10, level/10)
	}
	return level
}

// convert keeps sorted values sorted.
func (s levelScale) convert(values []float64) []float64 {
	if s.linear {
		values = values[sort.SearchFloat64s(values, math.SmallestNonzeroFloat64):]
	}
	for i, v := range values {
		values[i] = s.to(v)
	}
	if s.below {
		slices.Reverse(values)
	}
	return values
}

func within(levels []float64, centre, reach float64) []float64 {
	return levels[sort.SearchFloat64s(levels, centre-reach):sort.SearchFloat64s(levels,
		math.Nextafter(centre+reach, math.Inf(1)))]
}

// between returns the level at the bottom of the valley between noise and signal, if that comes
// before a safe margin above the noise. Four deviations keep noise from cutting idle periods short.
// The cap is for unaveraged spectra, whose noise has a long tail downward and a short one upward.
func between(levels []float64, floor, spread float64) float64 {
	margin, reach := min(max(4*spread, 3), 12), max(spread/2, 0.5)
	// A window holds a whole number of the steps in which levels are given, or the density would ripple.
	next := sort.SearchFloat64s(levels, math.Nextafter(floor, math.Inf(1)))
	if next < len(levels) && levels[next]-floor <= 1 {
		half := (levels[next] - floor) / 2
		reach = half * math.Ceil(reach/half)
	}
	density := func(v float64) float64 {
		return float64(sort.SearchFloat64s(levels, v+reach) - sort.SearchFloat64s(levels, v-reach))
	}
	const steps = 60
	at := func(step int) float64 { return floor + margin*float64(step)/steps }
	first, last := 0, 0 // of the steps with the least density
	for step := 1; step <= 3*steps/2; step++ {
		switch here, least := density(at(step)), density(at(first)); {
		case here < least:
			first, last = step, step
		case here == least:
			last = step
		case here > 1.3*least+4*math.Sqrt(here) && at(first) > floor+max(1.5*spread, 2):
			return (at(first) + at(last)) / 2 // The signal's peak rises here.
		}
	}
	// With the signal far above, a wider margin costs nothing.
	beyond := len(levels) - sort.SearchFloat64s(levels, at(3*steps/2))
	if density(at(3*steps/2)) < density(at(steps))/2 && beyond > len(levels)/200 {
		return at(5 * steps / 4)
	}
	return floor + margin
}

// noiseFloor finds the lowest marked peak in the density of sorted levels, in dB.
// The spread comes from the levels below it, which no signal disturbs.
func noiseFloor(levels []float64) (floor, spread float64) {
	const reach = 1.5 // dB either side; wide enough for levels in whole dB
	around := func(v float64) []float64 { return within(levels, v, reach) }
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

// hasTwoStates reports whether sorted values gather in a low and a high group. The best split explains
// 64% of the variance of a normal law and 75% of a uniform one, so more than that shows two groups.
func hasTwoStates(sorted []float64) bool {
	n, sum, below := float64(len(sorted)), floats.Sum(sorted), 0.0
	variance := stat.PopVariance(sorted, nil)
	for i, v := range sorted[:len(sorted)-1] {
		below += v
		k := float64(i + 1)
		gap := (sum-below)/(n-k) - below/k
		if k*(n-k)/(n*n)*gap*gap > 0.83*variance {
			return true
		}
	}
	return false
}
