package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/voting"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

var engineProtocols = map[scenarios.Report]nodes.Protocol{
	scenarios.TDMA: nodes.TDMA, scenarios.TTDMA: nodes.TTDMA, scenarios.KTTDMA: nodes.KTTDMA,
	scenarios.SSMA: nodes.SSMA,
}

// engineSensing hands the engine θ, p10 and p11 as plain numbers. Drawn energies get θ alone.
func (p *profile) engineSensing() nodes.Sensing {
	q := &p.Quality
	if !p.Cooperates() {
		return nodes.Sensing{Hit: q.Detection, Alarm: q.FalseAlarm}
	}
	s := nodes.Sensing{
		Groups: p.Groups, Kappa: p.Kappa, Protocol: engineProtocols[p.Report], ReportError: p.ReportError,
	}
	if p.Draw == scenarios.DrawEnergy {
		s.Energy, s.Internal.Gain = &nodes.Energy{Samples: q.Samples, Threshold: q.Threshold}, p.gain()
	} else {
		s.Hit, s.Alarm, s.Internal.Voters = q.Hit, q.Alarm, q.Voters
	}
	if p.Sums() {
		s.Internal.SumBits = p.ReportWidth
	}
	if len(p.LinearSNRs()) > 1 && q.Uneven && p.PUs.KnownActivity {
		s.Internal.Weights = p.groupWeights()
	}
	// The design's own chances say what is rare, and set the unit of the weights, but cannot move an estimate.
	for event, chance := range [...]float64{
		voting.RareAlarms: q.FalseAlarm, voting.RareHits: q.Detection, voting.RareMisses: q.Miss,
	} {
		wanted := !p.alwaysPresent()
		if voting.Rare(event) != voting.RareAlarms {
			wanted = p.FixesAlarms() && !p.alwaysAbsent() && s.Energy == nil
		}
		if wanted && !p.plain() && !p.HasMAC() && chance > 1e-300 && chance < rareChance {
			s.Internal.Guesses[event] = chance
		}
	}
	return s
}

// TooRareToCount reports whether the sensing layer alone makes an error so seldom that a whole run would show few.
func TooRareToCount(resolved *point.Point) bool {
	const enough = 1000 // events, which give ±5%
	p := profile{Point: resolved}
	trials, q := float64(p.limit())*float64(p.Channels), p.PUs.MeanActivity(0)
	rare := func(chance, share float64) bool {
		return chance > 0 && chance < rareChance && share > 0 && chance*share*trials < enough
	}
	return !p.HasMAC() && (rare(p.Quality.FalseAlarm, 1-q) ||
		p.FixesAlarms() && rare(min(p.Quality.Detection, p.Quality.Miss), q))
}

// rareChance is the chance below which importance sampling is quicker than counting.
const rareChance = 0.02

func (p *profile) gain() *voting.Gain {
	g := &voting.Gain{
		SNRs: p.LinearSNRs(), Shadowing: p.Shadowing * math.Ln10 / 10, Gaussian: p.Signal == scenarios.GaussianSignal,
	}
	switch p.Fading {
	case scenarios.Rayleigh:
		g.Nakagami = 1
	case scenarios.Nakagami:
		g.Nakagami = p.NakagamiM
	case scenarios.Rician:
		g.Rician, g.K = true, p.RicianK
	case scenarios.NoFading:
	}
	return g
}

func (p *profile) alwaysPresent() bool {
	return p.PUs.KnownActivity && p.PUs.MeanActivity(0) == 1
}
func (p *profile) alwaysAbsent() bool {
	return p.PUs.KnownActivity && p.PUs.MeanActivity(0) == 0
}

// groupWeights make groups of unequal p_d count alike, however often each has a PU to detect. All
// are 0 if one never has, since the mean over groups cannot be measured then.
func (p *profile) groupWeights() *[]float64 {
	weights, channel := make([]float64, p.Groups), 0
	for g := range weights {
		size, activity := voting.GroupSize(p.Channels, p.Groups, g), 0.0
		for range size {
			q, _ := p.PUs.Means(channel)
			activity, channel = activity+q/float64(size), channel+1
		}
		weights[g] = 1 / activity
	}
	floats.Scale(1/slices.Max(weights), weights)
	if floats.HasNaN(weights) {
		clear(weights)
	}
	return &weights
}

