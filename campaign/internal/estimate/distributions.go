package estimate

import (
	"cmp"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// levels is how many columns the distribution of connections, or of active channels, takes.
func (p *profile) levels() int {
	if p.Tallied() == boundary.NoLevel {
		return 0
	}
	if p.Tallied() == boundary.SendingLevel {
		return p.MostSending() + 1
	}
	return p.MostConnections() + 1
}

// distribution lists the shares at or below each value of run.distribution. It may be called once the run has ended.
func (m *member) distribution() (list []measure) {
	if m.Distribution == scenarios.OfDelay && m.hasPercentiles() {
		return m.delayDistribution()
	}
	name := results.ConnectionsCDF
	mean, _ := find(m.measures, results.Connections)
	if m.Tallied() == boundary.SendingLevel {
		name = results.ActiveChannelsCDF
	}
	// A rare level lasts until a connection or a PU has gone. Twice that is the length of one that is met at random.
	visit := 2 * max(m.relaxation(), m.puMemory*float64(m.Interval()), float64(m.Interval()))
	visit = min(visit, *cmp.Or(m.Horizon, &visit))
	for level := range m.levels() {
		below := share(name.At(float64(level)), ratio(colLevels+level, colSlots, sized(visit)))
		if level == m.levels()-1 { // All slots are at or below the last, so no event can have been missed.
			below.ratio = ratio(colSlots, colSlots, sized(0))
		}
		below.needs, list = mean.needs, append(list, below)
	}
	return list
}

// delayDistribution takes each slot up to 16, and then eight values to a doubling. It stops where the run has seen too
// little of the tail, since late packets come in bursts.
func (m *member) delayDistribution() (list []measure) {
	const leastErrors = 3 // standard errors between the tail and 0, which takes about ten bursts
	mean, _ := find(m.measures, results.QueueLength)
	for slots := int64(1); ; slots += max(1, int64(1)<<bits.Len64(uint64(slots))>>4) {
		last := histogram.Bin(slots)
		below := share(results.DelayCDF.At(units.Round(float64(histogram.Top(last))*m.Slot/1000, 12)),
			ratio(0, colTimed, m.latePackets()))
		below.needs, below.ratio.Num = mean.needs, func(c batchmeans.Cell) float64 {
			counts := m.bins(c, 0)
			return floats.Sum(counts[:min(last+1, len(counts))])
		}
		if v, _ := m.estimate(below.ratio); v.Estimate > 0.5 && !(1-v.Estimate > leastErrors*v.StdErr) {
			return list
		}
		list = append(list, below)
	}
}

// withDeadlines adds the shares of packets that meet the deadlines of run.metrics. A deadline within a bin takes its part.
func (m *member) withDeadlines(list []measure) []measure {
	mean, _ := find(m.measures, results.QueueLength)
	for _, ms := range m.Deadlines() {
		if _, listed := find(list, results.DelayCDF.At(ms)); listed || !m.hasPercentiles() {
			continue
		}
		slots := random.Whole(ms * 1000 / m.Slot * (1 + 1e-12))
		last, part := histogram.Bin(slots), 1.0
		if last > 0 {
			part = float64(slots-histogram.Top(last-1)) / float64(histogram.Top(last)-histogram.Top(last-1))
		}
		met := share(results.DelayCDF.At(ms), ratio(0, colTimed, m.latePackets()))
		met.needs, met.ratio.Num = mean.needs, func(c batchmeans.Cell) float64 {
			counts := m.bins(c, 0)
			if last >= len(counts) {
				return floats.Sum(counts)
			}
			return floats.Sum(counts[:last]) + part*counts[last]
		}
		list = append(list, met)
	}
	return list
}
