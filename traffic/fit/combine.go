package fit

import (
	"cmp"
	"slices"
)

// Combine ranks the families over several channels, each fitted on its own, by the
// sum of their AICs. Pooling the periods would mistake channels of different means
// for a heavy tail. The other fields of each fit are those of the first channel.
func Combine(channels [][]Fit) []Fit {
	var combined []Fit
families:
	for _, f := range channels[0] {
		for _, other := range channels[1:] {
			i := slices.IndexFunc(other, func(g Fit) bool { return g.Spec.Family == f.Spec.Family })
			if i < 0 {
				continue families
			}
			f.AIC += other[i].AIC
		}
		combined = append(combined, f)
	}
	slices.SortStableFunc(combined, func(a, b Fit) int { return cmp.Compare(a.AIC, b.AIC) })
	return combined
}
