// Package command is the command line: a file for each command, over package campaign.
package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results/report"
)

const (
	exitFailed      = 1
	exitBadInput    = 2
	exitDisagrees   = 3
	exitInterrupted = 130
	exitPipeClosed  = 141 // as a shell reports SIGPIPE
)

// An exitError carries the exit status for an error.
type exitError struct {
	error
	status int
}

func (e exitError) Unwrap() error { return e.error }

func badInput(err error) error { return exitError{err, exitBadInput} }

// An app is one invocation.
type app struct {
	submission *slurmFlags // if set, a campaign goes to Slurm
	args       []string
	stdin      io.Reader
	stdout     io.Writer
	stderr     *console
	quiet      bool
	began      time.Time

	storing   atomic.Bool                       // a campaign has a folder to save its state in
	started   atomic.Bool                       // the command line has been parsed
	interrupt atomic.Pointer[string]            // what to say if interrupted
	campaign  atomic.Pointer[campaign.Campaign] // that is running, for the designs that it has found by then
}

// A console lets several goroutines write lines, and keeps them clear of the progress bar.
type console struct {
	sync.Mutex
	io.Writer
	clearBar func()
}

// hideBar takes the bar away until it is next drawn. The caller holds the lock.
func (c *console) hideBar() {
	if c.clearBar != nil {
		c.clearBar()
	}
}

func (c *console) printf(format string, args ...any) {
	c.Lock()
	defer c.Unlock()
	c.hideBar()
	fmt.Fprintf(c.Writer, format+"\n", args...)
}

func (a *app) note(text string) {
	if !a.quiet {
		a.stderr.printf("note: %s", text)
	}
}

// command is the command line, as a shell would take it. For a Slurm task it is the one that submitted the task.
func (a *app) command() string {
	return cmp.Or(os.Getenv(submittedAs), "osasim "+textio.ShellWords(a.args...))
}

// Run carries out a command line, and returns the exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	args, err := expanded(args)
	if err != nil {
		fmt.Fprintln(stderr, "osasim:", err)
		return exitBadInput
	}
	a := &app{args: args, stdin: stdin, stdout: stdout, stderr: &console{Writer: stderr}, began: time.Now()}
	a.interrupt.Store(new(""))
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if pid, ok := parent(); ok {
		go func() {
			awaitEnd(ctx, pid)
			cancel()
		}()
	}
	finished := make(chan error, 1)
	go func() { finished <- a.root().ExecuteContext(ctx) }()
	err = a.await(ctx, finished)
	if err == nil {
		return 0
	}
	if errors.Is(err, syscall.EPIPE) { // The reader has had enough, as head does.
		return exitPipeClosed
	}
	if ctx.Err() != nil {
		if !errors.Is(err, context.Canceled) && !errors.Is(err, context.Cause(ctx)) {
			a.stderr.printf("osasim: %v", err)
		}
		if c := a.campaign.Load(); c != nil {
			for _, design := range c.Internal.Outlook().Leaders {
				a.stderr.printf("The best design so far, not yet confirmed on fresh draws: %s", design)
			}
			for _, indices := range c.Internal.Outlook().Indices {
				a.stderr.printf("The total indices so far, of %s", indices)
			}
		}
		a.stderr.printf("osasim: interrupted%s", *a.interrupt.Load())
		return exitInterrupted
	}
	a.stderr.printf("osasim: %v", err)
	_, refused := errors.AsType[*store.RefusedError](err)
	if e, ok := errors.AsType[exitError](err); ok {
		return e.status
	} else if refused || errors.Is(err, report.ErrLayout) || !a.started.Load() {
		return exitBadInput
	}
	return exitFailed
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "osasim",
		Short: "Simulate opportunistic spectrum access, beside its analytical model",
		Example: "  osasim run large\n  osasim run large --set mac.control=hcc --sweep pu.activity=0:0.9:0.1\n" +
			"  osasim scenarios small > mine.yaml",
		Version: fmt.Sprintf("%s (engine %d, store format %d)", version.Program, version.Engine, store.Format),

		SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := cmp.Or(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			a.started.Store(err == nil)
			return err
		},
	}
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false,
		"print no progress and no notes; warnings and errors still show")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(
		a.runCommand(),
		a.solveCommand(),
		a.validateCommand(),
		a.compareCommand(),
		a.optimizeCommand(),
		a.sensitivityCommand(),
		a.traceCommand(),
		a.stepCommand(),
		a.fitCommand(),
		a.paperCommand(),
		a.statusCommand(),
		a.exportCommand(),
		a.reportCommand(),
		a.slurmCommand(),
		a.scenariosCommand(),
	)
	root.SetArgs(append([]string{}, a.args...)) // Given nil, cobra would read os.Args.
	root.SetOut(a.stdout)
	root.SetErr(a.stderr.Writer)
	fitHelp(root, a.stdout)
	return root
}

// needs checks the number of arguments, and names them if it is wrong.
func needs(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if check(cmd, args) != nil {
			return fmt.Errorf("wrong number of arguments (%d); usage: %s", len(args), cmd.UseLine())
		}
		return nil
	}
}

// collectAt sets how much the heap may grow between collections, in percent, unless the user has.
func collectAt(percent int) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}
