package campaign

import (
	"context"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/internal/boundary"
)

// Trace shows that many slots of the campaign's one point to see, after the warm-up. With pusOnly it shows
// sensing rounds, and only the PUs are set. It is for the program, whose trace command prints them.
func (c *Campaign) Trace(ctx context.Context, slots int64, pusOnly bool, see func([]boundary.Use) error) error {
	p, err := c.resolve(c.tasks[0].index, nil)
	if err != nil {
		return err
	}
	for _, w := range p.Warnings() {
		c.options.Note(w.Text)
	}
	return estimate.Trace(ctx, p, slots, pusOnly, see)
}
