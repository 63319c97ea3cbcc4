package campaign

import (
	"fmt"
	"math"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// A job is a feasible point, with the numbers that simulation and model share.
type job struct {
	*scenarios.Point
	id      results.PointID
	library *library
	pus     pus
	quality analytic.Quality // of the fixed detector, only FalseAlarm and QuietTime
	layout  analytic.Layout
	rank    int // if the point is a design that the optimiser found
}

// newJob returns a *scenarios.Conflict if the point is infeasible.
func newJob(p *scenarios.Point, l *library) (*job, error) {
	j := &job{Point: p, library: l, quality: analytic.Quality{FalseAlarm: p.FalseAlarm, QuietTime: p.QuietTime}}
	var err error
	if j.pus, err = l.pus(p); err != nil {
		return nil, err
	}
	j.id = results.PointID(p.Hash(j.pus.digest))
	if j.energy() {
		sensing := j.sensing()
		if j.quality, err = l.qualities.get(sensing, sensing.Solve); err != nil {
			return nil, conflict(err.Error()+"; change the sensing design", j.sensingCulprits()...)
		}
		if j.quality.DetectionTime > p.MaxDelay*(1+1e-12) {
			return nil, conflict(fmt.Sprintf("detection takes %.6g us, above the limit of %g us; shorten the observation, add groups, or raise sensing.max_delay",
				j.quality.DetectionTime, p.MaxDelay), "sensing.observe_time", "sensing.max_delay", "network.nodes", "network.channels")
		}
	}
	if !j.hasMAC() {
		return j, nil
	}
	j.layout, err = j.frame().Layout(j.quality.QuietTime)
	switch {
	case err != nil && j.layout.Share <= 0:
		return nil, conflict(err.Error()+"; shorten them, or lengthen the slot",
			"sensing.quiet_time", "sensing.observe_time", "network.switching_time", "network.slot", "sensing.max_delay")
	case err != nil:
		return nil, conflict(err.Error()+"; use larger packets or shorter slots", "su.packet_size", "network.capacity", "network.slot")
	case j.layout.PacketSlots > 1e15:
		return nil, conflict("a packet would take over 1e15 slots; use smaller packets", "su.packet_size", "network.capacity")
	}
	return j, nil
}

func conflict(reason string, keys ...string) error {
	return &scenarios.Conflict{Reason: reason, Keys: keys}
}

func (j *job) sensingCulprits() []string {
	switch samples := j.ObserveTime * j.Bandwidth * float64(j.RadioChannels); {
	case j.Groups > min(j.Channels, j.Nodes):
		return []string{"sensing.groups"}
	case j.Kappa > j.Nodes/j.Groups:
		return []string{"sensing.kappa", "sensing.groups"}
	case samples < 1 || samples > 1e6:
		return []string{"sensing.observe_time", "network.bandwidth"}
	}
	return []string{"sensing.report_error", "sensing.detection"}
}

func (j *job) hasMAC() bool      { return j.Model != scenarios.SensingOnly }
func (j *job) macroscopic() bool { return j.Model == scenarios.Macroscopic }
func (j *job) energy() bool      { return j.Detector == scenarios.EnergyDetector }

// unevenGroups reports whether channels are sensed by different numbers of nodes.
func (j *job) unevenGroups() bool { return j.energy() && j.Nodes%j.Groups != 0 }

// firstData is the first data channel.
func (j *job) firstData() int {
	if j.Control == scenarios.HCC {
		return 0
	}
	return 1
}

func (j *job) mostConnections() int { return min(j.Nodes/2, j.Channels-j.firstData()) }

func (j *job) snr() float64 { return math.Pow(10, j.SNR/10) }

// newRecord returns a record with no metrics yet.
func (j *job) newRecord() *results.Record {
	r := &results.Record{
		Point: j.id, Engine: version.Engine, Version: version.Program, Capture: j.pus.digest, Rank: j.rank, Seed: j.Seed,
		Params: make([]results.Param, len(j.Settings)), Warnings: append(j.Ignored(), j.pus.warnings...),
	}
	if j.rank > 0 {
		r.Point = designID(j.id, j.rank)
	}
	for i, s := range j.Settings {
		r.Params[i] = results.Param(s)
	}
	if j.hasMAC() && wild(j.PacketLaw) {
		r.Warnings = append(r.Warnings, infiniteVariance("su.packet_law"))
	}
	return r
}

// wild reports whether a law has infinite variance.
func wild(law traffic.Spec) bool { return math.IsInf(law.Dispersion(), 1) }

func infiniteVariance(key string) string {
	return key + " has infinite variance, so the intervals may be too narrow however long the run; compare several seeds, or use a shape below 0.5"
}
