package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/cli/internal/command/fitting"
	"github.com/osasim/osasim/cli/internal/command/seal"
	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/traffic/capture"
)

type fitFlags struct {
	force                       bool
	format                      format
	threshold, band, sampleTime string
	channels, workers           int
	out, plot                   string
	layout, busy, header        string
	columns, timeColumn         string
	minPeriod                   int
	traffic                     string
}

var layouts = []string{"auto", "table", "long", "transposed", "frames", "events"}

func (a *app) fitCommand() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit CAPTURE",
		Short: "Find PU statistics and the best laws in a measurement",
		Long: "Find PU statistics and the best laws in a measurement.\n\n" +
			"CAPTURE is the output of rtl_power, rx_power, soapy_power, hackrf_sweep, rtl_power_fftw\n" +
			"or RF Explorer, or a text table or NumPy array of levels, 0/1 values or events. It may be\n" +
			"gzipped. The output begins with how it was read: check that.",
		Example: "  osasim fit scan.csv --band 2400MHz:2480MHz --channels 16 --out mine.yaml\n  osasim run mine.yaml",
		Args:    needs(cobra.ExactArgs(1)),
		RunE:    func(cmd *cobra.Command, args []string) error { return a.fit(cmd.Context(), args[0], &f) },
	}
	f.format.register(cmd, formatTable)
	registerForce(cmd, &f.force)
	registerWorkers(cmd, &f.workers)
	flags := cmd.Flags()
	flags.StringVar(&f.threshold, "threshold", "",
		"a value above this `LEVEL` is busy (default: estimated from the noise floor)")
	flags.StringVar(&f.band, "band", "", "use only the bins in `LOW:HIGH`, such as 88MHz:108MHz")
	flags.IntVar(&f.channels, "channels", 0,
		"join the bins into `N` channels of equal width (default: each bin is a channel)")
	flags.StringVar(&f.sampleTime, "sample-time", "",
		"the `TIME` between samples (default: from the timestamps, or else one slot)")
	flags.StringVar(&f.layout, "layout", "auto", "auto, table, long, transposed, frames or events")
	flags.StringVar(&f.busy, "busy", "above", "whether values above or below the threshold are busy")
	flags.StringVar(&f.columns, "columns", "", "the columns of levels, as a `LIST` of names, numbers from 1 or ranges")
	flags.StringVar(&f.timeColumn, "time-column", "", "the `NAME` or number of the column of times")
	flags.StringVar(&f.header, "header", "auto", "whether a first row of numbers names the columns: auto, yes or no")
	flags.IntVar(&f.minPeriod, "min-period", 1, "take a run of fewer than `N` samples for a detector error")
	flags.StringVar(&f.traffic, "traffic", "auto", "what to write: laws, regimes, or auto for the simplest that is faithful")
	completeWith(cmd, "traffic", "auto", "laws", "regimes")
	completeWith(cmd, "layout", layouts...)
	completeWith(cmd, "header", "auto", "yes", "no")
	completeWith(cmd, "busy", "above", "below")
	flags.StringVarP(&f.out, "out", "o", "",
		"write a scenario with the fitted traffic to `FILE`, and the plot beside it")
	flags.StringVar(&f.plot, "plot", "", "draw what was read, and the laws, in `FILE`: .svg, .pdf or .png")
	return cmd
}