func (m *member) verdictMeasures() []measure {
	guesses := m.config.Sensing.Internal.Guesses
	chance := func(name results.MetricName, event voting.Rare, num, den int) measure {
		if unit := guesses[event]; unit > 0 {
			return measure{
				name: name, ratio: ratio(colRareWeights+int(event), colRareTrials, sized(1)), scale: unit, most: 1,
			}
		}
		return share(name, m.overGroups(num, den))
	}
	hits := chance(results.Detection, voting.RareHits, colDetected, colPresent)
	misses := chance(results.MissProbability, voting.RareMisses, colMissed, colPresent)
	alarms := chance(results.FalseAlarm, voting.RareAlarms, colAlarms, colAbsent)
	switch {
	case !m.FixesAlarms():
		return []measure{hits, alarms}
	case guesses[voting.RareMisses] > 0:
		hits.ratio, hits.offset, hits.scale = misses.ratio, 1, -misses.scale
	case guesses[voting.RareHits] > 0:
		misses.ratio, misses.offset, misses.scale = hits.ratio, 1, -hits.scale
	}
	return []measure{hits, misses, alarms}
}

// overGroups is the plain mean over groups of a chance. Groups of one size share that chance.
// Of two sizes, each must count by its number of groups and not by how often it was put to
// the test, so the two ratios are joined to first order about their final values.
func (m *member) overGroups(num, den int) batchmeans.Ratio {
	size := 1 / float64(m.Channels) // A channel counts one over the size of its group.
	if m.Cooperates() {
		size = 1 / float64(m.Channels/m.Groups)
	} else if m.Traits.SensesAlone {
		size = 1
	}
	if !m.UnevenGroups() {
		return ratio(num, den, sized(size))
	}
	const larger = colLargerPresent - colPresent
	weight := float64(m.Nodes%m.Groups) / float64(m.Groups)
	tests := func(c batchmeans.Cell) (large, small float64) {
		small = c[den] - c[den+larger]
		if small < 1e-9*c[den] {
			small = 0 // It is only rounding.
		}
		return c[den+larger], small
	}
	trials := func(c batchmeans.Cell) float64 {
		if large, small := tests(m.total()); large == 0 || small == 0 {
			return 0
		}
		return c[den]
	}
	return batchmeans.Ratio{
		Den: trials,
		Num: func(c batchmeans.Cell) float64 {
			total := m.total()
			allLarge, allSmall := tests(total)
			inLarge, inSmall := total[num+larger]/allLarge, (total[num]-total[num+larger])/allSmall
			large, small := tests(c)
			gap := weight*(c[num+larger]-inLarge*large)/allLarge +
				(1-weight)*(c[num]-c[num+larger]-inSmall*small)/allSmall
			return (weight*inLarge+(1-weight)*inSmall)*c[den] + gap*total[den]
		},
		Event: func(total batchmeans.Cell) float64 {
			large, small := tests(total)
			return size * total[den] * max(weight/large, (1-weight)/small)
		},
	}
}

// reportMeasures gives the bits really sent, and the quiet time that they make.
func (p *profile) reportMeasures() []measure {
	// One round can differ from the usual by as much as a group's whole report.
	swing := 0.0
	if group := float64(voting.GroupSize(p.Nodes, p.Groups, 0)); p.Report == scenarios.TTDMA && !p.Sums() {
		swing = group - 1
	} else if p.Report == scenarios.KTTDMA && !p.Sums() {
		swing = 2 * (group - 1)
	}
	bits := ratio(colReportBits, colRounds, func(total batchmeans.Cell) float64 { return swing * p.puEvent(total) })
	quiet := measure{name: results.QuietTime, ratio: bits, most: math.Inf(1)}
	if !p.OverlapsSensing() {
		widest := voting.GroupSize(p.Channels, p.Groups, 0)
		quiet.offset = float64((widest+p.RadioChannels-1)/p.RadioChannels) * p.ObserveTime
	}
	if !p.OverlapsReporting() {
		quiet.scale = 1 / p.Capacity
	}
	return []measure{{name: results.ReportBits, ratio: bits, scale: 1, most: math.Inf(1)}, quiet}
}
