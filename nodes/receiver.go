package nodes

import (
	"cmp"
	"math"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/voting"
)

// A receiver draws fades and energies, and compares them with the threshold. It works with half the energy,
// which for the noise in ε samples is Gamma(ε).
type receiver struct {
	voting.Gain
	stream             *random.Stream
	samples, threshold float64
	fade               random.GammaLaw
	noise              random.GammaTail // of the last nodes that were asked
	nodes              int
}

func newReceiver(s Sensing, stream *random.Stream) *receiver {
	gain := *cmp.Or(s.Internal.Gain, &voting.Gain{SNRs: []float64{s.Energy.SNR}, Nakagami: 1})
	return &receiver{
		Gain: gain, stream: stream, samples: float64(s.Energy.Samples), threshold: s.Energy.Threshold / 2,
		fade: random.NewGamma(gain.Nakagami),
	}
}

// snr draws that of a node in one round.
func (r *receiver) snr(node int) float64 {
	snr := r.SNRs[node%len(r.SNRs)]
	switch {
	case r.Rician:
		inPhase, quadrature := math.Sqrt(2*r.K)+r.stream.NormFloat64(), r.stream.NormFloat64()
		snr *= (inPhase*inPhase + quadrature*quadrature) / (2 + 2*r.K)
	case r.Nakagami == 1:
		snr *= r.stream.ExpFloat64()
	case r.Nakagami > 0:
		snr *= r.fade.Draw(r.stream) / r.Nakagami
	}
	if r.Shadowing > 0 {
		snr *= math.Exp(r.Shadowing * r.stream.NormFloat64())
	}
	return snr
}

// decide returns the lanes in which the mean energy of some nodes, from the first on, exceeds the threshold.
func (r *receiver) decide(first, nodes int, present bool, lanes uint64) (decisions uint64) {
	shape, threshold := float64(nodes)*r.samples, float64(nodes)*r.threshold
	switch {
	case !present:
		if r.nodes != nodes {
			r.nodes, r.noise = nodes, random.NewGamma(shape).Above(threshold)
		}
		return r.noise.Draw(r.stream, lanes)
	case r.Gaussian:
		shape = r.samples
	default:
		shape -= 0.5 // A constant signal shifts one of the 2ε normal terms, which is drawn apart.
	}
	for noise := random.NewGamma(shape); lanes != 0; lanes &= lanes - 1 {
		var energy, power float64
		for node := first; node < first+nodes; node++ {
			if r.Gaussian {
				energy += (1 + r.snr(node)) * noise.Draw(r.stream)
			} else {
				power += r.snr(node)
			}
		}
		if !r.Gaussian {
			signal := r.stream.NormFloat64() + math.Sqrt(2*r.samples*power)
			energy = noise.Draw(r.stream) + signal*signal/2
		}
		if energy > threshold {
			decisions |= lanes & -lanes
		}
	}
	return decisions
}
