// Package report draws a stored campaign: one HTML page that works offline, and
// each figure as SVG, PDF and PNG with its data as CSV.
package report

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/chart"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
)

// Options change a report. Names are scenario keys or metrics. What is left empty
// comes from the scenario's plot section, or else follows from the sweep.
type Options struct {
	// Map, if set, says whether two keys are drawn as colour and contours. By default they are if both have many values.
	Map *bool
	// Finest is All, but takes a point that is stored at several precisions at the finest alone.
	Finest     bool
	X          string
	Y          []string
	Series     []string
	Panels     []string
	LogX, LogY *bool
	// XLabel and YLabel replace those of the axes.
	XLabel, YLabel string
	// Width and FontSize are in points. The defaults are a column of 3.5 in, and 9.
	Width, FontSize float64
	// All also draws the points of earlier commands, such as those of a sweep that was refined since.
	All bool

	Title      string
	Statements []Statement
	// Force replaces files that no report wrote, or that were edited since.
	Force bool
}

// A Statement is a published claim, tested against the campaign.
type Statement struct {
	Claim, Published, Ours string
	Outcome                Outcome
}

// An Outcome says whether a statement holds.
type Outcome string

// The outcomes.
const (
	Holds       Outcome = "holds"
	HoldsInPart Outcome = "holds in part"
	DoesNotHold Outcome = "does not hold"
	NotComputed Outcome = "not computed"
)

// ErrLayout is wrapped by the error for a plot that cannot be laid out as asked.
var ErrLayout = errors.New("cannot plot that")

type page struct {
	Title, Version string
	Summary        results.Summary
	Planned        int
	Warnings       []string
	Commands       []string
	Statements     []Statement
	Sections       []*section
}

type section struct {
	*store.Plan
	Anchor  string
	Answer  string // of a single search
	Done    int
	Table   string // of a small campaign
	Notes   []string
	LeftOut []string
	Figures []*figure
}

type figure struct {
	File, Caption string
	Wide          template.URL
	Narrow        template.Srcset
	Single        bool // it has one panel

	chart *chart.Figure
	csv   []byte
}

//go:embed page.html
var pageText string

var pageTemplate = template.Must(template.New("page").Parse(pageText))

// These keep the page small enough to open, whatever the campaign.
const maxSections, maxDrawnPoints = 24, 12000

// Write reports on the campaign in dir. It writes index.html and the figures into
// out, and returns the path of the page.
func Write(ctx context.Context, dir, out string, o Options) (string, error) {
	r, err := store.Open(dir)
	if err != nil {
		return "", err
	}
	defer r.Close()
	p, err := compose(ctx, r, o)
	if err != nil {
		return "", err
	}
	var files []file
	for _, s := range p.Sections {
		for _, f := range s.Figures {
			if ctx.Err() != nil {
				return "", context.Cause(ctx)
			}
			if files, err = f.render(files); err != nil {
				return "", err
			}
		}
	}
	var html bytes.Buffer
	if err := pageTemplate.Execute(&html, p); err != nil {
		return "", err
	}
	return filepath.Join(out, "index.html"), writeFiles(out, append(files, file{"index.html", html.Bytes()}), o.Force)
}

func compose(ctx context.Context, r *store.Reader, o Options) (*page, error) {
	p := &page{
		Version: version.Program, Statements: o.Statements, Warnings: slices.Clone(r.Damage[:min(len(r.Damage), 20)]),
	}
	plans := r.Current()
	if len(plans) > maxSections {
		p.Warnings = append(p.Warnings,
			fmt.Sprintf("left out: all but the newest %d of %d scenarios", maxSections, len(plans)))
		plans = plans[len(plans)-maxSections:]
	}
	for i := 0; (o.All || o.Finest) && i < len(plans); i++ {
		var err error
		if plans[i], err = r.WithEarlier(plans[i]); err == nil && o.Finest {
			plans[i].Points, err = r.Finest(plans[i].Points)
			plans[i].Columns = slices.DeleteFunc(plans[i].Columns, func(c results.Column) bool { return store.SetsEffort(c.Key) })
		}
		if err != nil {
			return nil, err
		}
	}
	counted := map[results.PointID]bool{}
	var names []string
	for _, plan := range plans {
		for _, id := range plan.Points {
			counted[id] = false
		}
		names = append(names, plan.Name)
		if plan.Command != "" && !slices.Contains(p.Commands, plan.Command) {
			p.Commands = append(p.Commands, plan.Command)
		}
	}
	p.Title, p.Planned = cmp.Or(o.Title, strings.Join(names, ", ")), len(counted)
	for _, plan := range plans {
		s := &section{Plan: plan, Anchor: fileName(plan.Name)}
		if slices.ContainsFunc(p.Sections, func(other *section) bool { return other.Anchor == s.Anchor }) {
			s.Anchor += "-" + plan.ID()[:6]
		}
		get := func(id results.PointID) (*results.Record, error) {
			record, err := r.Get(id)
			if err = cmp.Or(err, context.Cause(ctx)); err != nil {
				return nil, err
			}
			record.Judge(p.Planned)
			if !counted[id] {
				counted[id], p.Summary.Columns = true, plan.Columns
				p.Summary.Add(record)
			}
			return record, nil
		}
		if err := s.fill(r.Done(plan), get, o, maxDrawnPoints/len(plans)); err != nil {
			return nil, err
		}
		p.Sections = append(p.Sections, s)
	}
	if p.Summary.Points == 0 {
		return nil, fmt.Errorf("%w: the campaign has no finished point yet; run it first", ErrLayout)
	}
	if older := r.Len() - p.Summary.Points; older > 0 && !o.Finest {
		p.Warnings = append(p.Warnings,
			fmt.Sprintf("left out: %d stored points of earlier commands; --all draws them", older))
	}
	p.Warnings = append(p.Warnings, p.Summary.Warnings()...)
	return p, nil
}

var unsafeInName = regexp.MustCompile(`[^a-z0-9_]+`)

func fileName(name string) string {
	name = strings.Trim(unsafeInName.ReplaceAllString(strings.ToLower(name), "-"), "-")
	return cmp.Or(name[:min(len(name), 60)], "campaign")
}

// render adds the figure's files.
func (f *figure) render(files []file) ([]file, error) {
	// As an image, and not inline, an SVG can run nothing and fetch nothing.
	embed := func(svg []byte) template.URL {
		// Base64 holds no markup.
		return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
	}
	for _, format := range []chart.Format{chart.SVG, chart.PDF, chart.PNG} {
		image, err := f.chart.Render(format)
		if err != nil {
			return nil, err
		}
		files = append(files, file{f.File + "." + string(format), image})
		if format == chart.SVG {
			f.Wide = embed(image)
		}
	}
	f.Single = len(f.chart.Panels) == 1
	if !f.Single {
		// The page sets the panels for the screen, whatever the width of the files.
		wide, narrow := *f.chart, *f.chart
		wide.Width, narrow.Width = chart.Page, chart.Column
		first, errWide := wide.Render(chart.SVG)
		second, errNarrow := narrow.Render(chart.SVG)
		if err := cmp.Or(errWide, errNarrow); err != nil {
			return nil, err
		}
		f.Wide, f.Narrow = embed(first), template.Srcset(embed(second))
	}
	return append(files, file{f.File + ".csv", f.csv}), nil
}
