package estimate

import (
	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/histogram"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

// observed says where the values behind a mean are kept.
type observed struct {
	histogram    int // of the member's; 0 is that of delay
	count        int // the column that counts them
	scale, least float64
}

// hasPercentiles reports whether the histogram holds the delays of the steady state.
func (m *member) hasPercentiles() bool {
	return m.Queued() && m.queuesTurnOver() && m.total()[colPreloaded] == 0 && m.total()[colTimed] > 0
}

func (m *member) valueAt(o *observed, share float64) float64 {
	if o.histogram == 0 {
		return histogram.Locate(m.bins(m.total(), 0), share).Value() * m.Slot / 1000
	}
	return histogram.Locate(m.bins(m.total(), o.histogram), share).Value() * o.scale
}

// percentile is the share of a mean's values below a percentile, as a measure that is the percentile to first order.
func (m *member) percentile(mean measure, index int) measure {
	o, p := mean.observed, metrics.Percentiles[index].Share
	at, reach := histogram.Locate(m.bins(m.total(), o.histogram), p), (1-p)/4
	below := ratio(o.count, o.count, m.latePackets())
	below.Num = func(c batchmeans.Cell) float64 { return at.Below(m.bins(c, o.histogram)) }
	below.Controls = mean.ratio.Controls
	slope := (m.valueAt(o, p+reach) - m.valueAt(o, p-reach)) / (2 * reach)
	offset := m.valueAt(o, p) + slope*below.Num(m.total())/m.total()[o.count]
	return measure{name: percentileName(mean, index), ratio: below, offset: offset, scale: -slope, needs: mean.needs}
}

func percentileName(mean measure, index int) results.MetricName {
	return mean.name + results.MetricName(metrics.Percentiles[index].Suffix)
}

// readPercentiles uses Woodruff's method: batch means give an interval for the share
// of values below the percentile, and the histogram maps it back to values.
func (b *resultBuilder) readPercentiles(mean measure, trusted bool) {
	o, previous := mean.observed, 0.0 // Each percentile has its own correction, which must not carry it below the one before.
	for i, p := range metrics.Percentiles {
		below := b.percentile(mean, i).ratio
		v, _ := b.estimate(below) // The mean, which the same queues drive, has judged the length.
		// With controls, the run is found to have had that many more short delays than a typical one.
		centre, half := p.Share-(v.Estimate-below.Num(b.total())/b.total()[o.count]), v.High-v.Estimate
		centre = min(max(centre, previous), 1)
		previous = centre
		e := Estimate{Name: percentileName(mean, i), Value: new(b.valueAt(o, centre)), Low: new(o.least), trusted: trusted}
		e.byEnds(v.Batches, b.of.plan.Confidence)
		if centre-half > 0 {
			e.Low = new(b.valueAt(o, centre-half))
		}
		switch {
		case centre+half < 1:
			e.High = new(b.valueAt(o, centre+half))
		case o.histogram == 0:
			b.warn(remark.Imprecise, "too few packets completed to bound %s from above; raise %s", e.Name, b.lengthKey())
		default:
			b.warn(remark.Imprecise, "too few values were observed to bound %s from above; raise %s", e.Name, b.lengthKey())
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
