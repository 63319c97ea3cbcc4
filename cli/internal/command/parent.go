package command

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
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

// expanded replaces a lone @FILE by the words of its JSON list, which may be too many for a command line.
func expanded(args []string) (words []string, err error) {
	if len(args) != 1 || !strings.HasPrefix(args[0], "@") {
		return args, nil
	}
	text, err := os.ReadFile(args[0][1:])
	if err == nil && json.Unmarshal(text, &words) != nil {
		err = fmt.Errorf("%s is not a JSON list of texts", args[0][1:])
	}
	return words, err
}
