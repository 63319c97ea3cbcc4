package estimate

import (
	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/detail"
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
	colLost
	colEnded
	colPUs
	colDataPUs
	colInterfering
	colPresent
	colDetected
	colMissed
	colAbsent
	colAlarms
	colLargerPresent // these five are the share of the larger groups
	colLargerDetected
	colLargerMissed
	colLargerAbsent
	colLargerAlarms
	colRareTrials
	colReportBits
	colArrived
	colOverflowed
	colQueued
	colCompleted
	colDelay
	colPreloaded

	// For the controls.
	colDataPURounds
	colDataBusy
	colPUPeriods
	colPUBuildup
	colControlBuildup
	colPacketBuildup
	colInputs

	colRareWeights = colInputs + detail.Inputs
	colDelays      = colRareWeights + detail.Rares // the histogram starts here
)

func cellOf(c *sim.Counts, d *draws) batchmeans.Cell {
	cell := make(batchmeans.Cell, colDelays+len(c.Delays))
	mac, sensing := &c.Counts.Internal, &c.Verdicts.Internal
	*(*[colInputs]float64)(cell) = [colInputs]float64{
		colSlots: float64(c.Slots), colRounds: float64(c.Rounds),
		colDelivered: float64(c.Sent - c.Punctured - mac.Repeated), colSent: float64(c.Sent),
		colConnections: float64(c.Connections),
		colDropped:     float64(c.Dropped), colLost: float64(c.Dropped + c.Aborted),
		colEnded: float64(c.Dropped + c.Aborted + c.Completed),
		colPUs:   float64(c.PUs), colDataPUs: float64(c.DataPUs), colInterfering: float64(c.Interfering),

		colPresent: c.Present, colDetected: c.Detected, colAbsent: c.Absent, colAlarms: c.Alarms,
		colLargerPresent: sensing.Larger.Present, colLargerDetected: sensing.Larger.Detected,
		colLargerAbsent: sensing.Larger.Absent, colLargerAlarms: sensing.Larger.Alarms,
		colMissed: sensing.Missed, colLargerMissed: sensing.Larger.Missed,
		colRareTrials: sensing.RareTrials, colReportBits: float64(c.ReportBits),

		colArrived: float64(c.Arrived), colOverflowed: float64(c.Overflowed), colQueued: float64(c.Queued),
		colCompleted: float64(c.Completed), colDelay: float64(c.Delay), colPreloaded: float64(mac.Preloaded),

		colDataPURounds: float64(c.Internal.DataPUs), colDataBusy: float64(c.Internal.DataBusy),
		colPUPeriods: d.data.count, colPUBuildup: d.data.buildup, colControlBuildup: d.control.buildup,
		colPacketBuildup: d.packets.buildup,
	}
	copy(cell[colInputs:], mac.Inputs[:])
	copy(cell[colRareWeights:], sensing.RareWeight[:])
	for bin, n := range c.Delays {
		cell[colDelays+bin] = float64(n)
	}
	return cell
}

func column(i int) sum { return func(c batchmeans.Cell) float64 { return c[i] } }
