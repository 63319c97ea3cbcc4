package point

import (
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/regime"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// regimes draws PUs whose chances follow a hidden chain.
var regimes = source{
	applies: func(p *scenarios.Point) bool { return p.Internal.Regimes != nil },
	resolve: func(_ *Resolver, p *scenarios.Point) (PUs, error) {
		round := p.Slot * float64(p.Interval())
		key := regimesKey{chain: p.Internal.Regimes.String(), channels: p.Channels, width: p.Width, activity: -1, stretch: 1}
		if p.SampleTime != scenarios.Auto {
			key.stretch = p.SampleTime / round
		}
		if key.stretch < 1e-3 || key.stretch > 1e9 {
			return PUs{}, Conflict("a step must last 0.001 to 1e9 slots; change pu.sample_time", "pu.sample_time", "network.slot")
		}
		if slices.Contains(p.InUse(), "pu.activity") {
			key.activity = p.Activity[0]
		}
		key.horizon = roundsFromBeginning(p)
		return solvedRegimes.Get(key, func() (PUs, error) { return key.solve(p.Internal.Regimes) })
	},
}

// roundsFromBeginning is those of a run that begins at the beginning, and 0 for any other.
func roundsFromBeginning(p *scenarios.Point) float64 {
	if p.Start != scenarios.Beginning || !slices.Contains(p.InUse(), "pu.start") {
		return 0
	}
	return math.Ceil(*p.Horizon / float64(p.Interval()))
}

type regimesKey struct {
	chain                      string
	channels, width            int
	activity, stretch, horizon float64
}

var solvedRegimes memo.Cache[regimesKey, PUs]

func (k regimesKey) solve(chain *regime.Chain) (PUs, error) {
	if k.activity >= 0 {
		var err error
		if chain, err = chain.WithActivity(k.activity, k.width); err != nil {
			return PUs{}, Conflict(err.Error()+"; give one between, or change stop", "pu.activity", "pu.regimes")
		}
	}
	pace, kinds := chain.Pace(), chain.Channels()
	out := PUs{
		KnownActivity: true, Identity: fmt.Sprint(k),
		// Steps of several slots are a lattice, which may keep in step with the MAC.
		Drift: Drift{Memory: pace.Memory * k.stretch, Cycle: pace.Cycle * k.stretch, Irregular: !pace.Regular && k.stretch <= 1},
	}
	var models []traffic.Model
	for c, pu := range chain.PUs(k.stretch, k.horizon > 0) {
		q, periods := chain.Activity(c), Periods{}
		if q > 0 && q < 1 {
			busy, idle := chain.Periods(c)
			periods = Periods{busy.Stretched(k.stretch), idle.Stretched(k.stretch)}
		}
		if k.horizon > 0 {
			var exact bool
			q, exact = chain.ActivityFromFirst(c, k.horizon, k.stretch)
			out.KnownActivity = out.KnownActivity && exact
		}
		models, out.Periods = append(models, regimePU{pu}), append(out.Periods, periods)
		out.Activity, out.MeanBusy = append(out.Activity, q), append(out.MeanBusy, max(1, periods.Busy.First))
	}
	out.Models, out.Periods = given(slices.Repeat(models, k.channels/kinds)), slices.Repeat(out.Periods, k.channels/kinds)
	return out, nil
}

type regimePU struct{ *regime.PU }

func (m regimePU) Start(r traffic.Rand) traffic.Process { return m.Begin(r.Uint64(), r.Uint64()) }

func (m regimePU) StartLinked(r traffic.Rand, band uint64) traffic.Process {
	return m.Begin(r.Uint64(), band)
}
