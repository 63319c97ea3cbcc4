package estimate

import (
	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

var percentiles = []struct {
	name  results.MetricName
	share float64
}{{results.DelayP50, 0.5}, {results.DelayP95, 0.95}, {results.DelayP99, 0.99}}

// hasPercentiles reports whether the histogram holds the delays of the steady state.
func (m *member) hasPercentiles() bool {
	return m.Queued() && m.queuesTurnOver() && m.total()[colPreloaded] == 0 && m.total()[colTimed] > 0
}

func (m *member) delayAt(share float64) float64 {
	return histogram.Locate(m.delays(m.total()), share).Value() * m.Slot / 1000
}

// percentile is the share of delays below a percentile, as a measure that is the percentile to first order.
func (m *member) percentile(name results.MetricName, p float64) measure {
	mean, _ := find(m.measures, results.QueueLength)
	at, reach := histogram.Locate(m.delays(m.total()), p), (1-p)/4
	below := ratio(colTimed, colTimed, m.latePackets())
	below.Num, below.Controls = func(c batchmeans.Cell) float64 { return at.Below(m.delays(c)) }, mean.ratio.Controls
	slope := (m.delayAt(p+reach) - m.delayAt(p-reach)) / (2 * reach)
	offset := m.delayAt(p) + slope*below.Num(m.total())/m.total()[colTimed]
	return measure{name: name, ratio: below, offset: offset, scale: -slope, needs: mean.needs}
}

// readPercentiles uses Woodruff's method: batch means give an interval for the share
// of delays below the percentile, and the histogram maps it back to delays.
func (b *resultBuilder) readPercentiles(trusted bool) {
	previous := 0.0 // Each percentile has its own correction, which must not carry it below the one before.
	for _, p := range percentiles {
		below := b.percentile(p.name, p.share).ratio
		v, _ := b.estimate(below) // The mean, which the same queues drive, has judged the length.
		// With controls, the run is found to have had that many more short delays than a typical one.
		centre, half := p.share-(v.Estimate-below.Num(b.total())/b.total()[colTimed]), v.High-v.Estimate
		centre = min(max(centre, previous), 1)
		previous = centre
		e := Estimate{Name: p.name, Value: new(b.delayAt(centre)), Low: new(b.Slot / 1000), trusted: trusted}
		e.byEnds(v.Batches, b.of.plan.Confidence)
		if centre-half > 0 {
			e.Low = new(b.delayAt(centre - half))
		}
		if centre+half < 1 {
			e.High = new(b.delayAt(centre + half))
		} else {
			b.warn(remark.Imprecise, "too few packets completed to bound %s from above; raise %s", p.name, b.lengthKey())
		}
		b.Estimates = append(b.Estimates, e)
	}
}

// latePackets is the event of a share of the delays.
func (m *member) latePackets() event {
	return func(batchmeans.Cell) float64 {
		size := 1.0
		for _, part := range m.withClasses() {
			size = max(size, part.atLeast(part.allowances.LatePackets, sized(1))(part.total()))
		}
		return size
	}
}
