// Package paper lists the numerical figures of Park, Pawełczak and Čabrić (arXiv
// 0910.4704), and tests the paper's statements against results.
package paper

import (
	"slices"
	"strings"
)

// A Figure is one of the paper's, by the name that the paper command takes.
type Figure string

// The figures.
const (
	reporting     Figure = "reporting"
	reportErrors  Figure = "report-errors"
	kappa         Figure = "kappa"
	groups        Figure = "groups"
	kappaFixed    Figure = "kappa-fixed"
	puActivity    Figure = "pu-activity"
	packetSize    Figure = "packet-size"
	switchingTime Figure = "switching-time"
	nodeCount     Figure = "nodes"
	channelErrors Figure = "channel-errors"
	puLaws        Figure = "pu-laws"
	optimumMicro  Figure = "optimum-micro"
	optimumMacro  Figure = "optimum-macro"
)

var sensingFigures = []Figure{reporting, reportErrors, kappa, groups, kappaFixed}

// Figures is in the paper's order.
var Figures = slices.Concat(sensingFigures,
	[]Figure{puActivity, packetSize, switchingTime, nodeCount, channelErrors, puLaws, optimumMicro, optimumMacro})

// Scenario is the name of the figure's built-in scenario.
func (f Figure) Scenario() string { return "paper-" + string(f) }

// Optimized reports whether the figure shows the optimiser's designs.
func (f Figure) Optimized() bool { return strings.HasPrefix(string(f), "optimum") }

// BatchPlan gives the settings for the run length that the paper used.
func (f Figure) BatchPlan() []string {
	automatic := []string{"run.precision=0.005", "run.max_slots=auto", "run.replicas=1"}
	if slices.Contains(sensingFigures, f) {
		return append(automatic, "run.slots=1000", "run.batches=10", "run.warmup=0")
	}
	return append(automatic, "run.slots=100000", "run.batches=100", "run.warmup=100")
}
