package point

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// A source is where the PUs of the whole band come from. Each has a file of its own.
type source struct {
	applies func(*scenarios.Point) bool
	resolve func(*Resolver, *scenarios.Point) (PUs, error)
}

// The first that applies is taken.
var sources = []source{replay, regimes, registered, pooled, byLaws}

// PUs is what a source knows of a point's traffic. Durations count sensing rounds. A fact that it leaves out only
// costs the point its model, and some sharpness of its statistics.
type PUs struct {
	// Models makes the PU of each channel, which may take a search.
	Models func() ([]traffic.Model, error)
	// The means of each channel, or one for all. Slots are laid out with them, even if they are not exact.
	Activity, MeanBusy []float64
	KnownActivity      bool      // Activity is exact
	Periods            []Periods // of each channel, where its model does not tell them
	Drift              Drift

	ByLaws     bool // the pu keys give each channel independent periods
	Memoryless bool // each channel is drawn afresh in every round
	Geometric  bool // each channel is a two-state Markov chain
	Recorded   bool // each model is a traffic.Replay, and nothing but its start is drawn

	Digest            string // of the capture
	From, To, Samples int64  // the part of it that is played, and its whole length
	Identity          string // equal for PUs that stay in step if they get the same draws
	Warnings, Notes   []remark.Remark
}

// Drift is what changes more slowly than the periods show.
type Drift struct {
	Memory float64 // rounds in which it is forgotten
	Cycle  float64 // rounds from one of its rarest events to the next
	// Irregular says that the PUs are known not to keep a phase, whatever their periods.
	Irregular bool
}

// Periods are the moments of a channel's busy and idle periods.
type Periods struct{ Busy, Idle moment.Moments }

// Alike reports whether all channels follow one law.
func (p *PUs) Alike() bool { return p.ByLaws && allEqual(p.Activity) && allEqual(p.MeanBusy) }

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
	p.Periods = Widened(p.Periods, width)
}

// UseModels replaces the PUs by one model for all channels, or one for each. It keeps
// the activity of the pu keys, since the quiet time was laid out with it.
func (p *Point) UseModels(models []traffic.Model) {
	p.PUs = PUs{Activity: p.PUs.Activity, MeanBusy: p.PUs.MeanBusy, Models: given(slices.Repeat(models, p.Channels/len(models)))}
	for _, c := range p.Classes {
		c.PUs = p.PUs
	}
}

func given(models []traffic.Model) func() ([]traffic.Model, error) {
	return func() ([]traffic.Model, error) { return models, nil }
}

// Models returns the PU for each channel.
func (p *Point) Models() ([]traffic.Model, error) {
	models, err := p.PUs.Models()
	return Widened(models, p.Width), err
}
