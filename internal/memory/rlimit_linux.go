package memory

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// fromRlimit takes off what the runtime has already mapped, which is over a gigabyte of addresses.
func fromRlimit() (uint64, error) {
	text, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, err
	}
	var mapped, data, other uint64
	if _, err := fmt.Sscan(string(text), &mapped, &other, &other, &other, &other, &data); err != nil {
		return 0, err
	}
	least := uint64(math.MaxUint64)
	for resource, pages := range map[int]uint64{syscall.RLIMIT_AS: mapped, syscall.RLIMIT_DATA: data} {
		var limit syscall.Rlimit
		if err := syscall.Getrlimit(resource, &limit); err != nil {
			return 0, err
		}
		least = min(least, limit.Cur-min(limit.Cur-1, pages*uint64(os.Getpagesize())))
	}
	return least, nil
}
