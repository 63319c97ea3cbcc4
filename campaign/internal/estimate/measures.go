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
	return func(total batchmeans.Cell) float64 {
		size := total[column] / (total[colEnded] + 1) * fading(total[colEnded])
		if fading(total[colEnded]) == 1 && (p.Pauses() || total[colDropped] == 0) {
			size = max(size, p.Layout.PacketSlots)
		}
		if total[colRounds] >= controlled {
			return max(size, 1)
		}
		return max(size, p.puEvent(total)*max(1, float64(p.Interval())*fading(total[colRounds])))
	}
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
	add(requirement{}, nil, share(results.Detection, m.overGroups(colDetected, colPresent)), m.falseAlarms())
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
	return measure{name: name, ratio: r, scale: 1, most: 1}
}

func (m *member) falseAlarms() measure {
	if unit := m.config.Sensing.Internal.RareAlarms; unit > 0 {
		return measure{
			name: results.FalseAlarm, ratio: ratio(colRareWeight, colRareTrials, sized(1)), scale: unit, most: 1,
		}
	}
	return share(results.FalseAlarm, m.overGroups(colAlarms, colAbsent))
}

// overGroups is the plain mean over groups of a chance. Groups of one size share that chance.
// Of two sizes, each must count by its number of groups and not by how often it was put to
// the test, so the two ratios are joined to first order about their final values.
func (m *member) overGroups(num, den int) batchmeans.Ratio {
	size := 1 / float64(m.Channels) // A channel counts one over the size of its group.
	if m.Energy() {
		size = 1 / float64(m.Channels/m.Groups)
	}
	if !m.UnevenGroups() {
		return ratio(num, den, sized(size))
	}
	const larger = colLargerPresent - colPresent
	weight := float64(m.Nodes%m.Groups) / float64(m.Groups)
	tests := func(c batchmeans.Cell) (large, small float64) {
		if small = c[den] - c[den+larger]; small < 1e-9*c[den] {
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

func (p *subject) trafficMeasures() []measure {
	most, rate, sent := float64(p.MostConnections()), p.Layout.Share*p.Capacity, p.connectionEvent(colSent)
	interference := func(total batchmeans.Cell) float64 {
		return max(float64(p.Interval()), (1-p.Detection)*sent(total))
	}
	connections := ratio(colConnections, colSlots, p.connectionEvent(colConnections))
	return []measure{
		{name: results.Throughput, ratio: ratio(colDelivered, colSlots, sent), scale: rate, most: rate * most},
		{name: results.ActiveChannels, ratio: ratio(colSent, colSlots, sent), scale: 1, most: most},
		{name: results.Connections, ratio: connections, scale: 1, most: most},
		share(results.DropProbability, ratio(colDropped, colEnded, sized(1))),
		share(results.LossProbability, ratio(colLost, colEnded, sized(1))),
		share(results.PUInterference, ratio(colInterfering, colDataPUs, interference)),
	}
}

// lossless reports whether every packet that enters a queue is completed.
func (p *subject) lossless() bool {
	return !p.Drops() && (p.OnError != scenarios.Terminate || p.ErrorProbability == 0)
}

func (p *subject) queueMeasures() []measure {
	stay := func(total batchmeans.Cell) float64 {
		return max(p.Layout.PacketSlots, total[colQueued]/(total[colEnded]+1)) * fading(total[colEnded])
	}
	list := []measure{
		{
			name: results.QueueLength, ratio: ratio(colQueued, colSlots, stay), scale: 1 / float64(p.Nodes),
			most: float64(p.Queue),
		},
		share(results.OverflowProbability, ratio(colOverflowed, colArrived, sized(1))),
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
	case !p.lossless() && p.Queue < 1000:
		return list
	}
	return append(list, delay)
}

// reportMeasures gives the bits really sent, and the quiet time that they make.
func (p *subject) reportMeasures() []measure {
	// One round can differ from the usual by as much as a group's whole report.
	swing := 0.0
	if group := float64((p.Nodes + p.Groups - 1) / p.Groups); p.Report == scenarios.TTDMA {
		swing = group - 1
	} else if p.Report == scenarios.KTTDMA {
		swing = 2 * (group - 1)
	}
	bits := ratio(colReportBits, colRounds, func(total batchmeans.Cell) float64 { return swing * p.puEvent(total) })
	quiet := measure{name: results.QuietTime, ratio: bits, most: math.Inf(1)}
	if !p.OverlapsSensing() {
		widest := (p.Channels + p.Groups - 1) / p.Groups
		quiet.offset = float64((widest+p.RadioChannels-1)/p.RadioChannels) * p.ObserveTime
	}
	if !p.OverlapsReporting() {
		quiet.scale = 1 / p.Capacity
	}
	return []measure{{name: results.ReportBits, ratio: bits, scale: 1, most: math.Inf(1)}, quiet}
}
