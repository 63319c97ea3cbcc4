package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/campaign/internal/memo"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/traffic"
)

// A subject is a point, with what its traffic means for the length of a run.
type subject struct {
	*point.Point
	puMemory float64 // how many rounds a channel remembers its state, at most
	wildPUs  bool    // a law has infinite variance
}

func newSubject(resolved *point.Point) *subject {
	p := &subject{Point: resolved}
	switch p.PUs.Source {
	case point.Drawn:
		dispersion := (p.BusyLaw.Dispersion() + p.IdleLaw.Dispersion()) / 2
		for c := range point.Kinds(resolved.Point) {
			if point.Remembers(resolved.Point, c) {
				busy, idle := p.Periods(c)
				p.puMemory, p.wildPUs = max(p.puMemory, memoryOf(busy, idle, dispersion)), math.IsInf(dispersion, 1)
			}
		}
	case point.Replayed:
		for c, q := range p.PUs.Activity {
			if q > 0 && q < 1 {
				p.puMemory = max(p.puMemory, p.PUs.MeanBusy[c]*(1-q))
			}
		}
	case point.Custom:
		for _, m := range p.PUs.Models {
			if laws, ok := m.(traffic.OnOff); ok {
				dispersion := (sampleDispersion(laws.Busy) + sampleDispersion(laws.Idle)) / 2
				p.puMemory = max(p.puMemory, memoryOf(laws.Busy.Mean(), laws.Idle.Mean(), dispersion))
			}
		}
	}
	return p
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

// puModels returns the engine's PU for each channel.
func (p *subject) puModels() ([]traffic.Model, error) {
	if p.PUs.Source != point.Drawn {
		return p.PUs.Models, nil
	}
	models := make([]traffic.Model, point.Kinds(p.Point.Point))
	for c := range models {
		if models[c] = traffic.Memoryless(p.ActivityOf(c)); !point.Remembers(p.Point.Point, c) {
			continue
		}
		meanBusy, meanIdle := p.Periods(c)
		busy, err := calibrated(p.BusyLaw, meanBusy)
		if err != nil {
			return nil, err
		}
		idle, err := calibrated(p.IdleLaw, meanIdle)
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

// calibrated returns the law with that mean. All but the geometric take a search.
func calibrated(spec traffic.Spec, mean float64) (traffic.Law, error) {
	if spec.Family == traffic.Geometric {
		return spec.Law(mean)
	}
	return laws.Get(lawKey{spec.String(), mean}, func() (traffic.Law, error) { return spec.Law(mean) })
}
