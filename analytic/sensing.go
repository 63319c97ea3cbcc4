package analytic

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/osasim/osasim/internal/root"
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

// Sensing is cooperative energy detection with κ-out-of-n fusion.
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
}

// Quality is what a sensing design achieves.
type Quality struct {
	Detector   Detector
	Threshold  float64 // θ
	Hit, Alarm float64 // p11 and p10 of one node, before report errors
	FalseAlarm float64 // p_f
	ReportBits float64 // mean per round

	QuietTime          float64 // t_q
	DetectionTime      float64 // t_d, with the mean number of report bits
	WorstDetectionTime float64 // the same when no report is cut short
}

// Solve sets the threshold that meets the detection target. The error says why
// the design is infeasible.
func (s Sensing) Solve() (Quality, error) {
	// The nudge keeps 49.999… from becoming 49.
	samples := math.Floor(s.ObserveTime * s.Bandwidth * float64(s.RadioChannels) * (1 + 1e-12))
	switch {
	case s.Groups < 1 || s.Groups > min(s.Channels, s.Nodes):
		return Quality{}, fmt.Errorf("%d groups need as many channels and nodes", s.Groups)
	case s.Kappa < 1 || s.Kappa > s.Nodes/s.Groups:
		return Quality{}, fmt.Errorf("kappa %d is above the smallest group of %d nodes", s.Kappa, s.Nodes/s.Groups)
	case !(samples >= 1 && samples <= maxSamples):
		return Quality{}, fmt.Errorf("an observation time of %g us gives %g samples, outside 1 to 1,000,000",
			s.ObserveTime, samples)
	}
	hit, err := s.nodeTarget()
	if err != nil {
		return Quality{}, err
	}
	return s.quality(int(samples), hit), nil
}

// nodeTarget is the p11 at which the fused p_d meets the target.
func (s Sensing) nodeTarget() (float64, error) {
	if s.ReportError >= 0.5 {
		return 0, fmt.Errorf("reports with an error rate of %g carry no information", s.ReportError)
	}
	received := 1.0
	if s.Detection < 1 {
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
	q := Quality{Detector: Detector{samples, s.SNR}, Hit: hit}
	q.Threshold = q.Detector.Threshold(hit)
	q.Alarm = q.Detector.FalseAlarm(q.Threshold)
	q.FalseAlarm = s.fused(s.received(q.Alarm))
	worst := 0.0
	for _, c := range s.classes() {
		q.ReportBits += s.bits(c, hit, q.Alarm)
		worst += float64(c.channels) * s.mostBits(c.nodes)
	}
	q.QuietTime, q.DetectionTime = s.times(q.ReportBits)
	_, q.WorstDetectionTime = s.times(worst)
	return q
}

// times returns t_q and t_d for that many report bits.
func (s Sensing) times(bits float64) (quiet, detection float64) {
	widest := (s.Channels + s.Groups - 1) / s.Groups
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

// A class is the groups that have the same number of nodes.
type class struct{ groups, channels, nodes int }

// classes splits nodes and channels evenly, the larger groups first.
func (s Sensing) classes() []class {
	size, larger := s.Nodes/s.Groups, s.Nodes%s.Groups
	channels := larger*(s.Channels/s.Groups) + min(larger, s.Channels%s.Groups)
	classes := []class{{s.Groups - larger, s.Channels - channels, size}, {larger, channels, size + 1}}
	if larger == 0 {
		return classes[:1]
	}
	return classes
}

func (s Sensing) received(p float64) float64 { return p*(1-s.ReportError) + (1-p)*s.ReportError }

// fused is the mean over groups of the chance of κ ones.
func (s Sensing) fused(p float64) (sum float64) {
	for _, c := range s.classes() {
		sum += float64(c.groups) * atLeast(s.Kappa, c.nodes, p)
	}
	return min(1, sum/float64(s.Groups))
}

// atLeast is the chance of k or more successes in n trials.
func atLeast(k, n int, p float64) float64 {
	return mathext.RegIncBeta(float64(k), float64(n-k+1), min(p, 1))
}

func (s Sensing) mostBits(nodes int) float64 {
	switch s.Protocol {
	case SSMA:
		return 1
	case KTTDMA:
		return float64(2 * nodes)
	default:
		return float64(nodes)
	}
}

// bits is the mean number of report bits of a class in one round.
func (s Sensing) bits(c class, hit, alarm float64) float64 {
	most := float64(c.channels) * s.mostBits(c.nodes)
	if s.Protocol == TDMA || s.Protocol == SSMA {
		return most
	}
	// stopping is Σ δ·P(the k-th success comes at trial δ), over δ up to n.
	stopping := func(k int, p float64) float64 {
		if p < 1e-100 {
			return 0
		}
		return float64(k) / p * atLeast(k+1, c.nodes+1, p)
	}
	truncated := func(p float64) float64 { return stopping(s.Kappa, p) + stopping(c.nodes-s.Kappa+1, 1-p) }
	mean := s.Activity*truncated(s.received(hit)) + (1-s.Activity)*truncated(s.received(alarm))
	return most * mean / float64(c.nodes)
}
