package campaign

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/osasim/osasim/campaign/internal/steer"
)

// ErrFrame is wrapped by the error for a request that [Campaign.Step] cannot follow.
var ErrFrame = errors.New("step")

// mostSteered bounds the nodes and channels of all replicas, which are all in memory at once.
const mostSteered = 1 << 22

// Step lets whoever writes to in choose the channels in replicas of the campaign's one point, until in ends.
// With pus, the replies reveal the true PUs. It is for the program's step command.
func (c *Campaign) Step(in io.Reader, out io.Writer, replicas int, pus bool) error {
	p, err := c.resolve(c.tasks[0].index, nil)
	if err != nil {
		return err
	}
	switch most := min(mostSteered/(p.Nodes+p.Channels), 1<<16); {
	case !p.Decentralized():
		return fmt.Errorf("%w: it needs nodes that choose their own channels; give --set model=decentralized", ErrFrame)
	case replicas < 1 || replicas > most:
		return fmt.Errorf("%w: --replicas is %d; give 1 to %d", ErrFrame, replicas, most)
	}
	for _, w := range p.Warnings() {
		if !strings.HasPrefix(w, "mac.index") && !strings.HasPrefix(w, "mac.feedback") { // The agent and its rivals use these.
			c.options.Note(w)
		}
	}
	s, err := steer.New(p, replicas, pus)
	if err == nil {
		err = s.Serve(in, out)
	}
	if _, bad := errors.AsType[steer.FrameError](err); bad {
		return fmt.Errorf("%w: %w", ErrFrame, err)
	}
	return err
}
