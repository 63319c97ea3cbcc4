package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/steer"
	"github.com/osasim/osasim/internal/memory"
	"github.com/osasim/osasim/internal/program"
)

// mostSteered bounds the nodes and channels of all replicas, which are all in memory at once.
const mostSteered = 1 << 22

func (c *Campaign) step(in io.Reader, out io.Writer, replicas int, pus bool) error {
	p, err := c.resolve(c.tasks[0].index, nil)
	if err != nil {
		return err
	}
	switch most := min(mostSteered/(p.Nodes+p.Channels), 1<<16); {
	case !p.Traits.Agents:
		return fmt.Errorf("%w: it needs nodes that choose their own channels; give --set model=decentralized", program.ErrFrame)
	case replicas < 1 || replicas > most:
		return fmt.Errorf("%w: --replicas is %d; give 1 to %d", program.ErrFrame, replicas, most)
	}
	for _, w := range withoutIgnored(p.Warnings(), "mac.index", "mac.feedback") { // The agent and its rivals use these.
		c.options.Note(w.Text)
	}
	// The collector lets the heap grow to twice what is in use.
	if need, room := 2*float64(replicas)*steer.Bytes(p), cmp.Or(c.options.Memory, memory.Available().Bytes); need > room {
		return fmt.Errorf("%w: %d replicas need up to %.0f MB, and there are %.0f; give fewer",
			program.ErrFrame, replicas, need/1e6, room/1e6)
	}
	vary := func(settings []string) (*point.Point, error) { return c.resolveWith(c.tasks[0].index, settings) }
	s, err := steer.New(p, vary, replicas, pus)
	if err == nil {
		err = s.Serve(in, out)
	}
	if _, bad := errors.AsType[steer.FrameError](err); bad {
		return fmt.Errorf("%w: %w", program.ErrFrame, err)
	}
	return err
}
