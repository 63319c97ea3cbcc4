package command

import (
	"context"
	"os"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

// parent is the process that runs this one as its helper, if one has said so. It then gets progress as lines,
// and its end is an interruption.
func parent() (pid int, ok bool) {
	pid, err := strconv.Atoi(os.Getenv("OSASIM_PARENT"))
	return pid, err == nil && pid > 0
}

// awaitEnd returns when the parent has ended.
func awaitEnd(ctx context.Context, pid int) {
	if runtime.GOOS == "windows" { // There a process keeps its parent's number, and can wait for any other.
		if p, err := os.FindProcess(pid); err == nil {
			_, _ = p.Wait() // It has ended, whatever its status.
		}
		return
	}
	p, _ := os.FindProcess(pid) // This cannot fail on Unix.
	// A parent that nobody has waited for still answers signals, but has lost its children.
	for first := os.Getppid(); ctx.Err() == nil && os.Getppid() == first && p.Signal(syscall.Signal(0)) == nil; {
		time.Sleep(100 * time.Millisecond)
	}
}
