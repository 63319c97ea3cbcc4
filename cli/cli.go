// Package cli gives a program of your own the whole command line of osasim. Register your
// protocols, policies and agents, and then call [Main].
package cli

import (
	"context"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/osasim/osasim/cli/internal/command"
	"github.com/osasim/osasim/internal/memory"
)

// Main carries out the command in os.Args, and exits with its status.
func Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // A second signal ends the program at once.
	// A closed pipe is then an error of the write, and leaves time to save.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(0.75 * memory.Available().Bytes))
	}
	status := Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// Run carries out a command line, without the program's name, and returns its exit status. The end of ctx interrupts it.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	return command.Run(ctx, args, stdin, stdout, stderr)
}
