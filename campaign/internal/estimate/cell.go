package estimate

import (
	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/voting"
	"github.com/osasim/osasim/sim"
)

// A cell has these columns for each member, and for each of its classes. After them come all their histograms of
// delay, bin by bin, so that a cell is only as long as its longest delay calls for.
// They begin with the counters, of which these have a part in the statistics.
const (
	colSlots       = int(metrics.Slots)
	colDataPUs     = int(metrics.DataPUs)
	colDelivered   = int(metrics.Delivered)
	colSent        = int(metrics.Sent)
	colConnections = int(metrics.Connections)
	colDropped     = int(metrics.Dropped)
	colAborted     = int(metrics.Aborted)
	colArrived     = int(metrics.Arrived)
	colOverflowed  = int(metrics.Overflowed)
	colQueued      = int(metrics.Queued)
	colPreloaded   = int(metrics.Preloaded)
	colDeparted    = int(metrics.Departed)
	colTimed       = int(metrics.Timed)
)

// The other columns.
const (
	colRounds = metrics.Counters + iota
	colEnded
	colPUs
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
	colAllSent // by all classes

	// For the controls.
	colDataPURounds
	colDataBusy
	colControlPUs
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
	all := c.Internal.Machine
	var delays []int64
	if all != nil {
		setNodes(&own, &all[m.class])
		own[colAllSent], delays = float64(all[0].Of[metrics.Sent]), all[m.class].Delays
	}
	setSpectrum(&own, c, d)
	held := &d.holdups[m.class]
	own[colPausedSquares], own[colPausedQueues] = held.pausedSquares, held.pausedQueues
	own[colControlBacklog] = held.controlBacklog
	if all != nil {
		own[colControlBuildup] -= m.deferredBuildup(c)
		if looks := all[m.class].Looks; looks != (voting.Tally{}) {
			setTally(own[colPresent:], looks)
		}
	}
	cell = m.addBins(cell, 0, delays)
	floats.Add(cell[m.offset:][:colLevels], own[:])
	for level, slots := 0, int64(0); level < m.levels(); level++ {
		if tally := c.Internal.Machine[m.class].Levels; level < len(tally) {
			slots += tally[level]
		}
		cell[m.offset+colLevels+level] += float64(slots)
	}
	if all != nil {
		cell = m.addOwn(cell, all[m.class].Own)
	}
	return cell
}

// addBins adds to one of the member's histograms, and lengthens the cell as needed.
func (m *member) addBins(cell batchmeans.Cell, histogram int, bins []int64) batchmeans.Cell {
	length := m.of.fixedColumns + m.of.histograms*len(bins)
	cell = append(cell, make([]float64, max(0, length-len(cell)))...)
	for bin, n := range bins {
		cell[m.of.fixedColumns+m.of.histograms*bin+m.histogram+histogram] += float64(n)
	}
	return cell
}

// bins returns one of the member's histograms, from a cell that it views.
func (m *member) bins(c batchmeans.Cell, histogram int) []float64 {
	all := c[m.of.fixedColumns-m.offset:]
	if m.of.histograms == 1 {
		return all
	}
	own := make([]float64, len(all)/m.of.histograms)
	for bin := range own {
		own[bin] = all[bin*m.of.histograms+m.histogram+histogram]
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
	c[colControlPUs] = float64(counts.Internal.ControlPUs)
	copy(c[colRareWeights:], sensing.RareWeight[:])
}

func setTally(c []float64, t voting.Tally) {
	c[0], c[1], c[2], c[3], c[4] = t.Present, t.Detected, t.Missed, t.Absent, t.Alarms
}

func setNodes(c *columns, n *boundary.Counts) {
	for counter, sum := range n.Of {
		c[counter] = float64(sum)
	}
	c[colDelivered] += n.Extra
	c[colEnded] = counted(metrics.Ended)(c[:])
	copy(c[colInputs:], n.Inputs[:])
}

// counted is the sum of some counters.
func counted(counters []metrics.Counter) sum {
	if len(counters) == 1 {
		return column(int(counters[0]))
	}
	return func(c batchmeans.Cell) (total float64) {
		for _, counter := range counters {
			total += c[counter]
		}
		return total
	}
}

func column(i int) sum { return func(c batchmeans.Cell) float64 { return c[i] } }
