// Package preview carries a capture's first levels to the command that draws them.
package preview

// A Preview is enough of a capture's levels to draw how it was read.
type Preview struct {
	Levels [][]float32 // by channel, of its first samples; NaN if unknown
	Sorted []float64   // an even selection of the levels that the threshold was set by
	Linear bool        // they are powers, and not dB
}