func (f *fitFlags) parse() (o capture.Options, err error) {
	fail := func(flag, text string, err error) (capture.Options, error) {
		return o, fmt.Errorf("--%s: %q %w", flag, text, err)
	}
	layout, busy := strings.ToLower(f.layout), strings.ToLower(f.busy)
	switch {
	case !slices.Contains(layouts, layout):
		return fail("layout", f.layout, errors.New("is not known; choose from "+strings.Join(layouts, ", ")))
	case busy != "above" && busy != "below":
		return fail("busy", f.busy, errors.New("is not known; choose above or below"))
	case !slices.Contains([]fitting.Traffic{fitting.AnyTraffic, fitting.Laws, fitting.Regimes}, f.wanted()):
		return fail("traffic", f.traffic, errors.New("is not known; choose auto, laws or regimes"))
	case f.minPeriod < 1:
		return o, errors.New("--min-period: give 1 sample or more")
	case layout != "auto":
		o.Layout = capture.Layout(layout)
	}
	switch header := capture.Header(strings.ToLower(f.header)); header {
	case capture.HasHeader, capture.NoHeader:
		o.Header = header
	case "auto":
	default:
		return fail("header", f.header, errors.New("is not known; choose auto, yes or no"))
	}
	o.BusyBelow, o.Columns, o.TimeColumn, o.MinPeriod = busy == "below", f.columns, f.timeColumn, f.minPeriod
	o.Channels = f.channels
	if f.threshold != "" {
		o.Threshold = new(0.0)
		if *o.Threshold, err = units.In(units.Decibel, f.threshold); err != nil {
			return fail("threshold", f.threshold, err)
		}
	}
	if f.band != "" {
		if o.Band[0], o.Band[1], err = units.Band(f.band); err != nil {
			return fail("band", f.band, err)
		}
	}
	if f.sampleTime != "" {
		if o.SampleTime, err = units.In(units.Time, f.sampleTime); err != nil {
			return fail("sample-time", f.sampleTime, err)
		} else if o.SampleTime < 1e-3 || o.SampleTime > 1e12 {
			return o, fmt.Errorf("--sample-time: %q is out of range; give a positive time, such as 1ms",
				f.sampleTime)
		}
	}
	if err := checkImageName(f.plot); f.plot != "" && err != nil {
		return o, err
	}
	if f.out != "" {
		f.plot = cmp.Or(f.plot, strings.TrimSuffix(f.out, filepath.Ext(f.out))+"-survival.svg")
	}
	for _, path := range []string{f.out, f.plot} {
		if err := seal.Check(path); path != "" && err != nil && !f.force {
			return o, err
		}
	}
	return o, nil
}

func (f *fitFlags) wanted() fitting.Traffic { return fitting.Traffic(strings.ToLower(f.traffic)) }

func checkImageName(path string) error {
	if !slices.Contains([]chart.Format{chart.SVG, chart.PDF, chart.PNG}, chartFormat(path)) {
		return fmt.Errorf("--plot: %q does not name an image; end it in .svg, .pdf or .png", path)
	}
	return nil
}

func chartFormat(path string) chart.Format {
	return chart.Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
}

func (a *app) fit(ctx context.Context, path string, f *fitFlags) error {
	options, err := f.parse()
	if err != nil {
		return badInput(err)
	}
	for _, out := range []string{f.out, f.plot} {
		if sameFile(path, out) {
			return badInput(fmt.Errorf("%s is the capture itself; choose another name", out))
		}
	}
	collectAt(20) // The samples are few large arrays, which leave their old copies behind as they grow.
	c, err := capture.Read(path, options)
	if err != nil {
		return badInput(err)
	}
	s := fitting.New(c, options, f.workers)
	if f.out != "" || f.plot != "" || f.wanted() == fitting.Regimes {
		show, done := a.showSteps()
		err = s.Choose(ctx, f.wanted(), f.workers, show)
		done()
		if ctx.Err() != nil {
			return err
		} else if err != nil {
			return badInput(err)
		}
	}
	// The files come first, since a reader such as head may end the program at any line.
	written, errFiles := f.writeFiles(s, path)
	switch f.format {
	case formatJSON:
		err = s.WriteJSON(a.stdout)
	case formatCSV:
		err = s.WriteCSV(a.stdout)
	default:
		err = s.WriteTable(a.stdout, f.format.style(a.stdout))
	}
	if f.format == formatJSON || f.format == formatCSV { // The table begins with it.
		a.note(strings.ReplaceAll(c.Describe(), "\n", " "))
		if choice := s.Choice(); choice != "" {
			a.note(choice)
		}
	}
	for _, note := range slices.Concat(c.Notes, s.Notes, written) {
		a.note(note)
	}
	for _, warning := range append(c.Warnings, s.Warnings...) {
		a.stderr.printf("warning: %s", warning)
	}
	return cmp.Or(errFiles, err)
}

func (f *fitFlags) writeFiles(s *fitting.Analysis, path string) (notes []string, err error) {
	if f.plot != "" {
		image, err := s.Figure().Render(chartFormat(f.plot))
		if err == nil {
			err = seal.Write(f.plot, image)
		}
		if err != nil {
			return nil, err
		}
		notes = append(notes, "wrote the plot "+f.plot)
	}
	if f.out == "" {
		return notes, nil
	}
	text, remarks, err := s.Scenario(path, f.out)
	if err != nil {
		return notes, badInput(err)
	}
	if err := seal.Write(f.out, []byte(text)); err != nil {
		return notes, err
	}
	return append(append(notes, remarks...), "wrote the scenario "+f.out), nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
