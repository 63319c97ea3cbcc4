package estimate

import (
	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/voting"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/sim"
)

// A cell has these columns for each member, and for each of its classes. After them come all their histograms of
// delay, bin by bin, so that a cell is only as long as its longest delay calls for.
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
	colDelay
	colPreloaded
	colDeparted // of the packets that were queued
	colTimed    // of those, the ones that colDelay covers
	colAllSent  // by all classes
	colRequests
	colCollided

	// For the controls.
	colDataPURounds
	colDataBusy
	colPUPeriods
	colPUBuildup
	colControlBuildup
	colPacketBuildup
	colPausedSquares
	colPausedQueues
	colControlBacklog
	colInputs

	colRareWeights = colInputs + boundary.Inputs
	colLevels      = colRareWeights + voting.Rares // the slots at or below each level, if one is tallied
)

type columns = [colLevels]float64

// addCounts adds a stretch of slots to a cell.
func (m *member) addCounts(cell batchmeans.Cell, c *sim.Counts, d *draws) batchmeans.Cell {
	var own columns
	setSpectrum(&own, c, d)
	delays := c.Delays
	if c.Internal.Machine == nil {
		setTuned(&own, &c.Counts)
		own[colControlBuildup] -= m.deferredBuildup(c)
	} else {
		counts := &c.Internal.Machine[m.class]
		setGeneral(&own, counts)
		own[colAllSent], delays = float64(c.Internal.Machine[0].Sent), counts.Delays
	}
	length := m.of.fixedColumns + m.of.histograms*len(delays)
	cell = append(cell, make([]float64, max(0, length-len(cell)))...)
	floats.Add(cell[m.offset:][:colLevels], own[:])
	for level, slots := 0, int64(0); level < m.levels(); level++ {
		if tally := c.Internal.Machine[m.class].Levels; level < len(tally) {
			slots += tally[level]
		}
		cell[m.offset+colLevels+level] += float64(slots)
	}
	for bin, n := range delays {
		cell[m.of.fixedColumns+m.of.histograms*bin+m.histogram] += float64(n)
	}
	return cell
}

// delays returns the histogram in a cell that the member views.
func (m *member) delays(c batchmeans.Cell) []float64 {
	all := c[m.of.fixedColumns-m.offset:]
	if m.of.histograms == 1 {
		return all
	}
	own := make([]float64, len(all)/m.of.histograms)
	for bin := range own {
		own[bin] = all[bin*m.of.histograms+m.histogram]
	}
	return own
}

func setSpectrum(c *columns, counts *sim.Counts, d *draws) {
	sensing := &counts.Verdicts.Internal
	c[colSlots], c[colRounds] = float64(counts.Slots), float64(counts.Rounds)
	c[colPUs], c[colDataPUs] = float64(counts.PUs), float64(counts.DataPUs)
	setTally(c[colPresent:], voting.Tally{
		Present: counts.Present, Detected: counts.Detected, Missed: sensing.Missed, Absent: counts.Absent, Alarms: counts.Alarms,
	})
	setTally(c[colLargerPresent:], sensing.Larger)
	c[colRareTrials], c[colReportBits] = sensing.RareTrials, float64(counts.ReportBits)
	c[colDataPURounds], c[colDataBusy] = float64(counts.Internal.DataPUs), float64(counts.Internal.DataBusy)
	c[colPUPeriods], c[colPUBuildup], c[colControlBuildup] = d.data.count, d.data.buildup, d.control.buildup
	c[colPacketBuildup] = d.packets.buildup
	c[colPausedSquares], c[colPausedQueues], c[colControlBacklog] = d.pausedSquares, d.pausedQueues, d.controlBacklog
	copy(c[colRareWeights:], sensing.RareWeight[:])
}

func setTally(c []float64, t voting.Tally) {
	c[0], c[1], c[2], c[3], c[4] = t.Present, t.Detected, t.Missed, t.Absent, t.Alarms
}

func setTuned(c *columns, n *nodes.Counts) {
	ended := n.Dropped + n.Aborted + n.Completed
	setGeneral(c, &boundary.Counts{
		Sent: n.Sent, Delivered: n.Sent - n.Punctured - n.Internal.Repeated, Interfering: n.Interfering,
		Connections: n.Connections,
		Completed:   n.Completed, Aborted: n.Aborted, Dropped: n.Dropped, Arrived: n.Arrived, Overflowed: n.Overflowed,
		Queued: n.Queued, Departed: ended, Preloaded: n.Internal.Preloaded, Timed: n.Completed, Delay: n.Delay,
	})
	c[colAllSent] = c[colSent]
	copy(c[colInputs:], n.Internal.Inputs[:])
}

func setGeneral(c *columns, n *boundary.Counts) {
	c[colSent], c[colDelivered], c[colInterfering] = float64(n.Sent), float64(n.Delivered), float64(n.Interfering)
	c[colConnections], c[colRequests], c[colCollided] = float64(n.Connections), float64(n.Requests), float64(n.Collided)
	c[colDropped], c[colLost] = float64(n.Dropped), float64(n.Dropped+n.Aborted)
	c[colEnded], c[colDeparted] = float64(n.Dropped+n.Aborted+n.Completed), float64(n.Departed)
	c[colArrived], c[colOverflowed], c[colQueued] = float64(n.Arrived), float64(n.Overflowed), float64(n.Queued)
	c[colTimed], c[colDelay], c[colPreloaded] = float64(n.Timed), float64(n.Delay), float64(n.Preloaded)
	c[colInputs+boundary.Lengths], c[colInputs+boundary.Gaps] = n.Lengths, n.Arrivals
	if n.Looks != (voting.Tally{}) {
		setTally(c[colPresent:], n.Looks)
	}
}

func column(i int) sum { return func(c batchmeans.Cell) float64 { return c[i] } }
