// Package pad keeps the hot data of different goroutines on different cache lines.
package pad

// Line is a struct field that separates its neighbours.
type Line [64]byte

// Make is make([]T, n) with spare room behind it. Without that, the allocator
// packs the one-word sets of several replicas into one line, and two workers
// run slower than one.
func Make[T any](n int) []T { return make([]T, n, n+32)[:n:n] }
