package command

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A format is the value of --format.
type format string

const (
	formatTable    format = "table"
	formatCSV      format = "csv"
	formatJSON     format = "json"
	formatLaTeX    format = "latex"
	formatMarkdown format = "markdown"
)

var formats = []string{"table", "csv", "json", "latex", "markdown"}

func (f format) style(w io.Writer) results.TableStyle {
	return results.TableStyle{LaTeX: f == formatLaTeX, Markdown: f == formatMarkdown, Width: widthOf(w)}
}

func (f *format) String() string { return string(*f) }
func (f *format) Type() string   { return "format" }

func (f *format) Set(text string) error {
	*f = format(strings.ToLower(text))
	if !slices.Contains(formats, string(*f)) {
		return errors.New("choose table, csv, json, latex or markdown")
	}
	return nil
}

func (f *format) register(cmd *cobra.Command, preset format) {
	*f = preset
	cmd.Flags().VarP(f, "format", "f", "table, csv, json, latex or markdown")
	completeWith(cmd, "format", formats...)
}

func completeWith(cmd *cobra.Command, flag string, words ...string) {
	directive := cobra.ShellCompDirectiveNoFileComp
	if strings.HasSuffix(words[0], "=") {
		directive |= cobra.ShellCompDirectiveNoSpace
	}
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, directive)))
}

func keyCompletions() (words []string) {
	for _, k := range scenarios.Keys() {
		words = append(words, k.Name+"=")
	}
	return words
}

func metricWords() (words []string) {
	for _, name := range results.MetricNames() {
		words = append(words, string(name))
	}
	return words
}

// output is the flags that say how records are printed.
type output struct {
	format  format
	metrics []string
	indices bool // all the records are Sobol indices
}

func (o *output) register(cmd *cobra.Command, preset format) {
	o.format.register(cmd, preset)
	cmd.Flags().StringSliceVar(&o.metrics, "metric", nil,
		"print only these metrics (a sweep's table shows the main ones by default)")
	completeWith(cmd, "metric", metricWords()...)
}

// asked gives the metrics of --metric.
func (o *output) asked() (names []results.MetricName, err error) {
	for i, name := range o.metrics {
		name = strings.ToLower(name)
		o.metrics[i] = name
		if ms, of := results.MetricName(name).Value(); of == results.Delay && ms > 0 {
			o.metrics[i] = string(store.WithoutValue(results.MetricName(name)).At(ms))
			name = o.metrics[i]
		} else if !store.IsMetric(name) {
			return nil, badInput(fmt.Errorf("--metric: unknown metric %q; %s", name,
				textio.Hint(name, metricWords(), "docs/output.md lists them")))
		}
		names = append(names, results.MetricName(name))
	}
	return names, nil
}

func (o *output) writer(w io.Writer, columns []results.Column) (results.Writer, error) {
	keep, err := o.asked()
	if err != nil {
		return nil, err
	}
	f := metricFilter{keep: keep}
	switch {
	case o.format == formatCSV && o.indices:
		f.Writer = newIndexCSV(w, columns)
	case o.format == formatCSV:
		f.Writer = results.NewCSV(w, columns)
	case o.format == formatJSON:
		f.Writer = results.NewJSON(w)
	default:
		f.Writer = results.NewStyledTable(w, o.format.style(w), columns, f.keep...)
	}
	return f, nil
}

type metricFilter struct {
	results.Writer
	keep []results.MetricName
}

func (f metricFilter) Write(r *results.Record) error {
	if f.keep != nil {
		r.Metrics = slices.DeleteFunc(r.Metrics, func(m results.Metric) bool {
			return !slices.Contains(f.keep, store.WithoutValue(m.Name)) && !slices.Contains(f.keep, m.Name)
		})
	}
	return f.Writer.Write(r)
}

// scenarioFlags change a scenario.
type scenarioFlags struct {
	scenarios.Overrides
	fromStdin bool
}

func (f *scenarioFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.Set, "set", nil, "set a key, as `KEY=VALUE` (repeatable)")
	cmd.Flags().
		StringArrayVar(&f.Sweep, "sweep", nil,
			"sweep a key, as `KEY=A,B,C`, KEY=FROM:TO:STEP or KEY=FROM:TO:log:POINTS (repeatable)")
	cmd.Flags().StringArrayVar(&f.Link, "link", nil, "work a key out from others, as `KEY=FORMULA` (repeatable)")
	cmd.Flags().BoolVar(&f.fromStdin, "stdin", false,
		"read the scenario from standard input, as if it were the file SCENARIO")
	completeWith(cmd, "set", keyCompletions()...)
	completeWith(cmd, "link", keyCompletions()...)
	completeWith(cmd, "sweep", keyCompletions()...)
	cmd.ValidArgsFunction = cobra.FixedCompletions(scenarios.Builtin(), cobra.ShellCompDirectiveDefault)
}

// registerSample is for the commands whose --vary is not a search's.
func (f *scenarioFlags) registerSample(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.SampleOver, "vary", nil,
		"sample a key, as `KEY=LOW:HIGH`, KEY=LOW:HIGH:log or KEY=A,B,C (repeatable)")
	cmd.Flags().IntVar(&f.Sample, "sample", 0, "fill the ranges of --vary with `N` points")
	completeWith(cmd, "vary", keyCompletions()...)
}

func (a *app) load(name string, f *scenarioFlags) (s *scenarios.Scenario, err error) {
	if f.fromStdin {
		s, err = scenarios.Read(a.stdin, name, f.Overrides)
	} else {
		s, err = scenarios.Load(name, f.Overrides)
	}
	if err != nil {
		return nil, badInput(err)
	}
	for _, w := range s.Warnings() {
		a.stderr.printf("warning: %s", w)
	}
	// A typo in the plot section should not wait for the morning's report.
	known := metricWords()
	for _, k := range slices.Concat(scenarios.Keys(), s.Columns()) {
		known = append(known, k.Name)
	}
	for _, v := range s.Search.Vary {
		known = append(known, v.Key.Name)
	}
	for _, name := range slices.Concat(strings.Fields(s.Plot.X), s.Plot.Y, s.Plot.Series, s.Plot.Panels) {
		if !slices.Contains(known, name) && name != results.RankColumn && name != results.LimitColumn && !store.IsMetric(name) {
			return nil, badInput(fmt.Errorf("%s: plot: %q is neither a key nor a metric; %s", s.Path, name,
				textio.Hint(name, known, "docs/keys.md and docs/output.md list those")))
		}
	}
	return s, nil
}

// A shardFlag is the value of --shard.
type shardFlag struct{ *campaign.Options }

func (shardFlag) String() string { return "" }
func (shardFlag) Type() string   { return "I/N" }

func (f shardFlag) Set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	var errIndex, errCount error
	f.Shard, errIndex = strconv.Atoi(index)
	f.Shards, errCount = strconv.Atoi(count)
	if errIndex != nil || errCount != nil || f.Shards < 1 {
		return errors.New("write I/N with I from 0, such as 0/4")
	}
	return nil
}

func registerWorkers(cmd *cobra.Command, workers *int) {
	cmd.Flags().IntVarP(workers, "workers", "j", 0, "cores to use (default all); results do not depend on it")
}

func registerForce(cmd *cobra.Command, force *bool) {
	cmd.Flags().BoolVar(force, "force", false, "replace files that you wrote or edited")
}

func registerFinest(cmd *cobra.Command, finest *bool) {
	cmd.Flags().BoolVar(finest, "finest", false, "of a point that is stored at several precisions, take the finest alone")
}
