package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/cli/internal/command/seal"
	"github.com/osasim/osasim/cli/internal/command/tracing"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/scenarios"
)

type traceFlags struct {
	scenario   scenarioFlags
	slots      string
	format     format
	plot       string
	pus, force bool
}

// More than this cannot be told apart in a figure.
const mostDrawnSlots, mostDrawnChannels = 5000, 256

func (a *app) traceCommand() *cobra.Command {
	var f traceFlags
	cmd := &cobra.Command{
		Use:   "trace SCENARIO",
		Short: "Show the slots of one point, as CSV or as a timeline",
		Example: "  osasim trace small --set pu.mean_busy=20 --plot slots.svg\n" +
			"  osasim trace mine.yaml --pus --slots 1e6 > pus.csv",
		Args: needs(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error { return a.trace(cmd.Context(), args[0], &f) },
	}
	f.scenario.register(cmd)
	cmd.Flags().StringVar(&f.slots, "slots", "300", "show `N` slots, after the warm-up")
	cmd.Flags().StringVar(&f.plot, "plot", "", "also draw a timeline in `FILE`, which ends in .svg, .pdf or .png")
	cmd.Flags().BoolVar(&f.pus, "pus", false, "print only the PUs, as a table that fit reads")
	f.format.register(cmd, formatCSV)
	cmd.Flags().Lookup("format").Usage = "only csv"
	registerForce(cmd, &f.force)
	cmd.MarkFlagsMutuallyExclusive("plot", "pus")
	return cmd
}

func (f *traceFlags) check(s *scenarios.Scenario) (slots int64, p *scenarios.Point, err error) {
	if f.format != formatCSV {
		return 0, nil, errors.New("a trace is CSV; for a picture, give --plot")
	}
	n, err := units.In(units.None, f.slots)
	if err != nil || n < 1 || n > 1e15 || n != math.Floor(n) {
		return 0, nil, fmt.Errorf("--slots: %q is not a count; give a whole number from 1", f.slots)
	} else if s.Len() > 1 {
		return 0, nil, fmt.Errorf("trace shows one point, and %s has %d; fix its swept keys with --set", s.Name,
			s.Len())
	}
	if p, err = s.Point(0); err != nil || f.plot == "" {
		return int64(n), p, err
	}
	if n > mostDrawnSlots || p.Channels > mostDrawnChannels {
		return 0, nil, fmt.Errorf("--plot: a timeline holds %d slots and %d channels; show fewer", mostDrawnSlots,
			mostDrawnChannels)
	} else if err = checkImageName(f.plot); err == nil && !f.force {
		err = seal.Check(f.plot)
	}
	return int64(n), p, err
}

func (a *app) trace(ctx context.Context, name string, f *traceFlags) error {
	s, err := a.load(name, &f.scenario)
	if err != nil {
		return err
	}
	slots, p, err := f.check(s)
	if err != nil {
		return badInput(err)
	}
	c, err := campaign.New(ctx, s, campaign.Options{Note: a.note})
	if err != nil {
		return badInput(err)
	}
	out := tracing.NewPrinter(a.stdout)
	switch {
	case f.plot != "":
		err = f.drawAndPrint(ctx, c, slots, out)
	case f.pus:
		apart := p.Slot * float64(p.Interval())
		err = c.Trace(ctx, slots, true, func(uses []boundary.Use) error { return out.PUs(uses, apart) })
	default:
		err = c.Trace(ctx, slots, false, out.Slot)
	}
	return cmp.Or(err, out.Flush())
}

// drawAndPrint draws first, since a reader such as head may end the program while it prints.
func (f *traceFlags) drawAndPrint(ctx context.Context, c *campaign.Campaign, slots int64, out *tracing.Printer) error {
	var timeline chart.Timeline
	err := c.Trace(ctx, slots, false, func(uses []boundary.Use) error {
		timeline = append(timeline, slices.Clone(uses))
		return nil
	})
	if err != nil {
		return err
	}
	image, err := timeline.Render(chartFormat(f.plot))
	if err == nil {
		err = seal.Write(f.plot, image)
	}
	for i := 0; err == nil && i < len(timeline); i++ {
		err = out.Slot(timeline[i])
	}
	return err
}
