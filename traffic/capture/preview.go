package capture

import "math"

// The preview has the first samples of each bin, as far as its budget of levels goes.
const previewSamples, previewLevels = 400, 1 << 22

func (b *builder) preview(to *bin, sample int64, level float64) {
	for ; int64(len(to.first)) <= sample && b.previewed < previewLevels; b.previewed++ {
		to.first = append(to.first, float32(math.NaN()))
	}
	if sample < int64(len(to.first)) && !(float64(to.first[sample]) > level) {
		to.first[sample] = float32(level)
	}
}

// previewChannel gives the next channel the highest level of its bins, or the lowest if those are the busy ones.
func (b *builder) previewChannel(bins ...*bin) {
	var levels []float32
	for _, bin := range bins {
		for i, v := range bin.first {
			if i == len(levels) {
				levels = append(levels, v)
			} else if old := levels[i]; math.IsNaN(float64(old)) || !math.IsNaN(float64(v)) && v > old != b.below {
				levels[i] = v
			}
		}
	}
	b.Internal.Levels = append(b.Internal.Levels, levels)
}

// previewHistogram takes the sorted levels from which the threshold comes.
func (b *builder) previewHistogram(sorted []float64) {
	const kept = 20_000
	for i := 0; i < len(sorted); i += 1 + len(sorted)/kept {
		b.Internal.Sorted = append(b.Internal.Sorted, sorted[i])
	}
}
