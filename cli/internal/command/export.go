package command

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
)

func (a *app) exportCommand() *cobra.Command {
	var out output
	var where []string
	var finest bool
	cmd := &cobra.Command{
		Use:     "export DIR...",
		Short:   "Print the results of stored campaigns, merged",
		Example: "  osasim export night > night.csv\n  osasim export night --where mac.scheme=B1S0 --format json",
		Args:    needs(cobra.MinimumNArgs(1)),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			f, err := parseFilter(where, &out)
			if err != nil {
				return badInput(err)
			}
			return a.export(cmd.Context(), dirs, f, finest, &out)
		},
	}
	out.register(cmd, formatCSV)
	cmd.Flags().StringArrayVar(&where, "where", nil,
		"keep points with `KEY=VALUE`, or with a key or metric <, <=, > or >= a number (repeatable)")
	registerFinest(cmd, &finest)
	completeWith(cmd, "where", keyCompletions()...)
	return cmd
}

func (a *app) export(ctx context.Context, dirs []string, f filter, finest bool, out *output) error {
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
	if finest {
		if ids, err = r.Finest(ids); err != nil {
			return err
		}
	}
	out.indices = len(r.Plans) > 0 && !slices.ContainsFunc(r.Plans, func(p *store.Plan) bool {
		return !slices.ContainsFunc(p.Columns, func(c results.Column) bool { return c.Key == results.IndexColumn })
	})
	columns, err := r.Columns(ids)
	if err != nil {
		return err
	}
	w, err := out.writer(a.stdout, columns)
	if err != nil {
		return err
	}
	summary := results.Summary{Columns: columns}
	for _, id := range ids {
		record, err := r.Get(id)
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		record.Judge(planned)
		if f.keeps(record) {
			for _, c := range columns { // A record from before a key existed has its default.
				if p := store.ParamOf(record, c.Key); p != record.Param(c.Key) && out.format != formatJSON {
					record.Params = append(record.Params, p)
				}
			}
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
