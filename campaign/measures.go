package campaign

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
		colSlots: c.Slots, colRounds: c.Rounds, colDelivered: c.Sent - c.Punctured, colSent: c.Sent, colConnections: c.Connections,
		colDropped: c.Dropped, colEnded: c.Dropped + c.Completed + c.Aborted, colPUs: c.PUs, colDataPUs: c.DataPUs,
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
func (j *job) puEvent(total batchmeans.Cell) float64 {
	if j.pus.memory <= 1 {
		return 1
	}
	present, all := total[colPUs], total[colRounds]*float64(j.Channels)
	return max(1, j.pus.memory*fading(min(present, all-present)/j.pus.memory))
}

// connectionEvent is what one connection, or one PU period, adds to a column of slots.
func (j *job) connectionEvent(column int) event {
	return func(total batchmeans.Cell) float64 {
		size := total[column] / (total[colEnded] + 1) * fading(total[colEnded])
		if fading(total[colEnded]) == 1 && (j.Scheme.Buffers() || total[colDropped] == 0) {
			size = max(size, j.layout.PacketSlots)
		}
		return max(size, j.puEvent(total)*max(1, float64(j.Interval())*fading(total[colRounds])))
	}
}

// measures lists the metrics that are ratios of sums.
func (j *job) measures() []measure {
	// A channel counts one over the size of its group.
	verdict := 1 / float64(j.Channels)
	if j.energy() {
		verdict = 1 / float64(j.Channels/j.Groups)
	}
	list := []measure{
		{name: results.PUActivity, ratio: ratio(colPUs, colRounds, j.puEvent), scale: 1 / float64(j.Channels), most: 1},
		{name: results.Detection, ratio: ratio(colDetected, colPresent, sized(verdict)), scale: 1, most: 1},
		{name: results.FalseAlarm, ratio: ratio(colAlarms, colAbsent, sized(verdict)), scale: 1, most: 1},
	}
	if j.energy() {
		list = append(list, j.reportMeasures()...)
	}
	if !j.hasMAC() {
		return list
	}
	most, rate, sent := float64(j.mostConnections()), j.layout.Share*j.Capacity, j.connectionEvent(colSent)
	interference := func(total batchmeans.Cell) float64 { return max(float64(j.Interval()), (1-j.Detection)*sent(total)) }
	list = append(list,
		measure{name: results.Throughput, ratio: ratio(colDelivered, colSlots, sent), scale: rate, most: rate * most},
		measure{name: results.ActiveChannels, ratio: ratio(colSent, colSlots, sent), scale: 1, most: most},
		measure{name: results.Connections, ratio: ratio(colConnections, colSlots, j.connectionEvent(colConnections)), scale: 1, most: most},
		measure{name: results.DropProbability, ratio: ratio(colDropped, colEnded, sized(1)), scale: 1, most: 1},
		measure{name: results.PUInterference, ratio: ratio(colInterfering, colDataPUs, interference), scale: 1, most: 1},
	)
	if !j.Queued() {
		return list
	}
	stay := func(total batchmeans.Cell) float64 {
		return max(j.layout.PacketSlots, total[colQueued]/(total[colEnded]+1)) * fading(total[colEnded])
	}
	return append(list,
		measure{name: results.Delay, ratio: ratio(colDelay, colCompleted, stay), scale: j.Slot / 1000, most: math.Inf(1)},
		measure{name: results.QueueLength, ratio: ratio(colQueued, colSlots, stay), scale: 1 / float64(j.Nodes), most: float64(j.Queue)},
		measure{name: results.OverflowProbability, ratio: ratio(colOverflowed, colArrived, sized(1)), scale: 1, most: 1},
	)
}

// reportMeasures gives the bits really sent, and the quiet time that they make.
func (j *job) reportMeasures() []measure {
	// One round can differ from the usual by as much as a group's whole report.
	swing := 0.0
	if group := float64((j.Nodes + j.Groups - 1) / j.Groups); j.Report == scenarios.TTDMA {
		swing = group - 1
	} else if j.Report == scenarios.KTTDMA {
		swing = 2 * (group - 1)
	}
	bits := ratio(colReportBits, colRounds, func(total batchmeans.Cell) float64 { return swing * j.puEvent(total) })
	quiet := measure{name: results.QuietTime, ratio: bits, most: math.Inf(1)}
	s := j.sensing()
	if !s.OverlapSensing {
		widest := (j.Channels + j.Groups - 1) / j.Groups
		quiet.offset = float64((widest+j.RadioChannels-1)/j.RadioChannels) * j.ObserveTime
	}
	if !s.OverlapReporting {
		quiet.scale = 1 / j.Capacity
	}
	return []measure{{name: results.ReportBits, ratio: bits, scale: 1, most: math.Inf(1)}, quiet}
}
