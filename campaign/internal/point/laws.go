package point

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// byLaws draws each channel's periods from pu.busy_law and pu.idle_law.
var byLaws = source{
	applies: func(*scenarios.Point) bool { return true },
	resolve: func(_ *Resolver, p *scenarios.Point) (PUs, error) { return drawn(p), nil },
}

func lawModels(p *scenarios.Point) ([]traffic.Model, error) {
	models := make([]traffic.Model, Kinds(p))
	for c := range models {
		models[c] = traffic.Memoryless(p.ActivityOf(c))
		if c%p.Width != 0 || !Remembers(p, c) {
			continue
		}
		meanBusy, meanIdle := p.Periods(c)
		busyLaw, idleLaw := p.LawsOf(c)
		busy, err := Calibrated(busyLaw, meanBusy)
		if err != nil {
			return nil, err
		}
		idle, err := Calibrated(idleLaw, meanIdle)
		if err != nil {
			return nil, err
		}
		models[c] = traffic.OnOff{Busy: busy, Idle: idle}
	}
	return slices.Repeat(models, p.Channels/len(models)), nil
}

type lawKey struct {
	spec string
	mean float64
}

var laws memo.Cache[lawKey, traffic.Law]

// Calibrated returns the law with that mean. All but the geometric take a search.
func Calibrated(spec traffic.Spec, mean float64) (traffic.Law, error) {
	if spec.Memoryless() {
		return spec.Law(mean)
	}
	return laws.Get(lawKey{spec.String(), mean}, func() (traffic.Law, error) { return spec.Law(mean) })
}

// HasMemory tells whether a geometric PU's next slot depends on this one.
func HasMemory(activity, meanBusy float64) bool { return math.Abs(meanBusy*(1-activity)-1) > 1e-12 }

// Kinds is the number of channels that the pu keys describe: one for all, or each.
func Kinds(p *scenarios.Point) int {
	return max(len(p.Activity), len(p.MeanBusy), len(p.BusyLaws), len(p.IdleLaws))
}

// Remembers reports whether the pu keys give a channel's PU a memory.
func Remembers(p *scenarios.Point, channel int) bool {
	q := p.ActivityOf(channel)
	return q > 0 && q < 1 && (!geometricLaws(p, channel) || HasMemory(q, p.MeanBusy[channel%len(p.MeanBusy)]))
}

func geometricLaws(p *scenarios.Point, channel int) bool {
	busy, idle := p.LawsOf(channel)
	return busy.Memoryless() && idle.Memoryless()
}

func drawn(p *scenarios.Point) PUs {
	pus := PUs{
		Models:   func() ([]traffic.Model, error) { return lawModels(p) },
		Activity: p.Activity, MeanBusy: p.MeanBusy, KnownActivity: true, ByLaws: true, Memoryless: true, Geometric: true,
	}
	for c := 0; c < Kinds(p); c += p.Width {
		if !Remembers(p, c) {
			continue
		}
		pus.Memoryless = false
		if geometricLaws(p, c) {
			continue
		}
		pus.Geometric = false
		for _, w := range lawWarnings(p, c) {
			// It is given for the first channel that has it.
			if !slices.ContainsFunc(pus.Warnings, func(old remark.Remark) bool { return old.Topic == w.Topic }) {
				pus.Warnings = append(pus.Warnings, w)
			}
		}
	}
	return pus
}

func lawWarnings(p *scenarios.Point, channel int) []remark.Remark {
	busy, idle := p.Periods(channel)
	busyLaw, idleLaw := p.LawsOf(channel)
	return append(lawWarning("pu.busy_law", busyLaw, busy), lawWarning("pu.idle_law", idleLaw, idle)...)
}

func lawWarning(key string, law traffic.Spec, mean float64) []remark.Remark {
	if InfiniteVariance(law) {
		return []remark.Remark{infiniteVarianceWarning(key)}
	} else if own := stat.Mean(law.Durations, nil); law.Family == traffic.Empirical && math.Abs(mean/own-1) > 0.01 {
		return []remark.Remark{remark.New(remark.Stretched, "the durations of %s have mean %.4g, and were stretched to the "+
			"%.4g that pu.activity and pu.mean_busy call for; set those to match if that is not wanted", key, own, mean)}
	}
	return nil
}

// InfiniteVariance reports whether a law has no second moment.
func InfiniteVariance(law traffic.Spec) bool { return math.IsInf(law.Dispersion(), 1) }

func infiniteVarianceWarning(key string) remark.Remark {
	return remark.New(remark.InfiniteVariance, "%s has infinite variance, so the intervals may be too narrow however "+
		"long the run; compare several seeds, or use a shape below 0.5", key)
}
