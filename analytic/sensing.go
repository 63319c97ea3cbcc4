package analytic

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/osasim/osasim/internal/root"
	"github.com/osasim/osasim/internal/voting"
)

// Protocol is the way in which nodes report their decisions.
type Protocol int

// The reporting protocols.
const (
	TDMA   Protocol = iota // a bit from every node
	TTDMA                  // the same, cut off once the verdict is certain
	KTTDMA                 // TTDMA with each bit acknowledged
	SSMA                   // all at once, in one bit
)

// Sensing is cooperative energy detection with κ-out-of-n fusion, or with summed energies.
type Sensing struct {
	Channels, Nodes int     // M, N
	Activity        float64 // q_p
	Bandwidth       float64 // b
	Capacity        float64 // C; a report bit lasts 1/C
	SNR             float64 // γ, per sample, not in dB
	Detection       float64 // the target for p_d
	RadioChannels   int     // αM, the channels that a radio observes at once
	Protocol        Protocol
	ReportError     float64
	// OverlapSensing and OverlapReporting say that data flows during those phases.
	OverlapSensing, OverlapReporting bool

	Kappa, Groups int     // κ, n_g
	ObserveTime   float64 // t_e

	// The zero values of the rest give the paper's detector.
	Channel  Channel
	NodeSNRs SNRs // in place of SNR: dealt to the nodes in turn, and repeated
	// Sum compares a group's mean energy with the threshold. Each node then reports ReportWidth bits.
	Sum         bool
	ReportWidth int
	// FalseAlarm, if set, is the target in place of Detection.
	FalseAlarm float64
}

// Quality is what a sensing design achieves.
type Quality struct {
	Detector        Detector
	Threshold       float64        // θ
	Hit, Alarm      float64        // p11 and p10 of one node, before report errors; see Voters if they differ
	Detection, Miss float64        // p_d and 1 − p_d, which is given as 0 below 1e-18
	Uneven          bool           // the groups differ in p_d or p_f
	Voters          *voting.Voters // for the engine; nil for the paper's detector
	FalseAlarm      float64        // p_f
	ReportBits      float64        // mean per round

	QuietTime          float64 // t_q
	DetectionTime      float64 // t_d, with the mean number of report bits
	WorstDetectionTime float64 // the same when no report is cut short
}

var errSumErrors = errors.New("summed energies cannot have report errors")

// Solve sets the threshold that meets the target. The error says why
// the design is infeasible.
func (s Sensing) Solve() (Quality, error) {
	// The nudge keeps 49.999… from becoming 49.
	samples := math.Floor(s.ObserveTime * s.Bandwidth * float64(s.RadioChannels) * (1 + 1e-12))
	switch {
	case s.Groups < 1 || s.Groups > min(s.Channels, s.Nodes):
		return Quality{}, fmt.Errorf("%d groups need as many channels and nodes", s.Groups)
	case s.Sum && s.ReportError > 0:
		return Quality{}, errSumErrors
	case !s.Sum && (s.Kappa < 1 || s.Kappa > s.Nodes/s.Groups):
		return Quality{}, fmt.Errorf("kappa %d is above the smallest group of %d nodes", s.Kappa, s.Nodes/s.Groups)
	case !(samples >= 1 && samples <= maxSamples):
		return Quality{}, fmt.Errorf("an observation time of %g us gives %g samples, outside 1 to 1,000,000",
			s.ObserveTime, samples)
	}
	if err := s.Channel.check(); err != nil {
		return Quality{}, err
	} else if !s.isPapers() {
		return s.cooperate(int(samples), false)
	}
	hit, err := s.nodeTarget()
	if err != nil {
		return Quality{}, err
	}
	return s.quality(int(samples), hit), nil
}

func (s Sensing) isPapers() bool {
	return s.Channel == Channel{} && s.NodeSNRs.len() == 0 && !s.Sum && s.FalseAlarm == 0
}

// nodeTarget is the p11 at which the fused p_d meets the target.
func (s Sensing) nodeTarget() (float64, error) {
	if s.ReportError >= 0.5 {
		return 0, fmt.Errorf("reports with an error rate of %g carry no information", s.ReportError)
	}
	received := s.Detection
	if s.Detection < 1 && !s.Sum {
		received = root.Find(func(p float64) float64 { return s.fused(p) - s.Detection }, 0, 1)
	}
	hit := (received - s.ReportError) / (1 - 2*s.ReportError)
	if hit <= 0 || hit > 1 {
		return 0, fmt.Errorf("no threshold gives a detection of %g with report errors of %g", s.Detection,
			s.ReportError)
	}
	return hit, nil
}

func (s Sensing) quality(samples int, hit float64) Quality {
	q := Quality{Detector: Detector{samples, s.SNR}, Hit: hit, Detection: s.Detection, Miss: 1 - s.Detection}
	q.Threshold = q.Detector.Threshold(hit)
	q.Alarm = q.Detector.FalseAlarm(q.Threshold)
	q.FalseAlarm = s.fused(s.received(q.Alarm))
	classes, _ := s.classes()
	for _, c := range classes {
		q.ReportBits += s.bits(c, s.reports(c.nodes, hit), s.reports(c.nodes, q.Alarm))
	}
	q.Uneven = len(classes) > 1
	return s.timed(q)
}

func (s Sensing) timed(q Quality) Quality {
	worst := 0.0
	classes, _ := s.classes()
	for _, c := range classes {
		worst += float64(c.channels) * s.mostBits(c.nodes)
	}
	q.QuietTime, q.DetectionTime = s.times(q.ReportBits)
	_, q.WorstDetectionTime = s.times(worst)
	return q
}

// times returns t_q and t_d for that many report bits.
func (s Sensing) times(bits float64) (quiet, detection float64) {
	widest := voting.GroupSize(s.Channels, s.Groups, 0)
	sensing := float64((widest+s.RadioChannels-1)/s.RadioChannels) * s.ObserveTime
	reporting := bits / s.Capacity
	if !s.OverlapSensing {
		quiet += sensing
	}
	if !s.OverlapReporting {
		quiet += reporting
	}
	return quiet, sensing + reporting
}

// SNRs is a list of them, in a form that == can compare. The zero value is no list.
type SNRs struct{ packed string }

// NewSNRs takes values per sample, not in dB.
func NewSNRs(list ...float64) SNRs {
	packed, _ := binary.Append(nil, binary.LittleEndian, list) // Any numbers can be written.
	return SNRs{string(packed)}
}

func (s SNRs) len() int { return len(s.packed) / 8 }

func (s SNRs) list(otherwise float64) []float64 {
	list := []float64{otherwise}
	if s.len() > 0 {
		list = make([]float64, s.len())
		_, _ = binary.Decode([]byte(s.packed), binary.LittleEndian, list) // The lengths match.
	}
	return list
}
