package point

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// A Source is where PU traffic comes from.
type Source int

// The sources.
const (
	Drawn    Source = iota // from the laws of the pu keys
	Replayed               // from a capture
	Custom                 // from a Go program's own models
)

// PUs is the PU traffic of a point. Durations count sensing rounds.
type PUs struct {
	Source Source
	// The means of each channel, or one for all.
	Activity, MeanBusy []float64

	Memoryless bool // each channel is drawn afresh in every round
	Geometric  bool // each channel is a two-state Markov chain

	Models          []traffic.Model // one per channel, unless the traffic is Drawn
	Periods         []Periods       // of each channel, if it is Replayed
	Digest          string          // of the capture
	Warnings, Notes []string
}

// Periods are the moments of a channel's busy and idle periods.
type Periods struct{ Busy, Idle moment.Moments }

// Alike reports whether all channels follow one law.
func (p *PUs) Alike() bool { return p.Source == Drawn && allEqual(p.Activity) && allEqual(p.MeanBusy) }

// MeanActivity is the mean over the channels from first on.
func (p *PUs) MeanActivity(first int) float64 {
	if allEqual(p.Activity) {
		return p.Activity[0]
	}
	return stat.Mean(p.Activity[first:], nil)
}

// Means returns the activity and the mean busy period of a channel.
func (p *PUs) Means(channel int) (activity, meanBusy float64) {
	return p.Activity[channel%len(p.Activity)], p.MeanBusy[channel%len(p.MeanBusy)]
}

func allEqual(values []float64) bool { return slices.Min(values) == slices.Max(values) }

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
	return busy.Family == traffic.Geometric && idle.Family == traffic.Geometric
}

// Widened gives each channel the value of the first channel of its PU.
func Widened[T any](values []T, width int) []T {
	if width == 1 {
		return values
	}
	values = slices.Clone(values)
	for c := range values {
		values[c] = values[c-c%width]
	}
	return values
}

func (p *PUs) widen(width int) {
	p.Activity, p.MeanBusy = Widened(p.Activity, width), Widened(p.MeanBusy, width)
	p.Models, p.Periods = Widened(p.Models, width), Widened(p.Periods, width)
}

func drawn(p *scenarios.Point) PUs {
	pus := PUs{Activity: p.Activity, MeanBusy: p.MeanBusy, Memoryless: true, Geometric: true}
	for c := 0; c < Kinds(p); c += p.Width {
		if !Remembers(p, c) {
			continue
		}
		if pus.Memoryless = false; geometricLaws(p, c) {
			continue
		}
		pus.Geometric = false
		for _, w := range lawWarnings(p, c) {
			// Each kind of warning begins in its own way, and is given for the first channel that has it.
			if !slices.ContainsFunc(pus.Warnings, func(old string) bool { return old[:25] == w[:25] }) {
				pus.Warnings = append(pus.Warnings, w)
			}
		}
	}
	return pus
}

// UseModels replaces the PUs by one model for all channels, or one for each. It keeps
// the activity of the pu keys, since the quiet time was laid out with it.
func (p *Point) UseModels(models []traffic.Model) {
	p.PUs = PUs{
		Source:   Custom,
		Activity: p.PUs.Activity,
		MeanBusy: p.PUs.MeanBusy,
		Models:   slices.Repeat(models, p.Channels/len(models)),
	}
	p.PUs.widen(p.Width)
	for _, c := range p.Classes {
		c.PUs = p.PUs
	}
}

func lawWarnings(p *scenarios.Point, channel int) (warnings []string) {
	busy, idle := p.Periods(channel)
	busyLaw, idleLaw := p.LawsOf(channel)
	for i, law := range [...]traffic.Spec{busyLaw, idleLaw} {
		key, mean := [...]string{"pu.busy_law", "pu.idle_law"}[i], [...]float64{busy, idle}[i]
		if InfiniteVariance(law) {
			warnings = append(warnings, infiniteVarianceWarning(key))
		}
		if law.Family != traffic.Empirical {
			continue
		}
		if own := stat.Mean(law.Durations, nil); math.Abs(mean/own-1) > 0.01 {
			warnings = append(warnings, fmt.Sprintf("the durations of %s have mean %.4g, and were stretched to the "+
				"%.4g that pu.activity and pu.mean_busy call for; set those to match if that is not wanted",
				key, own, mean))
		}
	}
	return warnings
}

// InfiniteVariance reports whether a law has no second moment.
func InfiniteVariance(law traffic.Spec) bool { return math.IsInf(law.Dispersion(), 1) }

func infiniteVarianceWarning(key string) string {
	return key + " has infinite variance, so the intervals may be too narrow however long the run; " +
		"compare several seeds, or use a shape below 0.5"
}
