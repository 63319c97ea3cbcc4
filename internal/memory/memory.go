// Package memory says how much the heap of this process may hold.
package memory

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strconv"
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
	take("what Slurm gives this job", fromSlurm)
	take("what ulimit leaves", fromRlimit)
	return least
})

// fromSlurm is 0 outside a job. Many clusters set no cgroup, and kill a job that they see to use more.
func fromSlurm() (uint64, error) {
	number := func(name string) uint64 {
		n, _ := strconv.ParseUint(os.Getenv(name), 10, 40) // What is no number sets no limit.
		return n
	}
	cpus := cmp.Or(number("SLURM_CPUS_ON_NODE"), number("SLURM_CPUS_PER_TASK"), 1)
	return cmp.Or(number("SLURM_MEM_PER_NODE"), cpus*number("SLURM_MEM_PER_CPU")) << 20, nil
}
