package estimate

import (
	"math"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/sim"
)

// The columns of a cell.
const (
	colSlots = iota
	colRounds
	colDelivered
	colSent
	colConnections
	colDropped
	colEnded
	colPUs
	colDataPUs
	colInterfering
	colPresent
	colDetected
	colAbsent
	colAlarms
	colReportBits
	colArrived
	colOverflowed
	colQueued
	colCompleted
	colDelay
	colDelays // the histogram starts here
)

func cellOf(c *sim.Counts) batchmeans.Cell {
	cell := make(batchmeans.Cell, colDelays+len(c.Delays))
	for column, n := range [colDelays]int64{
		colSlots: c.Slots, colRounds: c.Rounds, colDelivered: c.Sent - c.Punctured, colSent: c.Sent,
		colConnections: c.Connections,
		colDropped:     c.Dropped, colEnded: c.Dropped + c.Completed + c.Aborted, colPUs: c.PUs, colDataPUs: c.DataPUs,
		colInterfering: c.Interfering, colReportBits: c.ReportBits, colArrived: c.Arrived, colOverflowed: c.Overflowed,
		colQueued: c.Queued, colCompleted: c.Completed, colDelay: c.Delay,
	} {
		cell[column] = float64(n)
	}
	cell[colPresent], cell[colDetected], cell[colAbsent], cell[colAlarms] = c.Present, c.Detected, c.Absent, c.Alarms
	for bin, n := range c.Delays {
		cell[colDelays+bin] = float64(n)
	}
	return cell
}

// A measure is a metric of the form offset + scale·ratio, between offset and most.
type measure struct {
	name                results.MetricName
	ratio               batchmeans.Ratio
	offset, scale, most float64
}

type event = func(total batchmeans.Cell) float64

func ratio(num, den int, e event) batchmeans.Ratio {
	column := func(i int) func(batchmeans.Cell) float64 { return func(c batchmeans.Cell) float64 { return c[i] } }
	return batchmeans.Ratio{Num: column(num), Den: column(den), Event: e}
}

func sized(size float64) event { return func(batchmeans.Cell) float64 { return size } }

// fading is the weight of a kind of event that has been seen that many times. Once
// it is common, the batches show its variance, and no allowance is needed.
func fading(seen float64) float64 { return min(1, 30/seen) }

// puEvent is the rounds that one PU period adds or takes away.
func (p *subject) puEvent(total batchmeans.Cell) float64 {
	if p.puMemory <= 1 {
		return 1
	}
	present, all := total[colPUs], total[colRounds]*float64(p.Channels)
	return max(1, p.puMemory*fading(min(present, all-present)/p.puMemory))
}

// connectionEvent is what one connection, or one PU period, adds to a column of slots.
func (p *subject) connectionEvent(column int) event {
	return func(total batchmeans.Cell) float64 {
		size := total[column] / (total[colEnded] + 1) * fading(total[colEnded])
		if fading(total[colEnded]) == 1 && (p.Scheme.Buffers() || total[colDropped] == 0) {
			size = max(size, p.Layout.PacketSlots)
		}
		return max(size, p.puEvent(total)*max(1, float64(p.Interval())*fading(total[colRounds])))
	}
}

// measures lists the metrics that are ratios of sums.
func (p *subject) measures() []measure {
	// A channel counts one over the size of its group.
	verdict := 1 / float64(p.Channels)
	if p.Energy() {
		verdict = 1 / float64(p.Channels/p.Groups)
	}
	list := []measure{
		{name: results.PUActivity, ratio: ratio(colPUs, colRounds, p.puEvent), scale: 1 / float64(p.Channels), most: 1},
		{name: results.Detection, ratio: ratio(colDetected, colPresent, sized(verdict)), scale: 1, most: 1},
		{name: results.FalseAlarm, ratio: ratio(colAlarms, colAbsent, sized(verdict)), scale: 1, most: 1},
	}
	if p.Energy() {
		list = append(list, p.reportMeasures()...)
	}
	if !p.HasMAC() {
		return list
	}
	most, rate, sent := float64(p.MostConnections()), p.Layout.Share*p.Capacity, p.connectionEvent(colSent)
	interference := func(total batchmeans.Cell) float64 {
		return max(float64(p.Interval()), (1-p.Detection)*sent(total))
	}
	list = append(list,
		measure{name: results.Throughput, ratio: ratio(colDelivered, colSlots, sent), scale: rate, most: rate * most},
		measure{name: results.ActiveChannels, ratio: ratio(colSent, colSlots, sent), scale: 1, most: most},
		measure{
			name: results.Connections, ratio: ratio(colConnections, colSlots, p.connectionEvent(colConnections)),
			scale: 1, most: most,
		},
		measure{name: results.DropProbability, ratio: ratio(colDropped, colEnded, sized(1)), scale: 1, most: 1},
		measure{
			name: results.PUInterference, ratio: ratio(colInterfering, colDataPUs, interference), scale: 1, most: 1,
		},
	)
	if !p.Queued() {
		return list
	}
	stay := func(total batchmeans.Cell) float64 {
		return max(p.Layout.PacketSlots, total[colQueued]/(total[colEnded]+1)) * fading(total[colEnded])
	}
	return append(list,
		measure{
			name: results.Delay, ratio: ratio(colDelay, colCompleted, stay), scale: p.Slot / 1000, most: math.Inf(1),
		},
		measure{
			name: results.QueueLength, ratio: ratio(colQueued, colSlots, stay), scale: 1 / float64(p.Nodes),
			most: float64(p.Queue),
		},
		measure{
			name: results.OverflowProbability, ratio: ratio(colOverflowed, colArrived, sized(1)), scale: 1, most: 1,
		},
	)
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
