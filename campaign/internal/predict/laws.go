package predict

import (
	"errors"
	"math"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/traffic"
)

// anyLaw solves the network for the point's own PUs.
func anyLaw(p *point.Point, n analytic.Network) (analytic.Steady, error) {
	// Memory moves throughput only through the connections that a sensing round finds standing.
	const packetsPerInterval = 10
	if p.Traits.LongRounds && !p.PUs.Memoryless && float64(p.Interval()) < packetsPerInterval*p.Layout.PacketSlots {
		return analytic.Steady{}, errors.New("the PUs have memory, and a sensing interval holds few packets")
	}
	models, err := p.Models()
	if err != nil {
		return analytic.Steady{}, err
	}
	pus := make([]*analytic.PU, len(models))
	for c, model := range models {
		if c > 0 && p.PUs.ByLaws && point.Kinds(p.Point) == 1 {
			pus[c] = pus[0]
		} else if pus[c], err = puOf(model); err != nil {
			return analytic.Steady{}, err
		}
	}
	if p.PUs.Recorded && changeTogether(models[p.FirstData():]) {
		return analytic.Steady{}, errors.New("the capture's channels change together, and the model takes them to be independent")
	}
	return n.Approximate(pus)
}

func puOf(model traffic.Model) (*analytic.PU, error) {
	switch m := model.(type) {
	case traffic.Memoryless:
		q := float64(m)
		tail := func(leave float64) func(int64) float64 {
			return func(k int64) float64 { return math.Pow(1-leave, float64(k)) / leave }
		}
		return &analytic.PU{Activity: q, Busy: tail(1 - q), Idle: tail(q)}, nil
	case traffic.OnOff:
		busy, knowsBusy := m.Busy.(moment.Law)
		idle, knowsIdle := m.Idle.(moment.Law)
		if !knowsBusy || !knowsIdle {
			return nil, errors.New("it does not know the tail of a registered law")
		}
		return &analytic.PU{
			Activity: m.Busy.Mean() / (m.Busy.Mean() + m.Idle.Mean()), Busy: busy.Tail, Idle: idle.Tail,
		}, nil
	default:
		return replayedPU(m.(traffic.Replay))
	}
}
