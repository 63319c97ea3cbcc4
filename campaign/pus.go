package campaign

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// pus is the PU traffic of a point. Durations count sensing rounds.
type pus struct {
	// The means of each channel, or one for all.
	activity, meanBusy []float64

	memoryless bool // each channel is drawn afresh in every round
	geometric  bool // each channel is a two-state Markov chain
	custom     bool
	wild       bool    // a law has infinite variance
	memory     float64 // how long a channel remembers its state, at most
	models     func() ([]traffic.Model, error)

	digest   string
	warnings []string
}

// alike reports whether all channels follow one law.
func (p *pus) alike() bool {
	return p.digest == "" && !p.custom && slices.Min(p.activity) == slices.Max(p.activity) && slices.Min(p.meanBusy) == slices.Max(p.meanBusy)
}

// meanActivity is the mean over the channels from first on.
func (p *pus) meanActivity(first int) float64 { return meanFrom(p.activity, first) }

func meanFrom(values []float64, first int) float64 {
	if slices.Min(values) == slices.Max(values) {
		return values[0]
	}
	return stat.Mean(values[first:], nil)
}

// memoryOf is the time constant of a channel with these mean periods. It grows with
// the mean dispersion of the two laws: a heavy tail puts much of the activity into
// periods so rare that a short run meets none, and looks steady at the wrong level.
func memoryOf(busy, idle, dispersion float64) float64 {
	if math.IsInf(dispersion, 1) {
		dispersion = 1 // No run would be long enough, so these get a warning instead.
	}
	return busy * idle / (busy + idle) * max(1, dispersion)
}

func (l *library) pus(p *scenarios.Point) (pus, error) {
	if p.Trace != "" {
		return l.replayed(p)
	}
	kinds := max(len(p.Activity), len(p.MeanBusy))
	t := pus{activity: p.Activity, meanBusy: p.MeanBusy, memoryless: true, geometric: true}
	geometric := p.BusyLaw.Family == traffic.Geometric && p.IdleLaw.Family == traffic.Geometric
	dispersion := (p.BusyLaw.Dispersion() + p.IdleLaw.Dispersion()) / 2
	remembers := func(c int) bool {
		q := p.ActivityOf(c)
		return q > 0 && q < 1 && (!geometric || hasMemory(q, p.MeanBusy[c%len(p.MeanBusy)]))
	}
	for c := range kinds {
		if remembers(c) {
			busy, idle := p.Periods(c)
			t.memoryless, t.geometric, t.memory = false, geometric, max(t.memory, memoryOf(busy, idle, dispersion))
		}
	}
	if !t.geometric {
		t.warnings, t.wild = lawWarnings(p), math.IsInf(dispersion, 1)
	}
	t.models = func() ([]traffic.Model, error) {
		models := make([]traffic.Model, kinds)
		for c := range models {
			if models[c] = traffic.Memoryless(p.ActivityOf(c)); !remembers(c) {
				continue
			}
			meanBusy, meanIdle := p.Periods(c)
			busy, err := l.law(p.BusyLaw, meanBusy)
			if err != nil {
				return nil, err
			}
			idle, err := l.law(p.IdleLaw, meanIdle)
			if err != nil {
				return nil, err
			}
			models[c] = traffic.OnOff{Busy: busy, Idle: idle}
		}
		return slices.Repeat(models, p.Channels/kinds), nil
	}
	return t, nil
}

func lawWarnings(p *scenarios.Point) (warnings []string) {
	busy, idle := p.Periods(0)
	if p.BusyLaw.Family == traffic.Fixed && p.IdleLaw.Family == traffic.Fixed && p.Channels > 1 {
		warnings = append(warnings, "with fixed busy and idle periods the channels keep their phases, so a longer run may not narrow the intervals; raise run.replicas instead")
	}
	for i, law := range [...]traffic.Spec{p.BusyLaw, p.IdleLaw} {
		key, mean := [...]string{"pu.busy_law", "pu.idle_law"}[i], [...]float64{busy, idle}[i]
		if wild(law) {
			warnings = append(warnings, infiniteVariance(key))
		}
		if law.Family == traffic.Empirical {
			if own := stat.Mean(law.Durations, nil); math.Abs(mean/own-1) > 0.01 {
				warnings = append(warnings, fmt.Sprintf(
					"the durations of %s have mean %.4g, and were stretched to the %.4g that pu.activity and pu.mean_busy call for; set those to match if that is not wanted",
					key, own, mean))
			}
		}
	}
	return warnings
}

// customPUs keeps the activity of the pu keys, since the quiet time was laid out with it.
func customPUs(models []traffic.Model, channels int, activity []float64) pus {
	t := pus{custom: true, activity: activity, models: func() ([]traffic.Model, error) { return slices.Repeat(models, channels/len(models)), nil }}
	for _, m := range models {
		if laws, ok := m.(traffic.OnOff); ok {
			t.memory = max(t.memory, memoryOf(laws.Busy.Mean(), laws.Idle.Mean(), (sampleDispersion(laws.Busy)+sampleDispersion(laws.Idle))/2))
		}
	}
	return t
}

// sampleDispersion goes by the mean residual, (E[T²] + E[T]) / 2E[T]. Unlike plain
// draws, residuals meet the rare long periods.
func sampleDispersion(law traffic.Law) float64 {
	const draws = 256
	stream, residual := random.New("", "dispersion"), 0.0
	for range draws {
		residual += float64(law.Residual(stream)) / draws
	}
	return (2*residual-1)/law.Mean() - 1
}

// hasMemory tells whether a geometric PU's next slot depends on this one.
func hasMemory(activity, meanBusy float64) bool { return math.Abs(meanBusy*(1-activity)-1) > 1e-12 }
