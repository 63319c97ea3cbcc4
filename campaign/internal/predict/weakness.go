package predict

import (
	"strings"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/remark"
)

// weakness adds to the solver's own doubts those about what the network leaves out: the law of the packets.
func weakness(p *point.Point, n analytic.Network, s analytic.Steady) analytic.Weakness {
	w := s.Weak
	if p.PacketLaw.Memoryless() || n.Paper {
		return w
	}
	// Lengths matter where packets are cut short, and where connections must outlast a busy control channel.
	cut := s.Dropped
	if n.Terminate {
		cut += n.Error * s.Active
	}
	cutShort := cut > 0.05*s.Ended
	starves := n.Control == analytic.DCCShared && !p.PUs.Memoryless
	w.Throughput = w.Throughput || cutShort || starves
	w.Drops = w.Drops || !n.Buffer || n.Terminate
	w.Interference = w.Interference || w.Throughput || !p.PUs.Memoryless && (n.Switch || !n.Buffer)
	return w
}

// sayWhatIsWeak warns of a throughput in doubt. Any other value in doubt is left out, since it can be far off.
func (r *Result) sayWhatIsWeak(p *point.Point, w analytic.Weakness) {
	if p.Queued() {
		return // The values are those of the saturated network, which the warning of overload says.
	}
	if w.Throughput {
		r.Warnings = append(r.Warnings,
			remark.New(remark.WeakModel, "the model is weak at this point, and may be over 5%% off; rely on the simulation"))
	}
	var names []string
	if w.Drops {
		names = append(names, "drops")
	}
	if w.Interference {
		names = append(names, "interference")
	}
	if names != nil {
		r.Notes = append(r.Notes,
			remark.New(remark.WeakModel, "the model gives no %s here, where it could be over 5%% off",
				strings.Join(names, " or ")))
	}
}
