package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

func (a *app) exportCommand() *cobra.Command {
	var out output
	var where []string
	cmd := &cobra.Command{
		Use:     "export DIR...",
		Short:   "Print the results of stored campaigns, merged without duplicates",
		Example: "  osasim export night > night.csv\n  osasim export night --where mac.scheme=B1S0 --format json",
		Args:    needs(cobra.MinimumNArgs(1)),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			f, err := parseFilter(where, &out)
			if err != nil {
				return badInput(err)
			}
			return a.export(cmd.Context(), dirs, f, &out)
		},
	}
	out.register(cmd, formatCSV)
	cmd.Flags().StringArrayVar(&where, "where", nil,
		"keep points with `KEY=VALUE` (repeatable: all keys must match, and any value of one key)")
	completeWith(cmd, "where", keyCompletions()...)
	return cmd
}

// A filter holds the values that each key may have.
type filter map[string][]string

func parseFilter(conditions []string, out *output) (filter, error) {
	f := filter{}
	for _, condition := range conditions {
		key, value, ok := strings.Cut(condition, "=")
		switch key = strings.TrimSpace(key); {
		case !ok:
			return nil, fmt.Errorf("--where: %q has no value; write KEY=VALUE", condition)
		case key == "metric":
			out.metrics = append(out.metrics, value)
		case key == "point" || key == results.RankColumn || key == results.CaptureColumn:
			f[key] = append(f[key], value)
		default:
			s, err := scenarios.ParseSetting(key, value)
			if err != nil {
				return nil, err
			}
			f[key] = append(f[key], s.Text)
		}
	}
	return f, nil
}

func (f filter) keeps(r *results.Record) bool {
	for key, values := range f {
		value := r.Param(key).Text
		if key == "point" {
			value = r.Point.String()
		}
		if !slices.Contains(values, value) {
			return false
		}
	}
	return true
}

func (a *app) export(ctx context.Context, dirs []string, f filter, out *output) error {
	r, err := store.Open(dirs...)
	if err != nil {
		return err
	}
	defer r.Close()
	for _, damage := range r.Damage {
		a.stderr.printf("warning: %s; it is passed over, and the campaign's command computes whatever is missing",
			damage)
	}
	ids, planned := r.All()
	columns, err := r.Columns(ids)
	if err != nil {
		return err
	}
	w, err := out.writer(a.stdout, columns)
	if err != nil {
		return err
	}
	var summary results.Summary
	for _, id := range ids {
		record, err := r.Get(id)
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		if record.Judge(planned); f.keeps(record) {
			summary.Add(record)
			if err := w.Write(record); err != nil {
				return err
			}
		}
	}
	err = w.Close()
	a.warn(&summary)
	for _, p := range r.Current() {
		if done := len(r.Done(p)); done < len(p.Points) {
			a.note(fmt.Sprintf("%s is unfinished: %d of %d points are done", p.Name, done, len(p.Points)))
		}
	}
	if summary.Points == 0 && len(ids) > 0 {
		a.note(fmt.Sprintf("none of the %d points matches --where", len(ids)))
	}
	return err
}
