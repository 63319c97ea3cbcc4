package campaign

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// Columns lists the keys that tell the points apart.
func (c *Campaign) Columns() (columns []results.Column) {
	keys := c.scenario.Columns()
	for _, v := range c.scenario.Search.Vary {
		if c.goal != nil && !slices.ContainsFunc(keys, func(k scenarios.Key) bool { return k.Name == v.Key.Name }) {
			keys = append(keys, v.Key)
		}
	}
	for _, k := range keys {
		// An index is of many designs, each with its own value of a linked key.
		if c.options.Sensitivity == nil || !slices.Contains(c.scenario.Internal.Linked, k.Name) {
			columns = append(columns, results.Column{Key: k.Name, Label: k.Label, Unit: k.Unit})
		}
	}
	if c.goal != nil && c.goal.frontier != nil {
		columns = slices.Insert(columns, len(c.scenario.Columns()), c.goal.limitColumn())
	}
	if c.options.Designs > 1 {
		columns = append(columns, results.Column{Key: results.RankColumn, Label: "Rank"})
	}
	if c.options.Sensitivity != nil {
		return append(columns, results.Column{Key: results.KeyColumn, Label: "Key"},
			results.Column{Key: results.IndexColumn, Label: "Index"})
	}
	if c.distributions {
		columns = append(columns, results.Column{Key: results.AtColumn, Label: "At"})
	}
	if c.options.By != "" {
		columns = append(columns, results.Column{Key: results.BaselineColumn, Label: "Baseline"})
	}
	return columns
}

func (c *Campaign) storedPlan() *store.Plan {
	s := c.scenario
	p := &store.Plan{
		Name: s.Name, Description: s.Description, Columns: c.Columns(), Plot: store.Plot(s.Plot), Skipped: c.skipped,
		Command: c.options.Command, Scenario: s.Source, Axes: s.Internal,
	}
	// Each kind of question gets a section of its own in a report.
	switch {
	case c.options.By != "":
		p.Name += " by " + c.options.By
	case c.options.Against != "":
		p.Name += " against " + filepath.Base(c.options.Against)
	case c.options.Sensitivity != nil:
		p.Name += ", sensitivity"
	case c.options.Tolerance > 0:
		p.Name += fmt.Sprintf(" to within %.6g%%", 100*c.options.Tolerance)
	case c.goal != nil:
		p.Name += " for " + c.goal.Goal
		for _, v := range s.Search.Vary {
			p.Varied = append(p.Varied, v.Key.Name)
		}
	}
	p.Points = make([]results.PointID, 0, c.records)
	for _, t := range c.tasks {
		p.Points = append(p.Points, c.idsOf(t)...)
	}
	return p
}

// Register makes the campaign's folder and records what it is to compute, for
// other processes to do. Run does this itself.
func (c *Campaign) Register() error {
	if err := store.Create(c.options.Dir); err != nil {
		return err
	}
	if err := c.checkRules(); err != nil {
		return err
	}
	return store.SavePlan(c.options.Dir, c.storedPlan())
}
