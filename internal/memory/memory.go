// Package memory says how much the heap of this process may hold.
package memory

import (
	"fmt"
	"math"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// A Limit is a number of bytes, and what sets it.
type Limit struct {
	Bytes  float64
	Source string
}

func (l Limit) String() string { return Size(l.Bytes) + " (" + l.Source + ")" }

// Size writes bytes for a message.
func Size(bytes float64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", bytes/1e9)
}

// Available is the tightest limit on this process, as it was when first asked.
var Available = sync.OnceValue(func() Limit {
	least := Limit{math.MaxInt64, "no known limit"}
	take := func(source string, read func() (uint64, error)) {
		if bytes, err := read(); err == nil && bytes > 0 && float64(bytes) < least.Bytes {
			least = Limit{float64(bytes), source}
		}
	}
	take("the machine's memory", memlimit.FromSystem)
	take("the limit of this job or container", memlimit.FromCgroup)
	take("what ulimit leaves", fromRlimit)
	return least
})
