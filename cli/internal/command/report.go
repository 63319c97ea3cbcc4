package command

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/cli/internal/command/paper"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results/report"
)

func (a *app) reportCommand() *cobra.Command {
	var o report.Options
	var out, width, fontSize string
	var logX, logY, asMap bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Draw a stored campaign: an HTML page, and figures for print",
		Example: "  osasim report night\n  osasim report night --y drop_probability --panels mac.control\n" +
			"  osasim report night --x quiet_time --y false_alarm --log-y",
		Args: needs(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("log-x") {
				o.LogX = &logX
			}
			if cmd.Flags().Changed("log-y") {
				o.LogY = &logY
			}
			if cmd.Flags().Changed("map") {
				o.Map = &asMap
			}
			o.X = strings.ToLower(o.X)
			for i, name := range o.Y {
				o.Y[i] = strings.ToLower(name)
			}
			var err error
			if o.Width, err = units.FigureWidth(width); width != "" && err != nil {
				return badInput(fmt.Errorf("--width: %q %w", width, err))
			}
			if o.FontSize, err = units.FontSize(fontSize); fontSize != "" && err != nil {
				return badInput(fmt.Errorf("--font-size: %q %w", fontSize, err))
			}
			path, _, err := writeReport(cmd.Context(), args[0], out, o)
			if err == nil {
				_, err = fmt.Fprintln(a.stdout, path)
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&out, "out", "o", "", "write into this `FOLDER` (default DIR/report)")
	flags.StringVar(&o.X, "x", "", "the swept key or the metric on the x axis")
	flags.StringSliceVar(&o.Y, "y", nil, "the metrics to draw, one figure each")
	flags.StringSliceVar(&o.Series, "series", nil, "the keys that make the curves of a panel")
	flags.StringSliceVar(&o.Panels, "panels", nil, "the keys that make the panels")
	flags.BoolVar(&logX, "log-x", false, "use a log scale for x")
	flags.BoolVar(&logY, "log-y", false, "use a log scale for y")
	flags.StringVar(&o.XLabel, "x-label", "", "the `TEXT` on the x axis")
	flags.StringVar(&o.YLabel, "y-label", "", "the `TEXT` on the y axis")
	flags.StringVar(&width, "width", "", "the `LENGTH` of the figures, such as 89mm (default 3.5in, an IEEE column)")
	flags.StringVar(&fontSize, "font-size", "", "the `SIZE` of the labels (default 9pt)")
	flags.BoolVar(&o.All, "all", false, "also draw the points of earlier commands, such as a coarser sweep")
	flags.BoolVar(&asMap, "map", false, "draw two keys as colour and contours (default: if both have many values)")
	registerFinest(cmd, &o.Finest)
	registerForce(cmd, &o.Force)
	completeWith(cmd, "y", metricWords()...)
	return cmd
}

// writeReport also tests the paper's statements, if the folder holds its figures.
func writeReport(
	ctx context.Context, dir, out string, o report.Options,
) (path string, tested []report.Statement, err error) {
	if o.Statements, err = paper.Statements(dir); err != nil {
		return "", nil, err
	}
	if o.Statements != nil {
		o.Title = "Park, Pawełczak and Čabrić (arXiv 0910.4704), recomputed"
	}
	path, err = report.Write(ctx, dir, cmp.Or(out, filepath.Join(dir, "report")), o)
	return path, o.Statements, err
}
