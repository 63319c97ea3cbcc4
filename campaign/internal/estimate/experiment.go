package estimate

import (
	"math/big"

	"github.com/osasim/osasim/batchmeans"
)

// cycle is the slots that belong together: a run up to the horizon, or one round of the protocol's schedule.
func (p *profile) cycle() int64 {
	switch {
	case p.Transient():
		return int64(*p.Horizon)
	case p.Protocol.Cycle != nil && p.Protocol.Cycle(p.Setup()) > 1:
		return p.Protocol.Cycle(p.Setup())
	case p.Traits.LongRounds && p.PUs.Recorded:
		return p.Interval() // A round that is cut would be most of what the controls leave.
	}
	return 1
}

// leastCommonMultiple may be too large for an integer.
func leastCommonMultiple(a, b int64) float64 {
	return float64(a/new(big.Int).GCD(nil, nil, big.NewInt(a), big.NewInt(b)).Int64()) * float64(b)
}

// An experiment counts in slots, and hands out whole cycles of them.
type experiment struct {
	*batchmeans.Experiment
	cycle int64
}

func (s *Simulation) newExperiment() experiment {
	cycle, plan := int64(1), s.plan
	for _, m := range s.members {
		common := leastCommonMultiple(cycle, m.cycle())
		// A run of few cycles has too few batches to keep them whole. Their pattern then widens its intervals.
		if m.Transient() || common*float64(64*max(plan.Replicas, plan.Batches)) <= float64(s.limit()) {
			cycle = int64(common)
		}
	}
	atLeast := func(slots int64) int64 { return (slots + cycle - 1) / cycle }
	plan.Samples, plan.MaxSamples, plan.MinSamples = plan.Samples/cycle, plan.MaxSamples/cycle, atLeast(plan.MinSamples)
	plan.MinWarmup, plan.Memory, plan.MinCell = atLeast(plan.MinWarmup), plan.Memory/float64(cycle), atLeast(64)
	if plan.Warmup > 0 {
		plan.Warmup = atLeast(plan.Warmup)
	}
	return experiment{batchmeans.NewExperiment(plan), cycle}
}

func (e experiment) Next(replica int) int64 { return e.cycle * e.Experiment.Next(replica) }
func (e experiment) Measured() int64        { return e.cycle * e.Experiment.Measured() }
func (e experiment) Forecast() float64      { return float64(e.cycle) * e.Experiment.Forecast() }

func (e experiment) Warmup() (slots int64, settled bool) {
	cycles, settled := e.Experiment.Warmup()
	return e.cycle * cycles, settled
}

func (e experiment) Estimate(r batchmeans.Ratio) (batchmeans.Interval, bool) {
	v, ok := e.Experiment.Estimate(r)
	v.Need = min(v.Need, 1e18/e.cycle) * e.cycle
	return v, ok
}
