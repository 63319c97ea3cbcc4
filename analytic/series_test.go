package analytic

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

var channels = []Channel{
	{}, {Fading: NoFading}, {Fading: Nakagami, Shape: 0.5}, {Fading: Nakagami, Shape: 1000}, {Fading: Rician, Shape: 3},
	{Fading: Rician, Shape: 1000, Shadowing: 0.01}, {Fading: NoFading, Shadowing: 6}, {Shadowing: 30},
	{Fading: NoFading, Gaussian: true}, {Fading: Rician, Shape: 3, Shadowing: 4, Gaussian: true},
}

func lone(c Channel, samples, snrDB, falseAlarm float64) Sensing {
	return Sensing{
		Channels: 1, Nodes: 1, Bandwidth: 1, Capacity: 1, RadioChannels: 1, Kappa: 1, Groups: 1,
		Channel: c, ObserveTime: samples, SNR: math.Pow(10, snrDB/10), FalseAlarm: falseAlarm,
	}
}

func solved(t *testing.T, s Sensing) Quality {
	t.Helper()
	q, err := s.Solve()
	if err != nil {
		t.Fatalf("%+v: %v", s, err)
	}
	return q
}

func TestSeriesAgainstClosedForms(t *testing.T) {
	for _, samples := range []float64{1, 7, 1000, 1e6} {
		for _, snr := range []float64{-30, -10, 5, 30} {
			for _, falseAlarm := range []float64{1e-12, 1e-3, 0.9} {
				check := func(what string, got, want float64) {
					if !(math.Abs(got-want) <= 1e-8*want+leastMiss) {
						t.Errorf("%s at %g samples, %g dB and %g: %v, want %v", what, samples, snr, falseAlarm, got,
							want)
					}
				}
				for _, c := range []Channel{{}, {Fading: Rician}, {Fading: Nakagami, Shape: 1}} { // All are Rayleigh.
					q := solved(t, lone(c, samples, snr, falseAlarm))
					check("Rayleigh", q.Detection, q.Detector.Detection(q.Threshold))
					check("p10", q.Alarm, falseAlarm)
				}
				// Three nodes that sum a steady Gaussian signal are one with three times the samples.
				s := lone(Channel{Fading: NoFading, Gaussian: true}, samples, snr, falseAlarm)
				s.Nodes, s.Sum = 3, true
				q := solved(t, s)
				x := 3 * q.Threshold / 2 / (1 + s.SNR)
				check("Gaussian", q.Detection, mathext.GammaIncRegComp(3*samples, x))
				check("Gaussian misses", q.Miss, mathext.GammaIncReg(3*samples, x))
			}
		}
	}
}

// Setting the threshold for the p_d that a p_f gave must give that p_f back.
func TestBothTargetsAgreeAcrossTheRange(t *testing.T) {
	for _, c := range channels {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			for _, samples := range []float64{1, 1000, 1e6} {
				last := 0.0
				for _, snr := range []float64{-30, -5, 30} {
					s := lone(c, samples, snr, 1e-12)
					q := solved(t, s)
					if !(q.Detection >= max(last, 1e-12) && q.Miss >= 0 && math.Abs(q.Detection+q.Miss-1) < 1e-12) {
						t.Errorf("%+v gives %+v", s, q)
					}
					last, s.Detection, s.FalseAlarm = q.Detection, q.Detection, 0
					if q.Miss > 1e-3 && samples < 1e6 {
						if back := solved(t, s).FalseAlarm; math.Abs(back/1e-12-1) > 1e-5 {
							t.Errorf("%+v gives p_f = %v", s, back)
						}
					}
				}
			}
		})
	}
}

func TestAThresholdOutOfReachIsRefused(t *testing.T) {
	s := lone(Channel{Fading: NoFading}, 1e6, 30, 0)
	s.Detection = 0.9
	if !errors.Is(second(s.Solve()), errTooLong) {
		t.Error("a series of 1e9 terms was not refused")
	}
}

func second(_ Quality, err error) error { return err }

func TestAVoteOfEqualNodesIsBinomial(t *testing.T) {
	for kappa := 1; kappa <= 9; kappa++ {
		s, p := Sensing{Kappa: kappa, ReportError: 0.03}, chance{0.3, 0.7}
		want, wantReports := s.vote(class{nodes: 9}, []chance{p})
		got, reports := s.vote(class{nodes: 9}, []chance{p, p})
		if math.Abs(got.yes/want.yes-1)+math.Abs(got.no/want.no-1)+math.Abs(reports/wantReports-1) > 1e-12 {
			t.Errorf("κ = %d: %v after %v reports, want %v after %v", kappa, got, reports, want, wantReports)
		}
	}
}
