package store

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/osasim/osasim/internal/axes"
	"github.com/osasim/osasim/results"
)

// A Plan is what one command set out to compute. A folder keeps the plan of every
// different command that has run in it.
type Plan struct {
	Name        string            `json:"name"`
	Description string            `json:"description"`
	Columns     []results.Column  `json:"columns"`
	Plot        Plot              `json:"plot"`
	Varied      []string          `json:"varied,omitempty"` // the columns that a search chose
	Axes        axes.Axes         `json:"axes,omitzero"`
	Skipped     int               `json:"skipped"`
	Points      []results.PointID `json:"points"`

	// These do not tell plans apart.
	Command  string    `json:"command"`
	Scenario string    `json:"scenario"`
	Started  time.Time `json:"started"`
}

// Plot says how a report lays out its figures. Names are keys or metrics.
type Plot struct {
	X      string   `json:"x,omitempty"`
	Y      []string `json:"y,omitempty"`
	Series []string `json:"series,omitempty"`
	Panels []string `json:"panels,omitempty"`
	LogX   bool     `json:"log_x,omitempty"`
	LogY   bool     `json:"log_y,omitempty"`

	XLabel   string  `json:"x_label,omitempty"`
	YLabel   string  `json:"y_label,omitempty"`
	Width    float64 `json:"width,omitempty"`
	FontSize float64 `json:"font_size,omitempty"`
}

// ID is the same for plans that compute and show the same.
func (p *Plan) ID() string {
	core := *p
	core.Command, core.Scenario, core.Started = "", "", time.Time{}
	digest := sha256.New()
	_ = json.NewEncoder(digest).Encode(core) // Every field encodes, and a hash takes any write.
	return fmt.Sprintf("%x", digest.Sum(nil)[:8])
}

// SavePlan makes a plan the newest of its name in the folder, unless it is already.
// The tasks of a job array thus leave alone the plan that their submitter saved.
func SavePlan(dir string, p *Plan) error {
	var r Reader
	if err := r.readPlans(dir); err != nil {
		return err
	}
	id := p.ID()
	i := slices.IndexFunc(r.Plans, func(old *Plan) bool { return old.Name == p.Name })
	if i >= 0 && r.Plans[i].ID() == id {
		return nil
	}
	// The clocks of a cluster differ, and the order must hold all the same.
	p.Started = time.Now().UTC()
	if len(r.Plans) > 0 && !p.Started.After(r.Plans[0].Started) {
		p.Started = r.Plans[0].Started.Add(time.Millisecond)
	}
	text, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return WriteFile(filepath.Join(dir, plansDir, id+".json"), append(text, '\n'))
}

func (r *Reader) readPlans(dir string) error {
	paths, err := list(dir, plansDir, ".json")
	if err != nil {
		return err
	}
	first := len(r.Plans)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		p := new(Plan)
		if json.Unmarshal(text, p) != nil {
			r.Damage = append(r.Damage, path+":1: the plan is damaged")
			continue
		}
		r.Plans = append(r.Plans, p)
	}
	slices.SortStableFunc(r.Plans[first:], func(a, b *Plan) int { return b.Started.Compare(a.Started) })
	return nil
}

// Current returns the newest plan of each name, oldest name first.
func (r *Reader) Current() (plans []*Plan) {
	for _, p := range r.Plans {
		if !slices.ContainsFunc(plans, func(newer *Plan) bool { return newer.Name == p.Name }) {
			plans = append(plans, p)
		}
	}
	slices.Reverse(plans)
	return plans
}

// Done lists the points of a plan that have a record.
func (r *Reader) Done(p *Plan) []results.PointID {
	return slices.DeleteFunc(slices.Clone(p.Points), func(id results.PointID) bool { return !r.Has(id) })
}

// All lists every point with a record, once, in the order of the plans. That order
// does not depend on who computed a point, or when. It also returns the size of
// the whole campaign, unfinished points included.
func (r *Reader) All() (done []results.PointID, planned int) {
	seen := map[results.PointID]bool{}
	add := func(ids []results.PointID) {
		for _, id := range ids {
			if !seen[id] && r.Has(id) {
				done = append(done, id)
			}
			seen[id] = true
		}
	}
	for _, p := range r.Plans {
		add(p.Points)
	}
	if len(done) < r.Len() {
		add(slices.Sorted(maps.Keys(r.places)))
	}
	return done, len(seen)
}
