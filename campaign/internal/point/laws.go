package point

import (
	"slices"

	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/traffic"
)

// Models returns the PU for each channel.
func (p *Point) Models() ([]traffic.Model, error) {
	if p.PUs.Source != Drawn {
		return p.PUs.Models, nil
	}
	models := make([]traffic.Model, Kinds(p.Point))
	for c := range models {
		if models[c] = traffic.Memoryless(p.ActivityOf(c)); c%p.Width != 0 || !Remembers(p.Point, c) {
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
	return slices.Repeat(Widened(models, p.Width), p.Channels/len(models)), nil
}

type lawKey struct {
	spec string
	mean float64
}

var laws memo.Cache[lawKey, traffic.Law]

// Calibrated returns the law with that mean. All but the geometric take a search.
func Calibrated(spec traffic.Spec, mean float64) (traffic.Law, error) {
	if spec.Family == traffic.Geometric {
		return spec.Law(mean)
	}
	return laws.Get(lawKey{spec.String(), mean}, func() (traffic.Law, error) { return spec.Law(mean) })
}
