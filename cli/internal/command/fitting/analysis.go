// Package fitting is what the fit command makes of a capture: statistics and laws
// for each channel, as tables, a plot and a scenario.
package fitting

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/osasim/osasim/internal/regime"
	"github.com/osasim/osasim/traffic/capture"
	"github.com/osasim/osasim/traffic/fit"
)

// An Analysis is the statistics and laws of one capture.
type Analysis struct {
	Notes    []string
	Warnings []string // why the periods may be wrong, each with its remedy

	capture  *capture.Capture
	channels []channel
	overall  [2]ranking // busy, then idle

	// Choose sets these.
	states     *regime.States
	candidates []*candidate
	chosen     *candidate
}

var kinds = [2]string{"busy", "idle"}

type channel struct {
	*fit.Statistics
	rankings              [2]ranking
	neighbour, successive correlation
}

// A ranking is the fits of some periods, or the reason why there are none.
type ranking struct {
	source  string // which channels the periods are from
	periods *fit.Periods
	fits    []fit.Fit
	err     error
}

// usable is the best law that has about the measured mean. A scenario stretches its law to that mean, which makes other
// traffic of one that has its mean in a tail beyond the capture, as a law at the limit of its shape does.
func (r ranking) usable() fit.Fit {
	const mostStretch = 1.25
	measured, _, _ := r.periods.Moments()
	stretch := func(f fit.Fit) float64 { return max(mostStretch, f.Mean/measured, measured/f.Mean) }
	return slices.MinFunc(r.fits, func(a, b fit.Fit) int { return cmp.Compare(stretch(a), stretch(b)) })
}

// misfit reports whether the usable law is further from the periods than chance allows, at one in a thousand, and by
// enough to matter.
func (r ranking) misfit() bool {
	return len(r.fits) > 0 && r.usable().Distance > max(0.1, 1.95/math.Sqrt(float64(r.periods.Complete)))
}

// Beyond this many channels, fitting each would take longer than reading the file.
const maxFitted = 64

// New measures every channel, and fits laws to those with the most periods.
func New(c *capture.Capture, o capture.Options, workers int) *Analysis {
	a := &Analysis{capture: c, channels: make([]channel, len(c.Channels))}
	each(len(a.channels), workers, func(i int) {
		ch := &a.channels[i]
		ch.Statistics = fit.Measure(c, i)
		for kind, periods := range []*fit.Periods{&ch.Busy, &ch.Idle} {
			ch.rankings[kind] = ranking{source: fmt.Sprintf("channel %d", i), periods: periods, err: errNotAmongMost}
		}
	})
	order := a.byPeriods()
	each(len(order), workers, func(i int) {
		for kind := range kinds {
			if r := &a.channels[order[i]].rankings[kind]; i < maxFitted || r.periods.Complete == 0 {
				r.fits, r.err = fit.Laws(r.periods)
			}
		}
	})
	for kind := range kinds {
		a.rankOverall(kind, order)
	}
	a.checkPeriods(o)
	a.checkDependence(workers)
	return a
}

var errNotAmongMost = fmt.Errorf("only the %d channels with the most periods are fitted; "+
	"use --band or --channels to reach this one", maxFitted)

func each(n, workers int, do func(i int)) {
	if workers < 1 {
		workers = runtime.GOMAXPROCS(0)
	}
	var group sync.WaitGroup
	for first := range min(workers, n) {
		group.Go(func() {
			for i := first; i < n; i += workers {
				do(i)
			}
		})
	}
	group.Wait()
}

// byPeriods lists the channels, those with the most complete periods first.
func (a *Analysis) byPeriods() []int {
	order := make([]int, len(a.channels))
	for i := range order {
		order[i] = i
	}
	complete := func(i int) int64 { return a.channels[i].Busy.Complete + a.channels[i].Idle.Complete }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(complete(b), complete(a)) })
	return order
}

// rankOverall combines the channels that could be fitted. Channels are not pooled
// when none could, since a mixture of their means would pass for a heavy tail.
func (a *Analysis) rankOverall(kind int, order []int) {
	var fitted [][]fit.Fit
	overall := a.channels[order[0]].rankings[kind]
	for _, i := range order {
		if r := a.channels[i].rankings[kind]; r.err == nil {
			fitted = append(fitted, r.fits)
			if len(fitted) == 1 {
				overall = r
			}
		}
	}
	switch {
	case len(fitted) == 0 && len(order) == 1:
		a.Notes = append(a.Notes, fmt.Sprintf("no %s law: %v; record for longer, or check the threshold",
			kinds[kind], overall.err))
	case len(fitted) == 0:
		a.Notes = append(a.Notes, fmt.Sprintf("no %s law: even %s has %v; record for longer, or check the threshold",
			kinds[kind], overall.source, overall.err))
	case len(fitted) > 1:
		overall.fits = fit.Combine(fitted)
		overall.source = fmt.Sprintf("AIC summed over %d channels, the rest from %s", len(fitted), overall.source)
	}
	a.overall[kind] = overall
	if len(fitted) > 0 && len(fitted) < len(order) {
		a.Notes = append(a.Notes, fmt.Sprintf("%s laws are fitted for %d of %d channels; "+
			"the others have too few periods, or are not among the %d with the most",
			kinds[kind], len(fitted), len(order), maxFitted))
	}
	if len(overall.fits) == 0 {
		return
	}
	switch best, usable := overall.fits[0], overall.usable(); {
	case usable.Spec.Family != best.Spec.Family:
		a.Notes = append(a.Notes, fmt.Sprintf("the best %s law, %s, has a mean far from the measured one, so a scenario "+
			"gets %s", kinds[kind], best.Spec.Family, usable.Spec.Family))
	case math.IsInf(best.Spec.Dispersion(), 1):
		a.Notes = append(a.Notes, fmt.Sprintf("the best %s law has infinite variance, "+
			"so simulations with it converge slowly; consider replaying the capture", kinds[kind]))
	}
}
