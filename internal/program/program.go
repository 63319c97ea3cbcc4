// Package program holds what a campaign offers to the command line alone.
package program

import (
	"errors"
	"io"

	"github.com/osasim/osasim/internal/remark"
)

// Campaign is the part of a campaign that only the program needs.
type Campaign struct {
	// Step lets whoever writes to in choose the channels in replicas of the campaign's one point, until in ends.
	// With pus, the replies reveal the true PUs.
	Step func(in io.Reader, out io.Writer, replicas int, pus bool) error
	// Outlook may be called while the campaign runs, and after it.
	Outlook func() Outlook
}

// ErrFrame is wrapped by the error for a request that Step cannot follow.
var ErrFrame = errors.New("step")

// An Outlook is what is known of a campaign that has not finished.
type Outlook struct {
	// Timed says that the pace so far is a fair guide to the time left.
	Timed bool
	// Leaders describes the best design so far of each search that is under way, or was interrupted.
	Leaders []string
	// Indices does the same for each question of sensitivity.
	Indices []string
}

// Options are those of a campaign that only the program needs.
type Options struct {
	// Expected, if set, says which kinds of remark on a scenario's points are not worth a note.
	Expected func(remark.Kind) bool
}
