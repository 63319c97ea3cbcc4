// Package memo keeps what is costly to make and shared by many points.
package memo

import (
	"cmp"
	"sync"
)

// A Cache remembers recent results of a pure function. Goroutines that ask for the
// same key wait for one computation. The zero value is ready to use.
type Cache[K comparable, V any] struct {
	Size int // the most results that it keeps, if not the usual

	mu      sync.Mutex
	results map[K]func() (V, error)
}

const size = 4096

// Get returns the result for a key, and computes it if need be.
func (c *Cache[K, V]) Get(key K, compute func() (V, error)) (V, error) {
	c.mu.Lock()
	result, ok := c.results[key]
	if !ok {
		if c.results == nil || len(c.results) >= cmp.Or(c.Size, size) {
			c.results = map[K]func() (V, error){}
		}
		result = sync.OnceValues(compute)
		c.results[key] = result
	}
	c.mu.Unlock()
	return result()
}
