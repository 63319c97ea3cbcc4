package estimate

import (
	"math"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A measure is a metric of the form offset + scale·ratio, between offset and most.
type measure struct {
	name                results.MetricName
	ratio               batchmeans.Ratio
	offset, scale, most float64
	needs               requirement
}

type event = func(total batchmeans.Cell) float64

func ratio(num, den int, e event) batchmeans.Ratio {
	return batchmeans.Ratio{Num: column(num), Den: column(den), Event: e}
}

func sized(size float64) event { return func(batchmeans.Cell) float64 { return size } }

// fading is the weight of a kind of event that has been seen that many times. Once
// it is common, the batches show its variance, and no allowance is needed.
func fading(seen float64) float64 { return min(1, 30/seen) }

// puEvent is the rounds that one PU period adds or takes away.
func (p *subject) puEvent(total batchmeans.Cell) float64 {
	width := float64(min(p.Width, p.Channels))
	if p.puMemory <= 1 {
		return width
	}
	present, all := total[colPUs], total[colRounds]*float64(p.Channels)
	return width * max(1, p.puMemory*fading(min(present, all-present)/p.puMemory/width))
}

// connectionEvent is what one connection, or one PU period, adds to a column of slots.
func (p *subject) connectionEvent(column int) event {
	controlled := math.Inf(1) // rounds after which a control takes up most of an unseen PU period
	if !p.plain() && p.pus != nil {
		controlled = roundsToMeet(p.pus, firstOrder)
	}
	return p.orLostSlots(column, func(total batchmeans.Cell) float64 {
		size := total[column] / (total[colEnded] + 1) * fading(total[colEnded])
		if fading(total[colEnded]) == 1 && (p.Pauses() || total[colDropped] == 0) {
			size = max(size, p.Layout.PacketSlots)
		}
		if total[colRounds] >= controlled {
			return max(size, 1)
		}
		return max(size, p.puEvent(total)*max(1, float64(p.Interval())*fading(total[colRounds])))
	})
}

// listMeasures lists the metrics that are ratios of sums. Those that measure an input have no controls.
func (m *member) listMeasures() []measure {
	needs, controls := m.requirements(), m.controls()
	list := make([]measure, 0, 14)
	add := func(needs requirement, controls []batchmeans.Control, measures ...measure) {
		for _, added := range measures {
			added.needs, added.ratio.Controls = needs, controls
			list = append(list, added)
		}
	}
	add(needs.sensing, nil,
		measure{
			name: results.PUActivity, ratio: ratio(colPUs, colRounds, m.puEvent), scale: 1 / float64(m.Channels),
			most: 1,
		})
	add(requirement{}, nil, m.verdictMeasures()...)
	if m.Energy() {
		add(needs.sensing, controls.reports, m.reportMeasures()...)
	}
	if m.HasMAC() {
		add(needs.traffic, controls.traffic, m.trafficMeasures()...)
	}
	if m.Queued() {
		add(needs.delay, controls.delay, m.queueMeasures()...)
	}
	return list
}

func share(name results.MetricName, r batchmeans.Ratio) measure {
	r.Share = true
	return measure{name: name, ratio: r, scale: 1, most: 1}
}

func (p *subject) trafficMeasures() []measure {
	most, rate, sent := float64(p.MostConnections()), p.Layout.Share*p.Capacity, p.connectionEvent(colSent)
	interference := func(total batchmeans.Cell) float64 {
		return max(float64(p.Interval()), p.Quality.Miss*sent(total))
	}
	connections := ratio(colConnections, colSlots, p.connectionEvent(colConnections))
	return []measure{
		{name: results.Throughput, ratio: ratio(colDelivered, colSlots, sent), scale: rate, most: rate * most},
		{name: results.ActiveChannels, ratio: ratio(colSent, colSlots, sent), scale: 1, most: most},
		{name: results.Connections, ratio: connections, scale: 1, most: most},
		share(results.DropProbability, ratio(colDropped, colEnded, p.orDrops(sized(1)))),
		share(results.LossProbability, ratio(colLost, colEnded, p.orDrops(sized(1)))),
		share(results.PUInterference, ratio(colInterfering, colDataPUs, p.orMisses(interference))),
	}
}

// lossless reports whether every packet that enters a queue is completed.
func (p *subject) lossless() bool {
	return !p.Drops() && (p.OnError != scenarios.Terminate || p.ErrorProbability == 0)
}

// overflowEvent is the packets lost on one visit to a full queue, which lasts longer the slower queues drain.
func (p *subject) overflowEvent(total batchmeans.Cell) float64 {
	if p.load.state == overloaded {
		return 1
	}
	size := 2 * (1 + total[colQueued]/total[colSlots]/float64(p.Nodes))
	return max(1, size*fading(total[colOverflowed]/size))
}

// hasMeanDelay reports whether packets pass through the queues, or else Little's law can stand in for them.
func (p *subject) hasMeanDelay() bool { return p.queuesTurnOver() || p.lossless() || p.Queue >= 1000 }

func (p *subject) queueMeasures() []measure {
	stay := p.orWaits(func(total batchmeans.Cell) float64 {
		return max(p.Layout.PacketSlots, total[colQueued]/(total[colEnded]+1)) * fading(total[colEnded])
	})
	list := []measure{
		{
			name: results.QueueLength, ratio: ratio(colQueued, colSlots, stay), scale: 1 / float64(p.Nodes),
			most: float64(p.Queue),
		},
		share(results.OverflowProbability, ratio(colOverflowed, colArrived, p.orOverflows(p.overflowEvent))),
	}
	// By Little's law, the mean stay of all packets is the slots spent in queues over the packets
	// that leave. That counts a wait while it lasts, in step with the draws that cause it, and needs no
	// arrival times. In a long full queue, lost packets stay as long as others to one part in its length.
	delay := measure{
		name: results.Delay, ratio: ratio(colQueued, colEnded, stay), scale: p.Slot / 1000, most: math.Inf(1),
	}
	switch {
	case p.queuesTurnOver() && (p.plain() || !p.lossless()):
		delay.ratio = ratio(colDelay, colCompleted, stay)
	case !p.hasMeanDelay():
		return list
	}
	return append(list, delay)
}
