package command

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
)

func (a *app) sensitivityCommand() *cobra.Command {
	f := campaignFlags{searches: true}
	f.options.Sensitivity, f.output.indices = new(campaign.Sensitivity), true
	cmd := f.register(&cobra.Command{
		Use:   "sensitivity SCENARIO",
		Short: "Find which keys move a metric, by their Sobol indices",
		Long: "Find which keys move a metric, by their Sobol indices.\n\nEach key is uniform on its range. Its first " +
			"index is the share of the metric's variance that it explains alone, and its total index adds what it does " +
			"together with the others. The metric is throughput, or delay with queues, unless --metric names others.",
		Example: "  osasim sensitivity small --vary pu.activity=0:0.6 \\\n    --vary mac.access_probability=0.005:0.2",
		RunE: func(cmd *cobra.Command, args []string) error {
			var methods []string
			f.observe = func(r *results.Record) {
				if len(r.Metrics) > 0 && !slices.Contains(methods, r.About) {
					methods = append(methods, r.About)
				}
			}
			summary, err := a.runScenario(cmd.Context(), args[0], &f)
			for _, text := range methods {
				a.note(text)
			}
			if err == nil && methods == nil && summary.Points > 0 {
				return badInput(errors.New("no index was found"))
			}
			return err
		},
	}, true)
	cmd.Flags().
		StringArrayVar(&f.scenario.Vary, "vary", nil, "vary a key, as `KEY=LOW:HIGH`, KEY=LOW:HIGH:log or KEY=A,B,C (repeatable)")
	cmd.Flags().
		IntVar(&f.options.Sensitivity.Samples, "sample", 0, "take `N` base samples (default: until each index is known to ±0.01)")
	cmd.Flags().BoolVar(&f.options.Sensitivity.Simulate, "simulate", false, "simulate even where the model is exact")
	completeWith(cmd, "vary", keyCompletions()...)
	return cmd
}

// An indexCSV writes a row for each Sobol index. Any swept keys come last.
type indexCSV struct {
	out   *csv.Writer
	swept []string
}

func newIndexCSV(w io.Writer, columns []results.Column) results.Writer {
	c := indexCSV{out: csv.NewWriter(w)}
	for _, column := range columns {
		if column.Key != results.KeyColumn && column.Key != results.IndexColumn {
			c.swept = append(c.swept, column.Key)
		}
	}
	// The writer keeps its first error for Close.
	_ = c.out.Write(append([]string{"key", "metric", "index", "estimate", "ci_low", "ci_high"}, c.swept...))
	return c
}

func (c indexCSV) Write(r *results.Record) (err error) {
	for _, m := range r.Metrics {
		row := []string{
			r.Param(results.KeyColumn).Text, string(m.Name), r.Param(results.IndexColumn).Text,
			units.Format(*m.Estimate), units.Format(*m.Low), units.Format(*m.High),
		}
		for _, key := range c.swept {
			p := r.Param(key)
			if !p.Numeric {
				p.Text = textio.Inert(p.Text)
			}
			row = append(row, p.Text)
		}
		err = cmp.Or(err, c.out.Write(row))
	}
	return err
}

func (c indexCSV) Close() error {
	c.out.Flush()
	return c.out.Error()
}
