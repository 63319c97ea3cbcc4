package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

// Each metric of a protocol's or an agent's own has these columns, after the levels.
const (
	ownSum = iota
	ownTimes
	ownSize
	ownSquare
	ownColumns
)

// columns is how many a member has in a cell, and histograms how many of those: that of delay, and then its own.
func (p *profile) columns() int { return colLevels + p.levels() + ownColumns*len(p.OwnMetrics()) }

func (p *profile) histograms() int {
	return 1 + len(slices.DeleteFunc(slices.Clone(p.OwnMetrics()), func(o metrics.Own) bool { return !o.Observed }))
}

func (p *profile) ownColumn(metric, part int) int {
	return colLevels + p.levels() + ownColumns*metric + part
}

func (m *member) addOwn(cell batchmeans.Cell, sums []boundary.OwnSums) batchmeans.Cell {
	histogram := 0
	for i, s := range sums {
		for part, v := range [...]float64{ownSum: s.Sum, ownTimes: s.Times, ownSize: s.Size, ownSquare: s.Square} {
			cell[m.offset+m.ownColumn(i, part)] += v
		}
		if m.OwnMetrics()[i].Observed {
			histogram++
			cell = m.addBins(cell, histogram, s.Bins)
		}
	}
	return cell
}

// own is what a metric needs that may follow anything, delay too. A law without the moments has a warning of its own.
func (r requirements) own() requirement {
	if r.delay.slots > r.traffic.slots && !math.IsInf(r.delay.slots, 1) {
		return r.delay
	}
	return r.traffic
}

func (m *member) ownMeasures() (list []measure) {
	declared, histogram := m.OwnMetrics(), 0
	for i, o := range declared {
		// An event is an amount that is met at random, by its size. With none yet, it is taken to be 1.
		event := func(total batchmeans.Cell) float64 {
			if size := total[m.ownColumn(i, ownSize)]; size > 0 {
				return total[m.ownColumn(i, ownSquare)] / size * rarity(total[m.ownColumn(i, ownTimes)])
			}
			return 1
		}
		own := measure{name: results.MetricName(o.Name), scale: 1, most: math.Inf(1)}
		own.signed = func(total batchmeans.Cell) bool {
			return total[m.ownColumn(i, ownSum)] != total[m.ownColumn(i, ownSize)]
		}
		per := colSlots
		switch other := slices.IndexFunc(declared, func(d metrics.Own) bool { return d.Name == o.Per }); {
		case o.Observed:
			histogram++
			per = m.ownColumn(i, ownTimes)
			own.observed = &observed{histogram: histogram, count: per, scale: cmp.Or(o.Step, 1)}
		case o.Per == "packet":
			per = colEnded
		case other >= 0:
			per = m.ownColumn(other, ownSum)
		}
		own.ratio = ratio(m.ownColumn(i, ownSum), per, event)
		list = append(list, own)
	}
	return list
}

// checkConduct warns of what a program's own protocol was seen to do in any replica.
func (b *resultBuilder) checkConduct() {
	if b.Protocol.Doubts == nil {
		return
	}
	var conduct boundary.Conduct
	for _, r := range b.replicas {
		conduct |= r.engine.Machine().(boundary.Watched).Conduct()
	}
	doubts := b.Protocol.Doubts(conduct, func(k registry.Key) bool {
		return slices.ContainsFunc(b.parts(), func(part *profile) bool { return part.ProtocolValues()[k.Name] != k.Default })
	})
	if b.total()[colSent] == 0 && slices.ContainsFunc(doubts, func(w remark.Remark) bool { return w.Kind == remark.Slip }) {
		// No longer run would help.
		b.Warnings = slices.DeleteFunc(b.Warnings, func(w remark.Remark) bool { return w.Kind != remark.Fault })
	}
	b.Warnings = append(doubts, b.Warnings...)
}
