package point

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/internal/agenda"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// pooled PUs come to the band as a Poisson stream, and each takes a group of channels that has none.
var pooled = source{applies: func(p *scenarios.Point) bool { return p.PUArrivalRate != nil }, resolve: resolvePool}

// Pool gives the pooled PUs of a point, as if they stayed for geometric times.
func Pool(p *scenarios.Point) analytic.PUGroups {
	return analytic.PUGroups{
		Groups: (p.Channels + p.Width - 1) / p.Width, Leave: 1 / p.MeanBusy[0],
		Pooled: *p.PUArrivalRate * p.Slot * float64(p.Interval()) / 1e6,
	}
}

var poolActivities memo.Cache[analytic.PUGroups, float64]

func resolvePool(_ *Resolver, p *scenarios.Point) (PUs, error) {
	const mostSolved = 300 // groups
	groups, mean := Pool(p), p.MeanBusy[0]
	stays, err := Calibrated(p.BusyLaw, mean)
	if err != nil {
		return PUs{}, err
	}
	exact, activity := groups.Groups <= mostSolved, 0.0
	for k, share := range erlangLaw(groups.Pooled*mean, groups.Groups) {
		activity += share * float64(k) / float64(groups.Groups)
	}
	if exact {
		activity, _ = poolActivities.Get(groups, func() (float64, error) { return groups.Activity(), nil }) // That cannot fail.
	}
	periods := Periods{Busy: moment.Geometric(mean), Idle: moment.Geometric(max(1, mean*(1-activity)/max(activity, 1e-300)))}
	if known, ok := stays.(moment.Law); ok {
		periods.Busy = known.Moments()
	}
	return PUs{
		Models:   given(slices.Repeat([]traffic.Model{traffic.Together(pool{groups.Pooled, stays})}, p.Channels)),
		Activity: []float64{activity}, MeanBusy: p.MeanBusy, Periods: slices.Repeat([]Periods{periods}, p.Channels),
		// In slots, unlike in continuous time, the law of the stays moves the activity a little.
		KnownActivity: exact && p.BusyLaw.Memoryless() || groups.Pooled == 0,
		Drift:         Drift{Irregular: true}, Identity: fmt.Sprint(groups), Warnings: lawWarning("pu.busy_law", p.BusyLaw, mean),
	}, nil
}

// erlangLaw is that of the busy servers of a loss system in continuous time.
func erlangLaw(load float64, servers int) []float64 {
	logs := make([]float64, servers+1)
	for k := 1; k <= servers; k++ {
		logs[k] = logs[k-1] + math.Log(load/float64(k))
	}
	sum := floats.LogSumExp(logs)
	for k, v := range logs {
		logs[k] = math.Exp(v - sum)
	}
	return logs
}

type pool struct {
	rate  float64 // a round
	stays traffic.Law
}

type poolProcess struct {
	pool
	rand  traffic.Rand
	state struct {
		Now, NextArrival int64
		Fraction         float64 // of that round
		Ends             agenda.Agenda
		Vacant           []int
		Busy             traffic.Channels
	}
}

// Start begins in the equilibrium of continuous time. Ten stays then leave e⁻¹⁰ of its small gap to that of the slots.
func (m pool) Start(groups int, r traffic.Rand) traffic.BandProcess {
	p := &poolProcess{pool: m, rand: r}
	s := &p.state
	s.Busy = make(traffic.Channels, bitset.Words(groups))
	for group := range groups {
		s.Vacant = append(s.Vacant, group)
	}
	at := r.Float64()
	for _, share := range erlangLaw(m.rate*m.stays.Mean(), groups)[:groups] {
		at -= share
		if at < 0 {
			break
		}
		p.seize(m.stays.Residual(r))
	}
	p.drawArrival()
	const mostArrivals = 1000 // for each group. With so many, it is full whatever its start.
	begin := random.Whole(min(10*m.stays.Mean(), mostArrivals*float64(groups)/m.rate))
	for s.Now < begin {
		s.Now = min(p.round(), begin)
	}
	return p
}

func (p *poolProcess) drawArrival() {
	s := &p.state
	rounds := s.Fraction + p.rand.ExpFloat64()/p.rate
	whole := random.Whole(rounds)
	s.NextArrival, s.Fraction = s.NextArrival+whole, rounds-float64(whole)
}

func (p *poolProcess) seize(rounds int64) {
	s := &p.state
	i, last := int(p.rand.Float64()*float64(len(s.Vacant))), len(s.Vacant)-1
	s.Busy.Set(s.Vacant[i], true)
	s.Ends.Set(s.Vacant[i], s.Now+max(1, rounds))
	s.Vacant[i], s.Vacant = s.Vacant[last], s.Vacant[:last]
}

// round lets the PUs leave and come that do so now, and returns the round in which the next does.
func (p *poolProcess) round() int64 {
	s := &p.state
	for due, group := s.Ends.First(); due == s.Now; due, group = s.Ends.First() {
		s.Ends.Remove(group)
		s.Busy.Set(group, false)
		s.Vacant = append(s.Vacant, group)
	}
	for ; s.NextArrival == s.Now; p.drawArrival() {
		if len(s.Vacant) > 0 {
			p.seize(p.stays.Draw(p.rand))
		}
	}
	due, _ := s.Ends.First()
	return min(due, s.NextArrival)
}

func (p *poolProcess) Next(busy traffic.Channels) int64 {
	from := p.state.Now
	p.state.Now = p.round()
	copy(busy, p.state.Busy)
	return p.state.Now - from
}

func (p *poolProcess) State() []any { return []any{&p.state} }
